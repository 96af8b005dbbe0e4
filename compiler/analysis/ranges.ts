// Bounds on integers, found by looking a limited way into the expression that gives them.
//
// Contract: they hold in every lane and wherever the value is used, so what is derived from them may move freely.
import { patternOf, signedOf } from '../ir/constants.ts';
import type { InstructionOf, Value } from '../ir/nodes.ts';
import type { BinaryOp } from '../ir/opcodes.ts';
import { range } from '../ir/types.ts';

/** Inclusive bounds on the value read as signed. */
interface Range {
  readonly min: number;
  readonly max: number;
}

/** How many values one question may look at. */
const FUEL = 128;
/** Bounds are doubles, so those of a 64-bit value are kept only while they are exact. */
const EXACT = 2 ** 52;
/** Half the number of values that so many bits hold. */
const HALVES = range(65).map((bits) => 2 ** (bits - 1));
const ANY: Range = { min: -Infinity, max: Infinity };

/** The bounds are infinite for a 64-bit value of which nothing is known. */
export function rangeOf(value: Value): Range {
  return bound(value, { fuel: FUEL });
}

export function isNonNegative(value: Value): boolean {
  return rangeOf(value).min >= 0;
}

/** Whether truncating to `bits` and sign-extending again gives the value back. */
export function fitsSigned(value: Value, bits: number): boolean {
  const { min, max } = rangeOf(value);
  return min >= -(2 ** (bits - 1)) && max < 2 ** (bits - 1);
}

export function fitsUnsigned(value: Value, bits: number): boolean {
  const { min, max } = rangeOf(value);
  return min >= 0 && max < 2 ** bits;
}

/** A constant that is the same in all lanes, as an unsigned number; else NaN, which fails every comparison. */
export function numberOf(value: Value): number {
  const pattern = patternOf(value);
  return pattern === undefined ? NaN : Number(pattern);
}

interface Search {
  fuel: number;
}

function bound(value: Value, search: Search): Range {
  const half = HALVES[value.type.bits];
  const limit = Math.min(half, EXACT);
  const range = search.fuel-- > 0 ? unwrapped(value, search) : ANY;
  if (range.min >= -limit && range.max < limit) return range;
  return half > EXACT ? ANY : { min: -half, max: half - 1 };
}

/** Bounds on the result as it would be if it could not wrap. */
function unwrapped(value: Value, search: Search): Range {
  const { bits } = value.type;
  switch (value.kind) {
    case 'constant': {
      const only = Number(signedOf(value));
      return Number.isNaN(only)
        ? spanning(value.lanes.map((lane) => Number(BigInt.asIntN(bits, lane))))
        : { min: only, max: only };
    }
    case 'binary':
      return ofBinary(value, search);
    case 'unary': {
      if (value.op !== 'abs') return { min: 0, max: bits };
      const { min, max } = bound(value.operands[0], search);
      return { min: 0, max: Math.max(-min, max) };
    }
    case 'convert': {
      const [source] = value.operands;
      if (source.type.isFloat) return ANY;
      const range = bound(source, search);
      return value.op === 'zext' && range.min < 0 ? { min: 0, max: 2 ** source.type.bits - 1 } : range;
    }
    case 'select':
      return union(value.operands.slice(1), search);
    case 'shuffle':
      return union(value.operands, search);
    case 'query':
      return value.name.includes('local') ? { min: 0, max: 2 ** 31 - 1 } : ANY;
    default:
      return ANY;
  }
}

function spanning(numbers: number[]): Range {
  return { min: Math.min(...numbers), max: Math.max(...numbers) };
}

function union(values: Value[], search: Search): Range {
  return spanning(values.map((value) => bound(value, search)).flatMap(({ min, max }) => [min, max]));
}

function ofBinary({ op, operands, type }: InstructionOf<'binary'>, search: Search): Range {
  const combine = BINARY[op];
  if (!combine) return ANY;
  // Long expressions lean left, so the right operand must not be left without fuel.
  const right = bound(operands[1], search);
  const isUnbounded = right.max - right.min >= 2 * HALVES[type.bits] - 1;
  if (isUnbounded && (op === 'add' || op === 'sub' || op === 'or' || op === 'xor' || op === 'mul')) return ANY;
  return combine(bound(operands[0], search), right, type.bits);
}

type Combine = (left: Range, right: Range, bits: number) => Range;

const upTo = (max: number): Range => ({ min: 0, max });
const unsignedMax = ({ min, max }: Range): number => (min >= 0 ? max : Infinity);

const product: Combine = (left, right) =>
  spanning([left.min * right.min, left.min * right.max, left.max * right.min, left.max * right.max]);

const anyBitsOf: Combine = (left, right) => {
  const max = Math.max(unsignedMax(left), unsignedMax(right));
  return max < 2 ** 32 ? upTo(2 ** (32 - Math.clz32(max)) - 1) : ANY;
};

/** `shift` is given the factor that a known count stands for. */
function byCount(shift: (range: Range, factor: number, bits: number) => Range): Combine {
  return (left, { min, max }, bits) => (min === max && min >= 0 && min < bits ? shift(left, 2 ** min, bits) : ANY);
}

const floored = ({ min, max }: Range, factor: number): Range => ({
  min: Math.floor(min / factor),
  max: Math.floor(max / factor),
});

const BINARY: Partial<Record<BinaryOp, Combine>> = {
  add: (left, right) => ({ min: left.min + right.min, max: left.max + right.max }),
  sub: (left, right) => ({ min: left.min - right.max, max: left.max - right.min }),
  mul: product,
  and: (left, right) => upTo(Math.min(unsignedMax(left), unsignedMax(right))),
  or: anyBitsOf,
  xor: anyBitsOf,
  shl: byCount(({ min, max }, factor) => ({ min: min * factor, max: max * factor })),
  ashr: byCount(floored),
  lshr: byCount((range, factor, bits) => (range.min >= 0 ? floored(range, factor) : upTo(2 ** bits / factor - 1))),
  smin: (left, right) => ({ min: Math.min(left.min, right.min), max: Math.min(left.max, right.max) }),
  smax: (left, right) => ({ min: Math.max(left.min, right.min), max: Math.max(left.max, right.max) }),
  umin: (left, right) => upTo(Math.min(unsignedMax(left), unsignedMax(right))),
  umax: (left, right) => upTo(Math.max(unsignedMax(left), unsignedMax(right))),
  udiv: (left, right) => upTo(Math.floor(unsignedMax(left) / Math.max(right.min, 1))),
  urem: (left, right) => upTo(Math.min(unsignedMax(left), Math.max(unsignedMax(right) - 1, 0))),
  sdiv: (left, right) =>
    right.min > 0 ? spanning([0, Math.trunc(left.min / right.min), Math.trunc(left.max / right.min)]) : ANY,
  srem: (left, right) => (right.min > 0 ? { min: left.min >= 0 ? 0 : 1 - right.max, max: right.max - 1 } : ANY),
};
