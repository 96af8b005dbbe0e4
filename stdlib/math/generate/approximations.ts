// Every polynomial of the library. An entry asks for the P that makes `base(x) + factor(x) * P` closest to `exact(x)`
// in relative terms, and becomes the function `__NAME_polynomial` for each type that it gives a number of terms.

import { type Fixed, ONE, divide, multiply, power } from './fixed.ts';
import * as real from './functions.ts';

export type FloatType = 'float' | 'double';

export interface Approximation {
  name: string;
  terms: Partial<Record<FloatType, number>>;
  /** The range of x. It has a little to spare where the reduction that gives x may round the wrong way. */
  range: [number, number];
  /** P takes x * x instead of x. */
  squared?: true;
  exact: (x: Fixed) => Fixed;
  base?: (x: Fixed) => Fixed;
  factor?: (x: Fixed) => Fixed;
}

const one = (): Fixed => ONE;
const linear = (x: Fixed): Fixed => x;
const square = (x: Fixed): Fixed => power(x, 2);
const cube = (x: Fixed): Fixed => power(x, 3);

const around = (radius: number): [number, number] => [-radius, radius];

/** 1 + x P(x) */
const FROM_ONE = { base: one, factor: linear };
/** x + x^3 P(x^2) */
const ODD = { squared: true, base: linear, factor: cube } as const;

const HALF_LN2 = 0.3466;
/** The greatest (m - 1) / (m + 1) for m between sqrt(1/2) and sqrt(2). */
const LOG_RATIO = 0.1716;

/** erfc works in u = (x - ERFC_CENTER) / (x + ERFC_CENTER), from ERFC_START until it underflows. */
export const ERFC_CENTER = 3;
export const ERFC_START = 0.75;
export const ERFC_END = { float: 10.25, double: 27.5 };

function erfcTail(type: FloatType, terms: number): Approximation {
  const variable = (x: number): number => (x - ERFC_CENTER) / (x + ERFC_CENTER);
  const center = BigInt(ERFC_CENTER) * ONE;
  return {
    name: 'erfc',
    terms: { [type]: terms },
    range: [variable(ERFC_START), variable(ERFC_END[type])],
    exact: (u) => {
      const x = divide(multiply(center, ONE + u), ONE - u);
      return multiply(x + center, real.scaledErfc(x));
    },
  };
}

export const APPROXIMATIONS: Approximation[] = [
  { name: 'exp', terms: { float: 5, double: 11 }, range: around(HALF_LN2), exact: real.exp, ...FROM_ONE },
  {
    name: 'exp2',
    terms: { float: 5, double: 11 },
    range: around(0.5),
    exact: (x) => real.exp(multiply(x, real.LN2)),
    ...FROM_ONE,
  },
  {
    name: 'exp10',
    terms: { float: 6, double: 11 },
    range: around(0.1506),
    exact: (x) => real.exp(multiply(x, real.LN10)),
    ...FROM_ONE,
  },
  {
    name: 'expm1',
    terms: { float: 5, double: 11 },
    range: around(HALF_LN2),
    exact: (x) => real.exp(x) - ONE,
    base: linear,
    factor: square,
  },
  { name: 'sinh', terms: { float: 2, double: 5 }, range: [0, HALF_LN2], exact: real.sinh, ...ODD },
  {
    name: 'cosh',
    terms: { float: 3, double: 5 },
    range: [0, HALF_LN2],
    squared: true,
    exact: real.cosh,
    base: one,
    factor: square,
  },
  {
    name: 'log',
    terms: { float: 3, double: 7 },
    range: [0, LOG_RATIO],
    exact: (x) => 2n * real.atanh(x),
    ...ODD,
    base: (x) => 2n * x,
  },
  {
    name: 'long_log',
    terms: { double: 7 },
    range: [0, LOG_RATIO],
    squared: true,
    exact: (x) => 3n * real.atanh(x),
    base: (x) => 3n * x + cube(x),
    factor: (x) => power(x, 5),
  },
  // The end of this range also decides the last bit at pi/2. It is one for which both types give exactly 1 there.
  { name: 'sin', terms: { float: 4, double: 8 }, range: [0, 1.574], exact: real.sin, ...ODD },
  { name: 'tan', terms: { float: 6, double: 14 }, range: [0, 0.786], exact: real.tan, ...ODD },
  { name: 'asin', terms: { float: 5, double: 12 }, range: [0, 0.5], exact: real.asin, ...ODD },
  { name: 'atan', terms: { float: 8, double: 19 }, range: [0, 1], exact: real.atan, ...ODD },
  { name: 'cbrt', terms: { float: 5, double: 5 }, range: [0.35, 2.83], exact: (x) => real.root(x, 3) },
  {
    name: 'erf',
    terms: { float: 5, double: 10 },
    range: [0, ERFC_START],
    squared: true,
    exact: real.erf,
    factor: linear,
  },
  erfcTail('float', 8),
  erfcTail('double', 20),
  {
    name: 'gamma',
    terms: { double: 16 },
    range: around(0.5),
    exact: (x) => real.reciprocalGamma(ONE + x),
    ...FROM_ONE,
  },
  { name: 'stirling', terms: { double: 8 }, range: [0, 1 / 12], exact: real.stirlingFactor },
  {
    // Both serve float results. The double is for powers that magnify the error a hundredfold.
    name: 'short_log2',
    terms: { float: 3, double: 4 },
    range: [0, LOG_RATIO],
    squared: true,
    exact: (x) => divide(2n * real.atanh(x), real.LN2),
    factor: linear,
  },
  {
    // The factor vanishes at 1/2, so that the peaks of the wave are exactly 1.
    name: 'relaxed_sinpi',
    terms: { float: 3 },
    range: [0, 0.5],
    squared: true,
    exact: (x) => real.sin(multiply(x, real.PI)),
    base: (x) => 2n * x,
    factor: (x) => x / 4n - cube(x),
  },
  { name: 'relaxed_atan', terms: { float: 4 }, range: [0, 1], exact: real.atan, ...ODD },
];
