import { expect, test } from 'vitest';
import { buildWithAll } from './dialect.ts';
import { combinations, expectLanewise, SHAPES, type Call } from './lanewise.ts';
import * as numbers from './numbers.ts';
import { bitsOfValue, edgesOf, signedOf, unsignedOf, type FloatName, type Scalar } from './numbers.ts';

function testsOn(type: FloatName, lanes: number): Call[] {
  const relations: Record<string, (...args: number[]) => boolean | undefined> = {
    isequal: (x, y) => x === y,
    isnotequal: (x, y) => x !== y,
    isgreater: (x, y) => x > y,
    isgreaterequal: (x, y) => x >= y,
    isless: (x, y) => x < y,
    islessequal: (x, y) => x <= y,
    islessgreater: (x, y) => x < y || x > y,
    isordered: (x, y) => !Number.isNaN(x) && !Number.isNaN(y),
    isunordered: (x, y) => Number.isNaN(x) || Number.isNaN(y),
    isfinite: (x) => Number.isFinite(x),
    isinf: (x) => Math.abs(x) === Infinity,
    isnan: (x) => Number.isNaN(x),
    isnormal: (x) => Number.isFinite(x) && Math.abs(x) >= numbers.leastNormalOf(type),
    signbit: (x) => (Number.isNaN(x) ? undefined : numbers.isNegative(x)),
  };
  return Object.entries(relations).map(([name, holds]) => ({
    name,
    parameters: Array(holds.length).fill(type),
    result: lanes === 1 ? 'int' : signedOf(type),
    reference(args) {
      const truth = holds(...args.map(Number));
      return truth === undefined ? undefined : !truth ? 0n : lanes === 1 ? 1n : -1n;
    },
  }));
}

function selectionsOn(type: Scalar, lanes: number): Call[] {
  const [a, b] = [edgesOf(type).slice(1, 4), edgesOf(type).slice(-3)];
  const select = (condition: numbers.IntegerName): Call => ({
    name: 'select',
    parameters: [type, type, condition],
    result: type,
    samples: combinations([a, b, edgesOf(condition)]),
    reference: ([x, y, c]) => ((lanes === 1 ? c !== 0n : numbers.wrap(signedOf(type), BigInt(c)) < 0n) ? y : x),
  });
  const bitselect: Call = {
    name: 'bitselect',
    parameters: [type, type, type],
    result: type,
    samples: combinations([a, b, edgesOf(type)]),
    reference(args) {
      const [x, y, c] = args.map((value) => bitsOfValue(type, value));
      return numbers.valueOfBits(type, x ^ ((x ^ y) & c));
    },
  };
  return [select(signedOf(type)), select(unsignedOf(type)), bitselect];
}

test.each(SHAPES)('truth is 1 in a scalar and -1 in a vector, on $lanes lanes at width $width', (shape) =>
  expectLanewise(
    numbers.FLOATS.flatMap((type) => testsOn(type, shape.lanes)),
    shape,
  ),
);

test.each(SHAPES)(
  'select tests a scalar for zero and a lane for its top bit, on $lanes lanes at width $width',
  (shape) =>
    expectLanewise(
      numbers.SCALARS.flatMap((type) => selectionsOn(type, shape.lanes)),
      shape,
    ),
);

test.each([1, 4] as const)('any and all look at the top bit of each lane and no other, at width %i', async (width) => {
  const forms = (['char', 'short', 'int', 'long'] as const).flatMap((type) =>
    [1, 2, 3, 4, 8, 16].map((lanes) => ({ type, lanes, name: numbers.vectorName(type, lanes) })),
  );
  const source = forms.map(
    ({ type, name }) => `
    kernel void on_${name}(global int2 *out, global const uchar *in) {
      ${name} x = *(global ${name} *)((global ${type} *)in + 16 * get_global_id(0));
      out[get_global_id(0)] = (int2)(any(x), all(x));
    }`,
  );
  const kernels = await buildWithAll(source.join(''), width);
  // Each row has one lane that differs from the rest. It may lie past the end of the vector.
  const row = (odd: number, usual: bigint) => Array.from({ length: 16 }, (_, lane) => (lane === odd ? ~usual : usual));
  const rows = Array.from({ length: 17 }, (_, odd) => [row(odd, 85n), row(odd, -86n)]).flat();
  for (const { type, lanes, name } of forms) {
    const out = new Int32Array(2 * rows.length);
    await kernels[`on_${name}`]({ global: [rows.length] }, out, numbers.toBytes(type, rows.flat()));
    const signs = rows.map((values) => values.slice(0, lanes).map((value) => value < 0n));
    expect([...out], name).toEqual(signs.flatMap((set) => [Number(set.includes(true)), Number(!set.includes(false))]));
  }
});
