import { expect, test } from 'vitest';
import { build } from '../harness/kernels.ts';

const INPUTS = [0x00000001, 0x80000000, 0x12345678, 0xfffffff0, 0x00a00500];

const digits = (x) => x.toString(2).padStart(32, '0');
const reversed = (text, size) =>
  text
    .match(new RegExp(`.{${size}}`, 'g'))
    .reverse()
    .join('');
const ones = (x) => digits(x).replaceAll('0', '').length;

/** Expressions in the `uint` x, each with its meaning in terms of binary digits. */
const MEANINGS = {
  '__builtin_clz(x)': (x) => digits(x).indexOf('1'),
  '__builtin_clzl(x)': (x) => 32 + digits(x).indexOf('1'),
  '__builtin_ctz(x)': (x) => 31 - digits(x).lastIndexOf('1'),
  '__builtin_ffs(x) + __builtin_ffsl(x - x)': (x) => 32 - digits(x).lastIndexOf('1'),
  '__builtin_popcount(x)': ones,
  '__builtin_parity(x)': (x) => ones(x) % 2,
  '__builtin_bswap32(x)': (x) => parseInt(reversed(digits(x), 8), 2),
  '__builtin_bitreverse32(x)': (x) => parseInt(reversed(digits(x), 1), 2),
  '__builtin_bitreverse64(x) >> 32': (x) => parseInt(reversed(digits(x), 1), 2),
  '__builtin_bitreverse8(x)': (x) => parseInt(reversed(digits(x).slice(24), 1), 2),
  '__builtin_rotateright32(x, 5)': (x) => parseInt(digits(x).slice(-5) + digits(x).slice(0, -5), 2),
  '__builtin_rotateleft16(x, 4)': (x) => parseInt(digits(x).slice(20) + digits(x).slice(16, 20), 2),
  '__builtin_labs((int)x)': (x) => Math.abs(x | 0),
  '({ uint y = 0; __builtin_memcpy(&y, &x, 2); y; })': (x) => x % 2 ** 16,
  '({ uint y = 0; __builtin_memcpy(&y, &x, x % 2 + 3); y; })': (x) => (x % 2 ? x : x % 2 ** 24),
  '({ uint y = 0; __builtin_memset(&y, x, 3); y; })': (x) => (x % 256) * 0x010101,
  '({ uint y = x; (y++ ?: 7) - y; })': () => 2 ** 32 - 1,
};

test('the extensions of GCC and clang compute what they mean', async () => {
  const expressions = Object.keys(MEANINGS);
  const kernels = await build(`kernel void k(global const uint *in, global uint *out) {
    uint x = in[get_global_id(0)];
    out += get_global_id(0) * ${expressions.length};
    ${expressions.map((expression) => `*out++ = ${expression};`).join('\n')}
  }`);
  const out = new Uint32Array(INPUTS.length * expressions.length);
  await kernels.k({ global: [INPUTS.length] }, Uint32Array.from(INPUTS), out);
  expect([...out]).toEqual(INPUTS.flatMap((x) => Object.values(MEANINGS).map((meaning) => meaning(x))));
});

const RANGES = { char: [8, true], uint: [32, false], long: [64, true], ulong: [64, false] };
const EDGES = [0n, 1n, 2n, -1n, 127n, -128n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 63n - 1n, -(2n ** 63n)];
const cut = (value, type) => (RANGES[type][1] ? BigInt.asIntN : BigInt.asUintN)(RANGES[type][0], value);
const EXACT = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };

test.each([
  ['uint', 'uint', 'uint'],
  ['long', 'long', 'long'],
  ['ulong', 'ulong', 'long'],
  ['long', 'ulong', 'ulong'],
  ['ulong', 'char', 'char'],
])('arithmetic on %s and %s tells whether the exact result fits %s', async (left, right, result) => {
  const steps = Object.keys(EXACT).map((op) => `*out++ = __builtin_${op}_overflow(a, b, &r); *out++ = r;`);
  const kernels = await build(`kernel void k(global const long *in, global long *out) {
    ${left} a = in[get_global_id(0) / ${EDGES.length}];
    ${right} b = in[get_global_id(0) % ${EDGES.length}];
    ${result} r;
    out += 6 * get_global_id(0);
    ${steps.join('')}
  }`);
  const out = new BigInt64Array(6 * EDGES.length ** 2);
  await kernels.k({ global: [EDGES.length ** 2] }, BigInt64Array.from(EDGES), out);
  const exact = EDGES.flatMap((a) =>
    EDGES.flatMap((b) => Object.values(EXACT).map((op) => op(cut(a, left), cut(b, right)))),
  );
  expect([...out]).toEqual(exact.flatMap((x) => [BigInt(cut(x, result) !== x), cut(cut(x, result), 'long')]));
});
