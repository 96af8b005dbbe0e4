// Results that are exact because the specification prescribes them or because kernels rely on it, and operands that
// random ones would miss.
import { describe, expect, test } from 'vitest';
import { DOUBLE, FLOAT, HALF } from '../accuracy/formats.ts';
import { evaluators } from '../accuracy/measure.ts';

/** Checks rows of [result, x, y, z] for each expression. */
async function expectRows(format, table, options) {
  const compiled = await evaluators(Object.keys(table), format, { width: 4, ...options });
  for (const [index, [call, rows]] of Object.entries(table).entries()) {
    const results = await compiled[index](rows.map(([, x, y = 0, z = 0]) => ({ x, y, z, n: 0 })));
    expect([...results], call).toEqual(rows.map(([result]) => result));
  }
}

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const factorial = (n) => (n === 0 ? 1 : n * factorial(n - 1));

describe.each([FLOAT, DOUBLE])('$type', (format) => {
  const nearest = format === FLOAT ? Math.fround : (x) => x;

  test('round numbers give round results', () =>
    expectRows(format, {
      'exp2(x)': upTo(277).map((k) => [2 ** (k - 149), k - 149]),
      'log2(x)': upTo(277).map((k) => [k - 149, 2 ** (k - 149)]),
      'log10(x)': upTo(11).map((k) => [k, 10 ** k]),
      'cbrt(x)': upTo(100).map((k) => [k, k * k * k]),
      'pow(x, y)': upTo(9).flatMap((k) => [
        [10 ** k, 10, k],
        [(-3) ** k, -3, k],
        [2 ** (-9 * k), 2, -9 * k],
        [1, 1, k / 3],
      ]),
      'hypot(x, y)': [
        [5, 3, 4],
        [13, -5, 12],
      ],
      'tgamma(x)': upTo(format === FLOAT ? 14 : 23).map((k) => [factorial(k), k + 1]),
    }));

  test('sine and cosine reach 1 at their peaks, and never pass it', async () => {
    const [sin, cos] = await evaluators(['sin(x)', 'cos(x)'], format, { width: 4 });
    const at = (...angles) => angles.map((x) => ({ x: nearest(x), y: 0, z: 0, n: 0 }));
    expect([...(await sin(at(Math.PI / 2, -Math.PI / 2)))]).toEqual([1, -1]);
    expect([...(await cos(at(0, Math.PI, 2 * Math.PI)))]).toEqual([1, -1, 1]);
    // For float, these are all the values whose sine is within 8 ULP of 1.
    const step = format === FLOAT ? 2 ** -23 : 2 ** -38;
    const aroundPeak = upTo(20000).map((k) => Math.PI / 2 + (k - 10000) * step);
    expect(Math.max(...(await sin(at(...aroundPeak))))).toBe(1);
  });

  test('the pi forms are exact at the quarters of a turn', () =>
    expectRows(format, {
      'sinpi(x)': [
        [1, 0.5],
        [-1, 1.5],
        [0, 7],
        [-0, -7],
      ],
      'cospi(x)': [
        [0, 0.5],
        [0, -1.5],
        [-1, 7],
        [1, 2 ** 60],
      ],
      'tanpi(x)': [
        [0, 2],
        [-0, 3],
        [0, -3],
        [Infinity, 2.5],
        [-Infinity, 3.5],
        [-Infinity, -0.5],
      ],
      'acospi(x)': [
        [0, 1],
        [1, -1],
      ],
      'atan2pi(x, y)': [
        [0.25, Infinity, Infinity],
        [-0.75, -Infinity, -Infinity],
        [1, 2, -Infinity],
        [-0.5, -2, 0],
      ],
    }));

  test('the stored and returned results of one call agree with those of the plain functions', () =>
    expectRows(format, {
      'sincos(x, &second) == sin(x) && second == cos(x)': [
        [1, 0],
        [1, -2],
        [1, 1e30],
      ],
      'lgamma_r(x, &integer) == lgamma(x)': [
        [1, 0.25],
        [1, -2.5],
        [1, 100],
      ],
      'remquo(x, y, &integer)': [
        [-1, 7, 2],
        [1, 5, 2],
        [-0, -4, 2],
      ],
    }));

  test('lgamma keeps a small absolute error among its negative zeros', async () => {
    // gamma(-2.5) = -8 sqrt(pi) / 15 and gamma(-3.5) = 16 sqrt(pi) / 105.
    const [lgamma] = await evaluators(['lgamma(x)'], format, { width: 4 });
    const [first, second] = await lgamma([-2.5, -3.5].map((x) => ({ x, y: 0, z: 0, n: 0 })));
    const digits = format === FLOAT ? 6 : 14;
    expect(first).toBeCloseTo(Math.log((8 * Math.sqrt(Math.PI)) / 15), digits);
    expect(second).toBeCloseTo(Math.log((16 * Math.sqrt(Math.PI)) / 105), digits);
  });

  test('fma rounds once, where mad rounds twice', () => {
    const last = 2 ** (1 - format.precision);
    // 1.5 (1 + last) is half-way between two numbers, so the least addend decides.
    const tiny = 2 ** -149;
    return expectRows(format, {
      'fma(x, y, z)': [
        [1.5 + last, 1.5, 1 + last, -tiny],
        [1.5 + 2 * last, 1.5, 1 + last, tiny],
        [-last * last, 1 + last, 1 - last, -1],
        // The addend is the larger term, and the product a hair under half its last place.
        [1 + last, (last / 2) * (1 + last), 1 - last, 1 + last],
      ],
      'mad(x, y, z)': [
        [1.5 + 2 * last, 1.5, 1 + last, -tiny],
        [0, 1 + last, 1 - last, -1],
      ],
    });
  });
});

