// A lane's result does not depend on its neighbours, whether those are other work-items or other components. The
// functions here are those with a rare path, and the operands mix rare values with ordinary ones.
import { expect, test } from 'vitest';
import { EVERY_WIDTH, build } from '../harness/kernels.ts';

const VALUES = [0.5, 1e30, -3, 1e-42, 7, 0, 2, Infinity, 1e5, -0.25, NaN, 1e-30, 20.5];
const COUNT = 48 * 4;

const CALLS = [
  'sin(x)',
  'tan(x)',
  'log(x)',
  'pow(x, y)',
  'fmod(x, y)',
  'fma(x, y, x)',
  'tgamma(x)',
  'sincos(x, &y) + y',
];

async function run(type, lanes, width) {
  const kernels = await build(
    CALLS.map(
      (call, index) => `
        kernel void call${index}(global ${type} *results, global const ${type} *xs, global const ${type} *ys) {
          size_t i = get_global_id(0);
          ${type}${lanes} x = ${lanes ? `vload${lanes}(i, xs), y = vload${lanes}(i, ys)` : 'xs[i], y = ys[i]'};
          ${lanes ? `vstore${lanes}(${call}, i, results)` : `results[i] = ${call}`};
        }`,
    ).join(''),
    { width },
  );
  const Numbers = type === 'float' ? Float32Array : Float64Array;
  const xs = Numbers.from({ length: COUNT }, (_, i) => VALUES[i % VALUES.length]);
  const ys = Numbers.from({ length: COUNT }, (_, i) => VALUES[(i + Math.floor(i / VALUES.length)) % VALUES.length]);
  const byCall = {};
  for (const [index, call] of CALLS.entries()) {
    const results = new Numbers(COUNT);
    await kernels[`call${index}`]({ global: [COUNT / (lanes || 1)] }, results, xs, ys);
    byCall[call] = [...results];
  }
  return byCall;
}

test.each(['float', 'double'])('%s results are the same at every width and in vectors', async (type) => {
  const scalar = await run(type, '', 1);
  for (const width of EVERY_WIDTH.filter((other) => other !== 1)) {
    expect(await run(type, '', width), `width ${width}`).toEqual(scalar);
  }
  expect(await run(type, 3, 1), 'three components').toEqual(scalar);
  expect(await run(type, 4, undefined), 'four components').toEqual(scalar);
});
