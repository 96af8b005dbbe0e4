// The functions that the polynomials are fitted to, from their textbook series. Each holds on the small range it needs.

import { type Fixed, ONE, PRECISION, divide, fixed, multiply, power, series, toNumber } from './fixed.ts';

/** Pi times 2^bits, by Machin's formula. */
export function scaledPi(bits: bigint): bigint {
  const guard = 32n;
  const arccot = (n: bigint): bigint => {
    let sum = 0n;
    for (let term = (1n << (bits + guard)) / n, odd = 1n; term !== 0n; term /= -n * n, odd += 2n) sum += term / odd;
    return sum;
  };
  return (16n * arccot(5n) - 4n * arccot(239n)) >> guard;
}

export const PI = scaledPi(PRECISION);

export function root(x: Fixed, degree: number): Fixed {
  let y = fixed(toNumber(x) ** (1 / degree));
  for (let step = 0; step < 3; step++) y += (divide(x, power(y, degree - 1)) - y) / BigInt(degree);
  return y;
}

export const exp = (x: Fixed): Fixed => series(ONE, (term, k) => multiply(term, x) / k);
export const sinh = (x: Fixed): Fixed => (exp(x) - exp(-x)) / 2n;
export const cosh = (x: Fixed): Fixed => (exp(x) + exp(-x)) / 2n;

/** The series x + x^3 ratio(1) + x^5 ratio(1) ratio(2) + ..., where `ratio` gives a numerator and a denominator. */
function oddSeries(x: Fixed, ratio: (k: bigint) => [bigint, bigint]): Fixed {
  const square = multiply(x, x);
  return series(x, (term, k) => {
    const [numerator, denominator] = ratio(k);
    return (multiply(term, square) * numerator) / denominator;
  });
}

export const sin = (x: Fixed): Fixed => oddSeries(x, (k) => [-1n, 2n * k * (2n * k + 1n)]);
export const tan = (x: Fixed): Fixed => divide(sin(x), sin(PI / 2n - x));
export const asin = (x: Fixed): Fixed => oddSeries(x, (k) => [(2n * k - 1n) ** 2n, 2n * k * (2n * k + 1n)]);
export const atanh = (x: Fixed): Fixed => oddSeries(x, (k) => [2n * k - 1n, 2n * k + 1n]);
export const atan = (x: Fixed): Fixed => asin(divide(x, root(ONE + multiply(x, x), 2)));

export const LN2 = 2n * atanh(ONE / 3n);
/** ln 10 = 3 ln 2 + ln(5/4). */
export const LN10 = 3n * LN2 + 2n * atanh(ONE / 9n);

const SQRT_PI = root(PI, 2);

export const erf = (x: Fixed): Fixed => divide(2n * oddSeries(x, (k) => [1n - 2n * k, k * (2n * k + 1n)]), SQRT_PI);

/** exp(x^2) erfc(x). Laplace's continued fraction takes over where the difference would cancel. */
export function scaledErfc(x: Fixed): Fixed {
  if (x < 4n * ONE) return multiply(exp(multiply(x, x)), ONE - erf(x));
  let denominator = x;
  for (let k = 80n; k > 0n; k--) denominator = x + divide((k * ONE) / 2n, denominator);
  return divide(ONE, multiply(SQRT_PI, denominator));
}

/** 1 / gamma(x) for x near 1, from the series of the lower incomplete gamma function, cut off at 64. */
export function reciprocalGamma(x: Fixed): Fixed {
  const sum = series(divide(ONE, x), (term, k) => divide(64n * term, x + k * ONE));
  return divide(exp(64n * ONE - multiply(x, 6n * LN2)), sum);
}

/** The Bernoulli numbers B(0) to B(count - 1), by the Akiyama-Tanigawa triangle. */
function bernoulliNumbers(count: number): Fixed[] {
  const row: Fixed[] = [];
  return Array.from({ length: count }, (_, m) => {
    row[m] = ONE / BigInt(m + 1);
    for (let j = m; j > 0; j--) row[j - 1] = BigInt(j) * (row[j - 1] - row[j]);
    return row[0];
  });
}

const BERNOULLI = bernoulliNumbers(26);

/** gamma(x) e^x / x^(x - 1/2) at x = 1/u, for x of 12 or more, from Stirling's series. */
export function stirlingFactor(u: Fixed): Fixed {
  let sum = 0n;
  for (let n = 2; n < BERNOULLI.length; n += 2) sum += multiply(BERNOULLI[n], power(u, n - 1)) / BigInt(n * (n - 1));
  return multiply(root(2n * PI, 2), exp(sum));
}
