// MPFR, the reference: arithmetic of any precision whose every function is correctly rounded and follows C99 at zeros,
// infinities and NaN. It shares nothing with the library under test.
import { type GMPFunctions, init } from 'gmp-wasm';

/** A number of MPFR's, which lives until the end of the `withPrecision` that made it. */
export interface Real {
  address: number;
}
export type Operand = Real | number;
type Operation = keyof GMPFunctions extends infer Key ? (Key extends `mpfr_${infer Name}` ? Name : never) : never;

const { binding } = await init();
const NEAREST = 0;
const integerResult = binding.malloc(4);

let precision = 0;
const alive: Real[] = [];

export function withPrecision<T>(bits: number, work: () => T): T {
  precision = bits;
  try {
    return work();
  } finally {
    for (const { address } of alive.splice(0)) {
      binding.mpfr_clear(address);
      binding.mpfr_t_free(address);
    }
  }
}

/** Calls one of the functions that take the place of the result first and the rounding mode last. */
function call(operation: Operation, ...rest: number[]): Real {
  const result = { address: binding.mpfr_t() };
  binding.mpfr_init2(result.address, precision);
  alive.push(result);
  // To the wasm module, addresses and C integers are all numbers.
  (binding[`mpfr_${operation}`] as (...values: number[]) => number)(result.address, ...rest, NEAREST);
  return result;
}

const addressOf = (x: Operand): number => (typeof x === 'number' ? call('set_d', x) : x).address;

export const apply = (operation: Operation, ...operands: Operand[]): Real =>
  call(operation, ...operands.map(addressOf));

export function applyToInteger(operation: 'pow_si' | 'rootn_ui' | 'mul_2si', x: Operand, n: number): Real {
  return call(operation, addressOf(x), n);
}

/** For the functions with a second result, which is an integer. */
export function applyForPair(operation: 'lgamma' | 'remquo', ...operands: Operand[]): [Real, number] {
  const result = call(operation, integerResult, ...operands.map(addressOf));
  return [result, binding.memView.getInt32(integerResult, true)];
}

export const toNumber = (x: Operand): number => (typeof x === 'number' ? x : binding.mpfr_get_d(x.address, NEAREST));

/** Neither zero, infinite nor NaN. */
export const isRegular = (x: Operand): boolean => binding.mpfr_regular_p(addressOf(x)) !== 0;

/** The integer part of log2 |x|, for a regular x. */
export const exponentOf = (x: Operand): number => binding.mpfr_get_exp(addressOf(x)) - 1;
