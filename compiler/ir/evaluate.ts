// The exact meaning of each pure operation, on constants. The optimiser folds with it, and the code generator is tested
// against it. Lanes are unsigned bit patterns; `constant` cuts each result to the width of its lane.
import { bitsToFloat, constant, floatToBits } from './constants.ts';
import { type Constant, type Operation, type Value, isInstruction } from './nodes.ts';
import type { BinaryOp, CompareOp, ConvertOp, UnaryOp } from './opcodes.ts';
import type { Type } from './types.ts';

/** The result of an operation, or `undefined` if it depends on more than its operands. */
export function evaluate(operation: Operation, type: Type, operands: readonly Constant[]): Constant | undefined {
  const lanes = evaluateLanes(operation, type, operands);
  return lanes && constant(type, lanes);
}

/** The constant that an expression of modest depth comes to, if it is made of constants alone. */
export function evaluateDeeply(value: Value, depth = 12): Constant | undefined {
  if (!isInstruction(value)) return value.kind === 'constant' ? value : undefined;
  if (depth === 0 || value.operands.length === 0) return undefined;
  const operands: Constant[] = [];
  for (const operand of value.operands) {
    const known = evaluateDeeply(operand, depth - 1);
    if (!known) return undefined;
    operands.push(known);
  }
  return evaluate(value, value.type, operands);
}

function evaluateLanes(operation: Operation, type: Type, operands: readonly Constant[]): bigint[] | undefined {
  const [first, second, third] = operands;
  switch (operation.kind) {
    case 'binary':
      return first.lanes.map((left, lane) => BINARY[operation.op](left, second.lanes[lane], type.bits));
    case 'unary':
      return first.lanes.map((operand) => UNARY[operation.op](operand, type.bits));
    case 'compare':
      return first.lanes.map((left, lane) => BigInt(COMPARE[operation.op](left, second.lanes[lane], first.type.bits)));
    case 'convert':
      return first.lanes.map((operand) => CONVERT[operation.op](operand, first.type.bits, type.bits));
    case 'bitcast': {
      const whole = concatenate(first);
      return Array.from({ length: type.lanes }, (_, lane) => whole >> BigInt(lane * type.bits));
    }
    case 'select':
      return second.lanes.map((ifTrue, lane) => (first.lanes[lane % first.type.lanes] ? ifTrue : third.lanes[lane]));
    case 'shuffle': {
      const row = operands.flatMap((operand) => operand.lanes);
      return operation.picks.map((pick) => row[pick]);
    }
    case 'lookup':
      return lookupPicks(second).map((pick) => first.lanes[pick]);
    case 'exchange':
      // All work-items have the same constant.
      return [...first.lanes];
    case 'reduce':
      if (operation.op === 'bitmask') return [concatenate(first)];
      return [BigInt(operation.op === 'any' ? first.lanes.includes(1n) : !first.lanes.includes(0n))];
    default:
      return undefined;
  }
}

/** The lanes of its table that a lookup picks. */
export function lookupPicks({ lanes, type }: Constant): number[] {
  const length = 128 / type.bits;
  return lanes.map((index, lane) => lane - (lane % length) + Number(index % BigInt(length)));
}

/** All the lanes as one number, the first lowest. */
function concatenate({ lanes, type }: Constant): bigint {
  return lanes.reduceRight((high, lane) => (high << BigInt(type.bits)) | lane, 0n);
}

type OfOne<Result = bigint> = (operand: bigint, bits: number) => Result;
type OfTwo<Result = bigint> = (left: bigint, right: bigint, bits: number) => Result;

const signed: OfOne = (pattern, bits) => BigInt.asIntN(bits, pattern);
const signBit = (bits: number): bigint => 1n << BigInt(bits - 1);

function clamp(value: bigint, low: bigint, high: bigint): bigint {
  return value < low ? low : value > high ? high : value;
}

const saturateSigned: OfOne = (value, bits) => clamp(value, -signBit(bits), signBit(bits) - 1n);
const saturateUnsigned: OfOne = (value, bits) => clamp(value, 0n, 2n * signBit(bits) - 1n);

function onSigned<Result>(compute: OfTwo<Result>): OfTwo<Result> {
  return (left, right, bits) => compute(signed(left, bits), signed(right, bits), bits);
}

function onFloats<Result>(compute: (left: number, right: number, bits: number) => Result): OfTwo<Result> {
  return (left, right, bits) => compute(bitsToFloat(left, bits), bitsToFloat(right, bits), bits);
}

/** A double has more than twice the digits of a float, so rounding first to one and then to the other does no harm. */
function arithmetic(compute: (left: number, right: number) => number): OfTwo {
  return onFloats((left, right, bits) => floatToBits(compute(left, right), bits));
}

function shift(compute: OfTwo): OfTwo {
  return (value, count, bits) => compute(value, count % BigInt(bits), bits);
}

function dot(readLeft: typeof BigInt.asIntN, readRight: typeof BigInt.asIntN): OfTwo {
  return (left, right) =>
    [0n, 8n, 16n, 24n].reduce((sum, at) => sum + readLeft(8, left >> at) * readRight(8, right >> at), 0n);
}

