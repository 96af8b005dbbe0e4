// The true values of the functions that MPFR lacks or defines otherwise, from the definitions in the specification.
import { type Format, greatest, lastPlace, least, powerOfTwo } from './formats.ts';
import { type Operand, apply, applyForPair, applyToInteger, exponentOf, isRegular, toNumber } from './mpfr.ts';

const INT_MAX = 2 ** 31 - 1;
const INT_MIN = -(2 ** 31);

const isOdd = (n: number): boolean => Math.abs(n % 2) === 1;
const signOf = (x: number): number => (x < 0 || Object.is(x, -0) ? -1 : 1);

export const overPi = (angle: Operand): Operand => apply('div', angle, apply('const_pi'));

export function sinpi(x: number): Operand {
  return Number.isInteger(x) ? 0 * signOf(x) : apply('sin', apply('mul', x % 2, apply('const_pi')));
}

export function cospi(x: number): Operand {
  return Math.abs(x % 1) === 0.5 ? 0 : apply('cos', apply('mul', x % 2, apply('const_pi')));
}

export function powr(x: number, y: number): Operand {
  const indeterminate = y === 0 ? x === 0 || x === Infinity : x === 1 && !Number.isFinite(y);
  return !(x >= 0) || indeterminate ? NaN : apply('pow', Math.abs(x), y);
}

export function rootn(x: number, n: number): Operand {
  const root = applyToInteger('rootn_ui', x, Math.abs(n));
  return n < 0 ? apply('div', 1, root) : root;
}

export function fract(x: number, format: Format): Operand {
  if (x === 0 || Math.abs(x) === Infinity) return 0 * signOf(x);
  const belowOne = 1 - 2 ** -format.precision;
  return Number.isNaN(x) ? x : apply('min', apply('sub', x, Math.floor(x)), belowOne);
}

export const modf = (x: number): number => (Math.abs(x) === Infinity ? 0 * signOf(x) : x % 1);

export const logb = (x: number): number => (isRegular(x) ? exponentOf(x) : x === 0 ? -Infinity : Math.abs(x));
export const ilogb = (x: number): number => (isRegular(x) ? exponentOf(x) : x === 0 ? INT_MIN : INT_MAX);
export const frexpExponent = (x: number): number => (isRegular(x) ? exponentOf(x) + 1 : 0);
export const frexp = (x: number): Operand => applyToInteger('mul_2si', x, -frexpExponent(x));

export const fmax = (x: number, y: number): number => (x < y || Number.isNaN(x) ? y : x);
export const fmin = (x: number, y: number): number => (y < x || Number.isNaN(x) ? y : x);

export function maxmag(x: number, y: number): number {
  return Math.abs(x) > Math.abs(y) ? x : Math.abs(y) > Math.abs(x) ? y : fmax(x, y);
}

export function minmag(x: number, y: number): number {
  return Math.abs(x) < Math.abs(y) ? x : Math.abs(y) < Math.abs(x) ? y : fmin(x, y);
}

export function nextafter(x: number, y: number, format: Format): number {
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  if (x === y) return y;
  if (x === 0) return signOf(y) * least(format);
  if (!Number.isFinite(x)) return signOf(x) * greatest(format);
  const size = Math.abs(x);
  const exponent = exponentOf(x);
  if (x < y === x > 0) return signOf(x) * (size + powerOfTwo(lastPlace(format, exponent)));
  return signOf(x) * (size - powerOfTwo(lastPlace(format, size === powerOfTwo(exponent) ? exponent - 1 : exponent)));
}

export function remquoQuotient(x: number, y: number): number {
  const [rest, quotient] = applyForPair('remquo', x, y);
  return Number.isNaN(toNumber(rest)) ? 0 : (quotient % 128) | 0;
}

export function gammaSign(x: number): number {
  if (x <= 0 && x === Math.floor(x)) return 0;
  return x < 0 && isOdd(Math.floor(x)) ? -1 : 1;
}
