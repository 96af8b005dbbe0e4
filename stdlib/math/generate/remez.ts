// The Remez exchange over a fixed set of samples. The best polynomial of n terms has n + 1 places where its weighted
// error is greatest, with alternating signs. Each round levels the error at n + 1 places, then moves them to its peaks.

import { type Fixed, ONE, divide, magnitude, multiply } from './fixed.ts';

export interface Sample {
  at: Fixed;
  value: Fixed;
  /** What an error in `value` is multiplied by before errors are compared. Positive. */
  weight: Fixed;
}

interface Fit {
  /** The constant term first. */
  coefficients: Fixed[];
  /** The greatest weighted error. */
  error: Fixed;
}

const MOST_ROUNDS = 30;

/** The samples are in ascending order and, like the peaks of the error, closer together towards the ends. */
export function fitPolynomial(samples: Sample[], terms: number): Fit {
  let places = Array.from({ length: terms + 1 }, (_, k) => Math.floor(((k + 0.5) * samples.length) / (terms + 1)));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const coefficients = levelError(places.map((place) => samples[place]));
    const errors = samples.map(({ at, value, weight }) => multiply(evaluate(coefficients, at) - value, weight));
    const level = magnitude(errors[places[0]]);
    const error = errors.map(magnitude).reduce((a, b) => (a > b ? a : b));
    if (error < level + level / 100n) return { coefficients, error };
    places = alternatingPeaks(errors, terms + 1);
  }
  throw new Error(`The fit of ${terms} terms did not settle.`);
}

function evaluate(coefficients: Fixed[], at: Fixed): Fixed {
  return coefficients.reduceRight((sum, coefficient) => multiply(sum, at) + coefficient);
}

/** The polynomial whose weighted errors at the samples are of one size and alternate in sign. */
function levelError(samples: Sample[]): Fixed[] {
  const equations = samples.map(({ at, value, weight }, index) => {
    const powers = [ONE];
    while (powers.length < samples.length - 1) powers.push(multiply(powers[powers.length - 1], at));
    return [...powers, divide(index % 2 === 0 ? ONE : -ONE, weight), value];
  });
  return solve(equations).slice(0, -1);
}

/** Gauss-Jordan elimination. The leading minors of a Vandermonde matrix are never zero, so no row is exchanged. */
function solve(rows: Fixed[][]): Fixed[] {
  for (const [column, pivot] of rows.entries()) {
    for (const row of rows.filter((other) => other !== pivot)) {
      const ratio = divide(row[column], pivot[column]);
      for (let k = column; k < row.length; k++) row[k] -= multiply(ratio, pivot[k]);
    }
  }
  return rows.map((row, column) => divide(row[rows.length], row[column]));
}

/** The place of the greatest error in each run of one sign, less the smaller ends if there are too many runs. */
function alternatingPeaks(errors: Fixed[], count: number): number[] {
  const peaks = [0];
  const exceedsLast = (place: number): boolean => magnitude(errors[place]) > magnitude(errors[peaks[peaks.length - 1]]);
  for (let place = 1; place < errors.length; place++) {
    if (errors[place] < 0n !== errors[place - 1] < 0n) peaks.push(place);
    else if (exceedsLast(place)) peaks[peaks.length - 1] = place;
  }
  while (peaks.length > count) {
    if (exceedsLast(peaks[0])) peaks.pop();
    else peaks.shift();
  }
  return peaks;
}