test('fma rounds a denormal result once', async () => {
  // Each product is a hair under half the least denormal, which a wider sum rounds to a tie.
  await expectRows(FLOAT, {
    'fma(x, y, z)': [
      [2 ** -127 + 2 ** -149, 2 ** -75 * (1 + 2 ** -23), 2 ** -75 * (1 - 2 ** -23), 2 ** -127 + 2 ** -149],
    ],
  });
  const least = Number.MIN_VALUE;
  await expectRows(DOUBLE, {
    'fma(x, y, z)': [[3 * least, 2 ** -537 * (1 + 2 ** -52), 2 ** -538 * (1 - 2 ** -52), 3 * least]],
  });
});

test('the double nearest of all to a multiple of pi/2 has the right cosine', async () => {
  const x = 6381956970095103 * 2 ** 797;
  const [cos] = await evaluators(['cos(x)'], DOUBLE);
  const [result] = await cos([{ x, y: 0, z: 0, n: 0 }]);
  expect(result / Math.cos(x)).toBeCloseTo(1, 14);
});

test('nan gives a quiet NaN whatever its code', async () => {
  await expectRows(FLOAT, {
    'as_uint(nan((uint)x)) >> 22 & 0x1ff': [
      [0x1ff, 0],
      [0x1ff, 5],
      [0x1ff, 2 ** 31],
    ],
  });
  await expectRows(DOUBLE, {
    'as_ulong(nan((ulong)x)) >> 51 & 0xfff': [
      [0xfff, 0],
      [0xfff, 2 ** 63],
    ],
  });
  await expectRows(HALF, {
    'as_ushort(nan((ushort)x)) >> 9 & 0x3f': [
      [0x3f, 0],
      [0x3f, 1024],
    ],
  });
});

test('the half_ forms keep the special cases', () =>
  expectRows(FLOAT, {
    'half_exp(x)': [
      [0, -Infinity],
      [NaN, NaN],
      [1, 0],
    ],
    'half_log(x)': [
      [-Infinity, 0],
      [NaN, -1],
      [Infinity, Infinity],
    ],
    'half_sin(x)': [
      [-0, -0],
      [NaN, Infinity],
    ],
    'half_powr(x, y)': [
      [NaN, 0, 0],
      [NaN, -1, 2],
      [8, 2, 3],
    ],
    'half_divide(x, y) + half_recip(y) + half_sqrt(x) + half_rsqrt(x)': [[5, 4, 2]],
  }));

test('the quick forms give what kernels expect at zero and out of range', () =>
  expectRows(
    FLOAT,
    {
      'native_exp(x)': [
        [1, 0],
        [0, -200],
        [0, -Infinity],
        [Infinity, 200],
      ],
      'native_log(x)': [
        [0, 1],
        [-Infinity, 0],
      ],
      'native_cos(x)': [[1, 0]],
      'native_powr(x, y)': [
        [0, 0, 0.01],
        [1, 0, 0],
        [Infinity, 0, -1],
      ],
      'native_divide(x, y) + native_recip(y) + native_sqrt(x) + native_rsqrt(x)': [[5, 4, 2]],
      'pow(x, y)': [
        [9, -3, 2],
        [-8, -2, 3],
        [16, -2, 4],
        [0, 0, 2.2],
      ],
      'atan2(x, y)': [[0, 0, 0]],
      'fmax(x, y)': [
        [2, NaN, 2],
        [3, 3, 2],
      ],
      'fmin(x, y)': [
        [2, NaN, 2],
        [2, 3, 2],
      ],
    },
    { buildOptions: '-cl-fast-relaxed-math' },
  ));

test('relaxed math reaches the denormals', () =>
  expectRows(
    FLOAT,
    {
      'exp2(x)': upTo(277).map((k) => [2 ** (k - 149), k - 149]),
      'log2(x)': upTo(277).map((k) => [k - 149, 2 ** (k - 149)]),
      'rint(ldexp(exp(x), 140))': [-87.5, -90, -95, -104].map((x) => [Math.round(Math.exp(x) * 2 ** 140), x]),
      'rint(ldexp(exp10(x), 136))': [-38, -39, -40].map((x) => [Math.round(10 ** x * 2 ** 136), x]),
      'rint(100 * log(x))': [3, 65536, 8e6].map((k) => [Math.round(100 * Math.log(k * 2 ** -149)), k * 2 ** -149]),
      'powr(x, y)': [
        [2 ** -70, 2 ** -140, 0.5],
        [2 ** -140, 2 ** -56, 2.5],
        [0, 0, 2 ** -149],
        [1, 0, 0],
      ],
    },
    { buildOptions: '-cl-fast-relaxed-math' },
  ));