const COMPARE: Record<CompareOp, OfTwo<boolean>> = {
  eq: (left, right) => left === right,
  ne: (left, right) => left !== right,
  slt: onSigned((left, right) => left < right),
  sle: onSigned((left, right) => left <= right),
  ult: (left, right) => left < right,
  ule: (left, right) => left <= right,
  feq: onFloats((left, right) => left === right),
  fne: onFloats((left, right) => left !== right),
  flt: onFloats((left, right) => left < right),
  fle: onFloats((left, right) => left <= right),
};

const BINARY: Record<BinaryOp, OfTwo> = {
  add: (left, right) => left + right,
  sub: (left, right) => left - right,
  mul: (left, right) => left * right,
  smulhi: onSigned((left, right, bits) => (left * right) >> BigInt(bits)),
  umulhi: (left, right, bits) => (left * right) >> BigInt(bits),
  sdiv: onSigned((left, right) => left / (right || 1n)),
  udiv: (left, right) => left / (right || 1n),
  srem: onSigned((left, right) => left % (right || 1n)),
  urem: (left, right) => left % (right || 1n),
  and: (left, right) => left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
  shl: shift((value, count) => value << count),
  lshr: shift((value, count) => value >> count),
  ashr: shift((value, count, bits) => signed(value, bits) >> count),
  rotl: shift((value, count, bits) => (value << count) | (value >> (BigInt(bits) - count))),
  smin: onSigned((left, right) => (left < right ? left : right)),
  smax: onSigned((left, right) => (left < right ? right : left)),
  umin: (left, right) => (left < right ? left : right),
  umax: (left, right) => (left < right ? right : left),
  saddsat: onSigned((left, right, bits) => saturateSigned(left + right, bits)),
  uaddsat: (left, right, bits) => saturateUnsigned(left + right, bits),
  ssubsat: onSigned((left, right, bits) => saturateSigned(left - right, bits)),
  usubsat: (left, right, bits) => saturateUnsigned(left - right, bits),
  sdot: dot(BigInt.asIntN, BigInt.asIntN),
  udot: dot(BigInt.asUintN, BigInt.asUintN),
  sudot: dot(BigInt.asIntN, BigInt.asUintN),
  fadd: arithmetic((left, right) => left + right),
  fsub: arithmetic((left, right) => left - right),
  fmul: arithmetic((left, right) => left * right),
  fdiv: arithmetic((left, right) => left / right),
  pmin: (left, right, bits) => (COMPARE.flt(right, left, bits) ? right : left),
  pmax: (left, right, bits) => (COMPARE.flt(left, right, bits) ? right : left),
  copysign: (left, right, bits) => (left & ~signBit(bits)) | (right & signBit(bits)),
};

function onFloat(compute: (operand: number) => number): OfOne {
  return (operand, bits) => floatToBits(compute(bitsToFloat(operand, bits)), bits);
}

function bitLength(magnitude: bigint): number {
  return magnitude === 0n ? 0 : magnitude.toString(2).length;
}

function roundToEven(value: number): number {
  const up = Math.round(value);
  return up - value === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

const UNARY: Record<UnaryOp, OfOne> = {
  abs: (operand, bits) => (operand < signBit(bits) ? operand : -operand),
  clz: (operand, bits) => BigInt(bits - bitLength(operand)),
  ctz: (operand, bits) => BigInt(operand === 0n ? bits : bitLength(operand & -operand) - 1),
  popcount: (operand) => BigInt(operand.toString(2).replaceAll('0', '').length),
  fneg: (operand, bits) => operand ^ signBit(bits),
  fabs: (operand, bits) => operand & ~signBit(bits),
  sqrt: onFloat(Math.sqrt),
  floor: onFloat(Math.floor),
  ceil: onFloat(Math.ceil),
  ftrunc: onFloat(Math.trunc),
  nearest: onFloat(roundToEven),
};

function integerToFloat(value: bigint, bits: number): bigint {
  // A long on its way to a float must not be rounded twice: its lowest bits shrink to one that tells if any was set.
  if (bits === 32 && !Number.isSafeInteger(Number(value)) && value & 0x7ffn) value = (value & ~0x7ffn) | 0x800n;
  return floatToBits(Number(value), bits);
}

/** Infinities become numbers beyond every integer type. */
function floatToInteger(pattern: bigint, bits: number): bigint {
  const value = bitsToFloat(pattern, bits);
  return Number.isNaN(value) ? 0n : BigInt(Math.trunc(Math.max(-(2 ** 64), Math.min(value, 2 ** 64))));
}

const CONVERT: Record<ConvertOp, (operand: bigint, from: number, to: number) => bigint> = {
  trunc: (operand) => operand,
  zext: (operand) => operand,
  sext: signed,
  fconvert: (operand, from, to) => floatToBits(bitsToFloat(operand, from), to),
  sitofp: (operand, from, to) => integerToFloat(signed(operand, from), to),
  uitofp: (operand, _from, to) => integerToFloat(operand, to),
  fptosi: (operand, from, to) => saturateSigned(floatToInteger(operand, from), to),
  fptoui: (operand, from, to) => saturateUnsigned(floatToInteger(operand, from), to),
};
