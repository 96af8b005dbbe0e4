// The numeric conversions of `printf`. Floats are rounded exactly and to even, in big integers, as a C library does:
// `toFixed` rounds ties away from zero and gives up at 1e21.

export interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly letter: string;
}

/** The number `significand * 2 ** exponent`. */
interface Exact {
  readonly significand: bigint;
  readonly exponent: number;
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
  const exact = decompose(Math.abs(value));
  const style = letter.toLowerCase();
  const keepsPoint = flags.includes('#');
  let body: string;
  if (style === 'a') body = hexadecimal(exact, precision);
  else if (style === 'f') body = fixed(exact, precision ?? 6);
  else if (style === 'e') body = scientific(exact, precision ?? 6);
  else body = general(exact, (precision ?? 6) || 1, keepsPoint);
  if (!keepsPoint) body = body.replace(/\.(?=$|p|e[-+])/, '');
  return inCase(pad(style === 'a' ? `${sign}0x` : sign, body, conversion, true), letter);
}

function decompose(magnitude: number): Exact {
  const [bits] = new BigUint64Array(Float64Array.of(magnitude).buffer);
  const biased = Number(bits >> BigInt(FRACTION_BITS));
  const leading = biased ? 1n << BigInt(FRACTION_BITS) : 0n;
  return { significand: leading | BigInt.asUintN(FRACTION_BITS, bits), exponent: (biased || 1) - 1023 - FRACTION_BITS };
}

/** The integer nearest to the number times `10 ** power`. */
function scaled({ significand, exponent }: Exact, power: number): bigint {
  const factor = (twos: number, tens: number): bigint =>
    (10n ** BigInt(Math.max(tens, 0))) << BigInt(Math.max(twos, 0));
  const numerator = significand * factor(exponent, power);
  const denominator = factor(-exponent, -power);
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** Always with a point, as are the other styles. */
function withPoint(digits: string, decimals: number): string {
  const padded = digits.padStart(decimals + 1, '0');
  return `${padded.slice(0, padded.length - decimals)}.${padded.slice(padded.length - decimals)}`;
}

function fixed(exact: Exact, decimals: number): string {
  return withPoint(String(scaled(exact, decimals)), decimals);
}

/** The power of ten of the first digit, once the number is rounded to `digits` digits. */
function decimalExponent(exact: Exact, digits: number): number {
  if (exact.significand === 0n) return 0;
  let power = Math.floor(Math.log10(Number(exact.significand)) + exact.exponent * Math.log10(2)) - 1;
  while (String(scaled(exact, digits - 1 - power)).length > digits) power++;
  return power;
}

function scientific(exact: Exact, decimals: number): string {
  const power = decimalExponent(exact, decimals + 1);
  const suffix = `e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  return withPoint(String(scaled(exact, decimals - power)), decimals) + suffix;
}

function general(exact: Exact, digits: number, keepsZeros: boolean): string {
  const power = decimalExponent(exact, digits);
  const text = power >= -4 && power < digits ? fixed(exact, digits - 1 - power) : scientific(exact, digits - 1);
  return keepsZeros ? text : text.replace(/(\.\d*?)0*(?=e|$)/, '$1');
}

function hexadecimal({ significand, exponent }: Exact, precision: number | undefined): string {
  const digits = precision ?? FRACTION_BITS / 4;
  const text = withPoint(scaled({ significand, exponent: 4 * digits - FRACTION_BITS }, 0).toString(16), digits);
  const power = significand ? exponent + FRACTION_BITS : 0;
  return `${precision === undefined ? text.replace(/0*$/, '') : text}p${power < 0 ? '' : '+'}${power}`;
}
