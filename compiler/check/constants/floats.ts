// Floating-point bit patterns of 2, 4 and 8 bytes. Everything rounds once, to the nearest with ties to even:
// going through a double first would round a long literal or a 64-bit integer twice.
import { bitsToFloat, floatToBits } from '../../ir/constants.ts';

const FRACTION_BITS: Record<number, number> = { 2: 10, 4: 23, 8: 52 };
const HALF_INFINITY = 0x7c00n;
const HALF_NAN = 0x7e00n;

export function signBit(bytes: number): bigint {
  return 1n << BigInt(8 * bytes - 1);
}

/** The pattern nearest to a fraction whose denominator is positive. */
export function roundRatio(numerator: bigint, denominator: bigint, bytes: number): bigint {
  if (numerator < 0n) return signBit(bytes) | roundRatio(-numerator, denominator, bytes);
  if (numerator === 0n) return 0n;
  const fractionBits = FRACTION_BITS[bytes];
  const bias = 2 ** (8 * bytes - fractionBits - 2) - 1;
  const over = (exponent: number): [bigint, bigint] =>
    exponent < 0 ? [numerator << BigInt(-exponent), denominator] : [numerator, denominator << BigInt(exponent)];

  const estimate = numerator.toString(2).length - denominator.toString(2).length;
  const [above, below] = over(estimate);
  const exponent = Math.max(above < below ? estimate - 1 : estimate, 1 - bias);
  const [dividend, divisor] = over(exponent - fractionBits);
  let significand = dividend / divisor;
  const excess = 2n * (dividend % divisor) - divisor;
  if (excess > 0n || (excess === 0n && significand % 2n === 1n)) significand++;

  // The significand's leading one carries into the exponent field, which also covers subnormals and rounding up.
  const pattern = (BigInt(exponent + bias - 1) << BigInt(fractionBits)) + significand;
  const infinity = BigInt(2 * bias + 1) << BigInt(fractionBits);
  return pattern < infinity ? pattern : infinity;
}

export function encodeFloat(value: number, bytes: number): bigint {
  if (bytes !== 2) return floatToBits(value, 8 * bytes);
  if (Number.isNaN(value)) return HALF_NAN;
  const sign = value < 0 || Object.is(value, -0) ? signBit(2) : 0n;
  const magnitude = Math.abs(value);
  if (magnitude >= 2 ** 16) return sign | HALF_INFINITY;
  // This scale makes a whole number of every double that does not round to zero anyway.
  return sign | roundRatio(BigInt(Math.floor(magnitude * 2 ** 80)), 1n << 80n, 2);
}

export function decodeFloat(pattern: bigint, bytes: number): number {
  if (bytes !== 2) return bitsToFloat(pattern, 8 * bytes);
  const sign = pattern & signBit(2) ? -1 : 1;
  const exponent = Number(pattern >> 10n) & 31;
  const fraction = Number(pattern) & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}
