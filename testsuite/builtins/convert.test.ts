import { test } from 'vitest';
import { expectLanewise, SHAPES, type Call } from './lanewise.ts';
import * as numbers from './numbers.ts';
import { isFloat, ROUNDINGS, roundToFloat, SCALARS, type Rounding, type Scalar, type Value } from './numbers.ts';

/** Around each bound of an integer type and each tie of a floating one, as closely as `type` can get. */
function samplesOf(type: Scalar): Value[][] {
  const powers = [0, 7, 8, 11, 15, 16, 24, 31, 32, 53, 63, 64].map((exponent) => 1n << BigInt(exponent));
  const ties = [11n, 24n, 53n].flatMap((precision) => [1n, 3n].map((odd) => (1n << precision) + odd));
  const wholes = [...powers, ...ties, ...ties.map((tie) => tie << 7n), 65504n, 65520n];
  const near = wholes.flatMap((whole) => [whole - 1n, whole, whole + 1n]).flatMap((whole) => [whole, -whole]);
  const random = numbers.randomBits(7);
  const others = [...numbers.edgesOf(type), ...Array.from({ length: 32 }, () => numbers.valueOfBits(type, random()))];
  if (!isFloat(type))
    return [...new Set([...near.map((whole) => numbers.wrap(type, whole)), ...others])].map((x) => [x]);
  const tiny = [2 ** -14, 2 ** -25, 3 * 2 ** -25, 2 ** -126, 2 ** -150, 2 ** 128 - 2 ** 103];
  const points = [...wholes.map(Number), ...powers.map((power) => Number(power) - 0.5), 1.5, ...tiny];
  const around = points.flatMap((point) => [-1, 0, 1].map((step) => point + step * numbers.ulpOf(type, point)));
  return [...around.flatMap((x) => [roundToFloat(type, x), roundToFloat(type, -x)]), ...others].map((x) => [x]);
}

function converted(to: Scalar, value: Value, saturates: boolean, rounding: Rounding | undefined): Value | undefined {
  if (isFloat(to)) return roundToFloat(to, value, rounding);
  if (typeof value === 'bigint') return saturates ? numbers.saturate(to, value) : numbers.wrap(to, value);
  if (Number.isNaN(value)) return saturates ? 0n : undefined;
  const whole = numbers.roundToWhole(value, rounding ?? 'rtz');
  const nearest = numbers.saturate(to, whole);
  return saturates || (Number.isFinite(whole) && nearest === BigInt(whole)) ? nearest : undefined;
}

const CONVERSIONS = SCALARS.flatMap((from) => {
  const samples = samplesOf(from);
  return SCALARS.flatMap((to) =>
    (isFloat(to) ? [false] : [false, true]).flatMap((saturates) =>
      // Between integers there is nothing to round, so one mode stands for all.
      [undefined, ...(isFloat(from) || isFloat(to) ? ROUNDINGS : [])].map((rounding): Call => ({
        name: `convert_${to}#${saturates ? '_sat' : ''}${rounding ? `_${rounding}` : ''}`,
        parameters: [from],
        result: to,
        samples,
        reference: ([value]) => converted(to, value, saturates, rounding),
      })),
    ),
  );
});

// There are many, so scalar and SIMD instructions get one turn each.
test.each(SHAPES.filter(({ width }) => width === 1))(
  'conversions round and saturate as specified, on $lanes lanes at width $width',
  (shape) => expectLanewise(CONVERSIONS, shape),
);

test('every half becomes the float of the same value, and the midpoints between halves round to even', () => {
  const halves = Array.from({ length: 0x10000 }, (_, bits) => [numbers.valueOfBits('half', BigInt(bits))]);
  const finite = halves.slice(0, 0x7c00).map(([value]) => Number(value));
  const midpoints = finite.map((value) => [value + numbers.ulpOf('half', value) / 2]);
  return expectLanewise(
    [
      { name: 'convert_float', parameters: ['half'], result: 'float', samples: halves, reference: ([value]) => value },
      {
        name: 'convert_half',
        parameters: ['float'],
        result: 'half',
        samples: midpoints,
        reference: ([value]) => roundToFloat('half', value),
      },
    ],
    { lanes: 1, width: 4 },
  );
});
