// The three floating-point formats. A double holds every value of each, so values are plain numbers throughout.

export interface Format {
  type: 'half' | 'float' | 'double';
  /** Significant bits. */
  precision: number;
  /** The exponent of the greatest finite value. That of the least normal one is 1 minus this. */
  maxExponent: number;
}

export const HALF: Format = { type: 'half', precision: 11, maxExponent: 15 };
export const FLOAT: Format = { type: 'float', precision: 24, maxExponent: 127 };
export const DOUBLE: Format = { type: 'double', precision: 53, maxExponent: 1023 };
export const FORMATS = [FLOAT, DOUBLE, HALF];

/** The exponent of the last place of numbers from 2^exponent to twice that. */
export function lastPlace({ precision, maxExponent }: Format, exponent: number): number {
  return Math.max(exponent, 1 - maxExponent) - (precision - 1);
}

/** 2^exponent. The engine's own power is not exact among the denormals. */
export function powerOfTwo(exponent: number): number {
  return exponent < -1000 ? 2 ** -1000 * 2 ** (exponent + 1000) : 2 ** exponent;
}

export const least = (format: Format): number => powerOfTwo(lastPlace(format, -Infinity));
export const greatest = ({ precision, maxExponent }: Format): number => (2 - 2 ** (1 - precision)) * 2 ** maxExponent;

/** A value of the format that is next to x, or x itself. */
export function fit(format: Format, x: number): number {
  if (format === DOUBLE || x === 0 || !Number.isFinite(x)) return x;
  const unit = 2 ** lastPlace(format, Math.floor(Math.log2(Math.abs(x))));
  const rounded = Math.round(x / unit) * unit;
  return Math.abs(rounded) > greatest(format) ? x * Infinity : rounded;
}
