// What a look at the last few operations tells of an integer value. It decides whether a conversion may be signed,
// a truncation may saturate, a product fits half the width and a divisor can be zero.
import { patternOf } from '../ir/constants.ts';
import type { InstructionOf, Value } from '../ir/nodes.ts';

/** Bounds on every lane, read as a signed integer. Both are included. */
export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

const MAX_DEPTH = 6;

export function signedRange(bits: number): Range {
  return { low: -(1n << BigInt(bits - 1)), high: (1n << BigInt(bits - 1)) - 1n };
}

export function unsignedRange(bits: number): Range {
  return { low: 0n, high: (1n << BigInt(bits)) - 1n };
}

export function isWithin(inner: Range, outer: Range): boolean {
  return inner.low >= outer.low && inner.high <= outer.high;
}

export function includes({ low, high }: Range, value: bigint): boolean {
  return low <= value && value <= high;
}

export function isNonNegative(value: Value): boolean {
  return rangeOf(value).low >= 0n;
}

/** Whether all the lanes of a value are plainly the same. */
export function isUniform(value: Value): boolean {
  if (value.kind === 'shuffle') return value.picks.every((pick) => pick === value.picks[0]);
  return value.type.lanes === 1 || patternOf(value) !== undefined;
}

export function rangeOf(value: Value, depth = 0): Range {
  const whole = signedRange(value.type.bits);
  const range = depth < MAX_DEPTH ? exactRange(value, depth + 1) : undefined;
  return range && isWithin(range, whole) ? range : whole;
}

const min = (left: bigint, right: bigint): bigint => (left < right ? left : right);
const max = (left: bigint, right: bigint): bigint => (left < right ? right : left);

function spanning(values: readonly bigint[]): Range {
  return { low: values.reduce(min), high: values.reduce(max) };
}

/** The range of the result before it wraps. */
function exactRange(value: Value, depth: number): Range | undefined {
  const either = (choices: readonly Value[]): Range =>
    spanning(choices.map((choice) => rangeOf(choice, depth)).flatMap(({ low, high }) => [low, high]));
  switch (value.kind) {
    case 'constant':
      return spanning(value.lanes.map((lane) => BigInt.asIntN(value.type.bits, lane)));
    case 'binary':
      return binaryRange(value, depth);
    case 'select':
      return either(value.operands.slice(1));
    case 'shuffle':
      return value.operands.length <= 2 ? either(value.operands) : undefined;
    case 'convert': {
      const [operand] = value.operands;
      if (operand.type.isFloat) return undefined;
      const range = rangeOf(operand, depth);
      return value.op === 'zext' && range.low < 0n ? unsignedRange(operand.type.bits) : range;
    }
    default:
      return undefined;
  }
}

function binaryRange({ op, operands, type }: InstructionOf<'binary'>, depth: number): Range | undefined {
  const [left, right] = operands.map((operand) => rangeOf(operand, depth));
  const naturals = [left, right].filter(({ low }) => low >= 0n).map(({ high }) => high);
  const count = right.low === right.high ? right.low & BigInt(type.bits - 1) : undefined;
  switch (op) {
    case 'add':
      return { low: left.low + right.low, high: left.high + right.high };
    case 'sub':
      return { low: left.low - right.high, high: left.high - right.low };
    case 'mul':
      return spanning([left.low, left.high].flatMap((factor) => [factor * right.low, factor * right.high]));
    case 'smin':
      return { low: min(left.low, right.low), high: min(left.high, right.high) };
    case 'smax':
      return { low: max(left.low, right.low), high: max(left.high, right.high) };
    case 'and':
    case 'umin':
      return naturals.length > 0 ? { low: 0n, high: naturals.reduce(min) } : undefined;
    case 'or':
    case 'xor':
      return naturals.length === 2 ? unsignedRange(naturals.reduce(max).toString(2).length) : undefined;
    case 'shl':
      return count === undefined ? undefined : { low: left.low << count, high: left.high << count };
    case 'ashr':
    case 'lshr': {
      const { low, high } = op === 'lshr' && left.low < 0n ? unsignedRange(type.bits) : left;
      return count === undefined ? spanning([low, high, 0n]) : { low: low >> count, high: high >> count };
    }
    case 'sdiv':
    case 'udiv':
      return naturals.length === 2 ? { low: 0n, high: left.high / max(right.low, 1n) } : undefined;
    case 'urem':
      return right.low >= 0n ? { low: 0n, high: max(right.high - 1n, 0n) } : undefined;
    default:
      return undefined;
  }
}
