// The numeric conversions of `printf`. Floats are rounded exactly and to even, in big integers, as a C library does:
// `toFixed` rounds ties away from zero and gives up at 1e21.

export interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly letter: string;
}

const FRACTION_BITS = 52;

/** Fills the field. Zeros go between the prefix and the digits. */
export function pad(prefix: string, body: string, { flags, width }: Conversion, allowsZeros: boolean): string {
  if (flags.includes('-')) return (prefix + body).padEnd(width);
  if (flags.includes('0') && allowsZeros) return prefix + body.padStart(width - prefix.length, '0');
  return (prefix + body).padStart(width);
}

function signOf(isNegative: boolean, flags: string): string {
  return isNegative ? '-' : (['+', ' '].find((sign) => flags.includes(sign)) ?? '');
}

function inCase(text: string, letter: string): string {
  return letter < 'a' ? text.toUpperCase() : text;
}

export function formatInteger(value: bigint, conversion: Conversion): string {
  const { flags, precision, letter } = conversion;
  const radix = letter === 'o' ? 8 : /x/i.test(letter) ? 16 : 10;
  const digits = (value === 0n ? '' : (value < 0n ? -value : value).toString(radix)).padStart(precision ?? 1, '0');
  let prefix = /[di]/.test(letter) ? signOf(value < 0n, flags) : '';
  if (flags.includes('#') && radix === 16 && value !== 0n) prefix = '0x';
  if (flags.includes('#') && radix === 8 && !digits.startsWith('0')) prefix = '0';
  return inCase(pad(prefix, digits, conversion, precision === undefined), letter);
}

export function formatFloat(value: number, conversion: Conversion): string {
  const { flags, precision, letter } = conversion;
  const sign = signOf(value < 0 || Object.is(value, -0), flags);
  if (!Number.isFinite(value)) return inCase(pad(sign, Number.isNaN(value) ? 'nan' : 'inf', conversion, false), letter);
  const magnitude = Math.abs(value);
  const style = letter.toLowerCase();
  const decimals = style === 'g' ? ((precision ?? 6) || 1) - 1 : (precision ?? (style === 'a' ? FRACTION_BITS / 4 : 6));
  // The power of ten of the first digit after rounding. A tie that changes it goes up under either rule.
  const power = Number(magnitude.toExponential(Math.min(decimals, 100)).split('e')[1]);
  const keepsZeros = style === 'g' ? flags.includes('#') : style !== 'a' || precision !== undefined;
  let digits: string;
  let suffix = '';
  if (style === 'a') {
    const twos = magnitude && decompose(magnitude).exponent + FRACTION_BITS;
    digits = rounded(magnitude, 16, decimals, 4 * decimals - twos, 0);
    suffix = `p${signOf(twos < 0, '+')}${Math.abs(twos)}`;
  } else if (style === 'f' || (style === 'g' && power >= -4 && power <= decimals)) {
    const places = style === 'f' ? decimals : decimals - power;
    digits = rounded(magnitude, 10, places, 0, places);
  } else {
    digits = rounded(magnitude, 10, decimals, 0, decimals - power);
    suffix = `e${signOf(power < 0, '+')}${String(Math.abs(power)).padStart(2, '0')}`;
  }
  if (!keepsZeros) digits = digits.replace(/0*$/, '');
  if (!flags.includes('#')) digits = digits.replace(/\.$/, '');
  return inCase(pad(style === 'a' ? `${sign}0x` : sign, digits + suffix, conversion, true), letter);
}

/** As `significand * 2 ** exponent`. */
function decompose(magnitude: number): { significand: bigint; exponent: number } {
  const [bits] = new BigUint64Array(Float64Array.of(magnitude).buffer);
  const scale = Math.max(Number(bits >> BigInt(FRACTION_BITS)) - 1, 0);
  return { significand: bits - (BigInt(scale) << BigInt(FRACTION_BITS)), exponent: scale - 1022 - FRACTION_BITS };
}

/** The digits of the integer nearest to `magnitude * 2 ** twos * 10 ** tens`, with a point before the last `places`. */
function rounded(magnitude: number, radix: number, places: number, twos: number, tens: number): string {
  const { significand, exponent } = decompose(magnitude);
  const factor = (side: 1 | -1): bigint =>
    (10n ** BigInt(Math.max(side * tens, 0))) << BigInt(Math.max(side * (exponent + twos), 0));
  const [numerator, denominator] = [significand * factor(1), factor(-1)];
  const isOdd = (numerator / denominator) % 2n;
  const nearest = (2n * numerator + denominator - 1n + isOdd) / (2n * denominator);
  const digits = nearest.toString(radix).padStart(places + 1, '0');
  return `${digits.slice(0, digits.length - places)}.${digits.slice(digits.length - places)}`;
}
