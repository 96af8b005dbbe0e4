import { test } from 'vitest';
import { combinations, expectLanewise, SHAPES, type Call } from './lanewise.ts';
import { FLOATS, roundToFloat, type FloatName } from './numbers.ts';

const fmin = (x: number, y: number) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : Math.min(x, y));
const fmax = (x: number, y: number) => -fmin(-x, -y);

function callsOn(type: FloatName): Call[] {
  const call = (name: string, exact: (...args: number[]) => number | undefined, rest: Partial<Call> = {}): Call => ({
    name,
    parameters: Array(exact.length).fill(type),
    result: type,
    reference(args) {
      const value = exact(...args.map(Number));
      return value === undefined ? undefined : roundToFloat(type, value);
    },
    ...rest,
  });
  const smoothstep = (start: number, end: number, x: number) => {
    const t = Math.min(Math.max((x - start) / (end - start), 0), 1);
    return t * t * (3 - 2 * t);
  };
  const [points, weights] = [
    [-7, -1, 0, 0.25, 3, 100],
    [0, 0.125, 0.5, 1],
  ];
  return [
    call('min', (x, y) => (Number.isFinite(x + y) ? (y < x ? y : x) : undefined)),
    call('max', (x, y) => (Number.isFinite(x + y) ? (x < y ? y : x) : undefined)),
    // fmin and fmax may give either zero.
    call('clamp', (x, low, high) => (low > high ? undefined : fmin(fmax(x, low), high)), { ulps: 0 }),
    call('degrees', (x) => x * (180 / Math.PI), { ulps: 2 }),
    call('radians', (x) => x * (Math.PI / 180), { ulps: 2 }),
    call('step', (edge, x) => (x < edge ? 0 : 1)),
    call('sign', (x) => (Number.isNaN(x) ? 0 : Math.sign(x))),
    call('mix', (x, y, a) => x * (1 - a) + y * a, { samples: combinations([points, points, weights]), ulps: 0 }),
    call('smoothstep', smoothstep, { samples: combinations([[-3, 0], [0.5, 9], points]), ulps: 4 }),
  ];
}

test.each(SHAPES)('common functions match their definitions on $lanes lanes at width $width', (shape) =>
  expectLanewise(FLOATS.flatMap(callsOn), shape),
);
