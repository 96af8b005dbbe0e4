import { describe, expect, test } from 'vitest';
import { buildWithAll } from './dialect.ts';
import { combinations } from './lanewise.ts';
import { FLOATS, fromBytes, largestOf, roundToFloat, toBytes, ulpOf, vectorName, type FloatName } from './numbers.ts';

type Vector = number[];

interface Geometric {
  readonly call: string;
  readonly lanes: number[];
  readonly reference: (p: Vector, q: Vector) => Vector;
  /** The specification's limit for float, which is the strictest. */
  readonly ulps: (lanes: number) => number;
  /** Whether the result must be right for components of any size. */
  readonly isRobust?: boolean;
  readonly types?: FloatName[];
}

const length = (p: Vector) => [p.some(Number.isNaN) ? NaN : Math.hypot(...p)];
const distance = (p: Vector, q: Vector) => length(p.map((x, i) => x - q[i]));

function normalize(p: Vector): Vector {
  if (p.every((x) => x === 0)) return p;
  const largest = Math.max(...p.map(Math.abs));
  const scaled = p.map((x) => (Math.abs(x) === Infinity ? Math.sign(x) : x / largest));
  return scaled.map((x) => x / length(scaled)[0]);
}

const cross = (p: Vector, q: Vector) =>
  p.map((_, i) => (i === 3 ? 0 : p[(i + 1) % 3] * q[(i + 2) % 3] - p[(i + 2) % 3] * q[(i + 1) % 3]));

const lanes = [1, 2, 3, 4];
const FUNCTIONS: Geometric[] = [
  { call: 'dot(p, q)', lanes, reference: (p, q) => [p.reduce((sum, x, i) => sum + x * q[i], 0)], ulps: () => 0 },
  { call: 'cross(p, q)', lanes: [3, 4], reference: cross, ulps: () => 0 },
  { call: 'length(p)', lanes, reference: length, ulps: (n) => 2.75 + n / 2, isRobust: true },
  { call: 'distance(p, q)', lanes, reference: distance, ulps: (n) => 2.5 + 2 * n, isRobust: true },
  { call: 'normalize(p)', lanes, reference: normalize, ulps: (n) => 2 + n, isRobust: true },
  { call: 'fast_length(p)', lanes, reference: length, ulps: () => 8192, types: ['float'] },
  { call: 'fast_distance(p, q)', lanes, reference: distance, ulps: () => 8192, types: ['float'] },
  { call: 'fast_normalize(p)', lanes, reference: normalize, ulps: () => 8192, types: ['float'] },
];

/** Ordinary vectors stand between the extreme ones, so that neighbouring work-items take different paths. */
function vectorsOf(type: FloatName, isRobust: boolean): Vector[] {
  const ordinary = [
    [3, -4, 12, 1],
    [0, 0, 0, 0],
    [0.5, 2, -1.5, 7],
    [-6, 0, 0, 0],
    [1, 1, 1, 1],
  ];
  if (!isRobust) return ordinary;
  const [huge, tiny] = [largestOf(type), ulpOf(type, 0)];
  const scales = [tiny, tiny * 4096, Math.sqrt(tiny), Math.sqrt(huge), huge / 16];
  const extreme = [
    ...scales.map((scale) => [3, -4, 12, 1].map((x) => roundToFloat(type, x * scale))),
    ...[
      [huge, huge, -huge, huge],
      [huge, 1, tiny, 0],
      [-Infinity, 5, Infinity, -0],
      [1, NaN, 2, 3],
      [-0, 0, -0, 0],
    ],
  ];
  return extreme.flatMap((vector, index) => [vector, ordinary[index % ordinary.length]]);
}

describe.each([1, 8] as const)('at width %i', (width) => {
  test.each(FLOATS)(
    'geometric functions on %s are accurate, and do not overflow or underflow needlessly',
    async (type) => {
      const cases = FUNCTIONS.filter(({ types }) => types?.includes(type) ?? true).flatMap((fn) =>
        fn.lanes.map((count) => ({ fn, count, name: vectorName(type, count) })),
      );
      const source = cases.map(
        ({ fn, name }, index) => `
      kernel void case${index}(global uchar *out, global const uchar *in) {
        global const ${type}4 *pair = (global const ${type}4 *)in + 2 * get_global_id(0);
        ${name} p = *(global const ${name} *)pair, q = *(global const ${name} *)(pair + 1);
        *(global ${name} *)((global ${type}4 *)out + get_global_id(0)) = ${fn.call};
      }`,
      );
      const kernels = await buildWithAll(source.join(''), width);
      for (const [index, { fn, count, name }] of cases.entries()) {
        const pairs = combinations([vectorsOf(type, false), vectorsOf(type, fn.isRobust ?? false)]).map(([q, p]) => [
          p,
          q,
        ]);
        const input = toBytes(type, pairs.flat(2));
        const output = new Uint8Array(input.length / 2);
        await kernels[`case${index}`]({ global: [pairs.length] }, output, input);
        const results = fromBytes(type, output).map(Number);
        const wrong = pairs.filter(([p, q], item) =>
          fn.reference(p.slice(0, count), q.slice(0, count)).some((exact, lane) => {
            const actual = results[4 * item + lane];
            const isClose = Math.abs(actual - exact) <= fn.ulps(count) * ulpOf(type, exact);
            return !isClose && !Object.is(actual, roundToFloat(type, exact));
          }),
        );
        expect(wrong, `${fn.call} on ${name}`).toEqual([]);
      }
    },
  );
});
