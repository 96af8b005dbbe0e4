// Rounds a floating constant once, to nearest even, in exact arithmetic. Going through a double would round twice.

export type FloatType = 'half' | 'float' | 'double';

interface FloatDigits {
  readonly radix: 10 | 16;
  readonly whole: string;
  readonly fraction: string;
  /** A power of ten, or for hexadecimal digits a power of two. */
  readonly exponent: number;
}

/** The bits of the significand, the power of two of the smallest subnormal, and the largest finite value. */
const FORMATS = {
  half: { precision: 11, least: -24, largest: 65504 },
  float: { precision: 24, least: -149, largest: 2 ** 128 - 2 ** 104 },
  double: { precision: 53, least: -1074, largest: Number.MAX_VALUE },
};

export function roundFloat({ radix, whole, fraction, exponent }: FloatDigits, type: FloatType): number {
  const digits = whole + fraction;
  const significand = BigInt(radix === 16 ? `0x${digits}` : digits);
  if (significand === 0n) return 0;
  const power = exponent - fraction.length * (radix === 16 ? 4 : 1);
  // Far outside the range of any format, the power itself would be too large to compute.
  if (power > 1100) return Infinity;
  if (power < -1100 - 4 * digits.length) return 0;
  const scale = (radix === 16 ? 2n : 10n) ** BigInt(Math.abs(power));
  return power < 0 ? roundRatio(significand, scale, type) : roundRatio(significand * scale, 1n, type);
}

function roundRatio(numerator: bigint, denominator: bigint, type: FloatType): number {
  const { precision, least, largest } = FORMATS[type];
  const estimate = numerator.toString(2).length - denominator.toString(2).length - precision;
  // The estimate of the last place is right, or too low by one.
  for (let place = Math.max(estimate, least); ; place++) {
    const top = place < 0 ? numerator << BigInt(-place) : numerator;
    const bottom = place < 0 ? denominator : denominator << BigInt(place);
    const units = top / bottom;
    if (units >> BigInt(precision)) continue;
    const excess = 2n * (top % bottom) - bottom;
    const rounded = excess > 0n || (excess === 0n && units & 1n) ? units + 1n : units;
    const value = Number(rounded) * 2 ** place;
    return value > largest ? Infinity : value;
  }
}
