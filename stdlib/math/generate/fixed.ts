// Fixed-point arithmetic on BigInt, with far more bits than a double has. Sums and differences are BigInt's own.

/** A real number times 2^PRECISION. */
export type Fixed = bigint;

export const PRECISION = 256n;
export const ONE: Fixed = 1n << PRECISION;

export const fixed = (value: number): Fixed => BigInt(Math.round(value * 2 ** Number(PRECISION)));
export const toNumber = (value: Fixed): number => Number(value) / 2 ** Number(PRECISION);

export const multiply = (a: Fixed, b: Fixed): Fixed => (a * b) >> PRECISION;
export const divide = (a: Fixed, b: Fixed): Fixed => (a << PRECISION) / b;
export const magnitude = (value: Fixed): Fixed => (value < 0n ? -value : value);
export const power = (x: Fixed, exponent: number): Fixed => (exponent ? multiply(x, power(x, exponent - 1)) : ONE);

/** The nearest number that has at most `bits` significant bits. */
export function roundToBits(value: Fixed, bits: number): Fixed {
  const dropped = BigInt(magnitude(value).toString(2).length - bits);
  return ((value + (1n << (dropped - 1n))) >> dropped) << dropped;
}

/** The sum of a series, each term made from the one before, to half the precision: later terms change no double. */
export function series(first: Fixed, next: (term: Fixed, index: bigint) => Fixed): Fixed {
  const negligible = magnitude(first) >> (PRECISION / 2n);
  let sum = 0n;
  for (let term = first, index = 1n; magnitude(term) > negligible; term = next(term, index++)) sum += term;
  return sum;
}
