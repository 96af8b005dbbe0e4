// Expansions of binary and unary operations and of comparisons. All but `copysign` are on integers.
import type { Builder } from '../../ir/builder.ts';
import { integer } from '../../ir/constants.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import type { BinaryOp } from '../../ir/opcodes.ts';
import { integerType, typeOf } from '../../ir/types.ts';
import { expandDivision } from './division.ts';
import { laneByLane, largestSigned, negate, resizeTo, signsOf, withConstant } from './notation.ts';
import { expandRotate, expandShift } from './shifts.ts';

export function expandBinary(builder: Builder, instruction: InstructionOf<'binary'>): Value | undefined {
  const { op, type, operands } = instruction;
  const [left, right] = operands;
  const isScalar = type.lanes === 1;
  switch (op) {
    case 'add':
    case 'sub':
      return isScalar && type.bits < 32 ? inWiderLanes(builder, instruction, 32, false) : undefined;
    case 'mul':
      if (isScalar) return type.bits < 32 ? inWiderLanes(builder, instruction, 32, false) : undefined;
      return type.bits === 8 ? inWiderLanes(builder, instruction, 16, false) : undefined;
    case 'smulhi':
    case 'umulhi':
      return highProduct(builder, left, right, op === 'smulhi');
    case 'sdiv':
    case 'srem':
    case 'udiv':
    case 'urem':
      if (type.bits < 32) return inWiderLanes(builder, instruction, 32, op === 'sdiv' || op === 'srem');
      return expandDivision(builder, instruction);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return expandShift(builder, instruction);
    case 'rotl':
      return expandRotate(builder, left, right);
    case 'smin':
    case 'smax':
    case 'umin':
    case 'umax': {
      if (!isScalar && type.bits < 64) return undefined;
      const isLess = builder.compare(op === 'smin' || op === 'smax' ? 'slt' : 'ult', left, right);
      return op === 'smin' || op === 'umin' ? builder.select(isLess, left, right) : builder.select(isLess, right, left);
    }
    case 'saddsat':
    case 'ssubsat':
    case 'uaddsat':
    case 'usubsat':
      return !isScalar && type.bits < 32 ? undefined : saturate(builder, op, left, right);
    case 'copysign':
      return isScalar ? undefined : copySign(builder, left, right);
    default:
      return undefined;
  }
}

function inWiderLanes(
  builder: Builder,
  { op, type, operands }: InstructionOf<'binary'>,
  bits: number,
  signed: boolean,
): Value {
  const [left, right] = operands.map((operand) => resizeTo(builder, operand, bits, signed));
  return builder.convert('trunc', builder.binary(op, left, right), type);
}

function highProduct(builder: Builder, left: Value, right: Value, signed: boolean): Value {
  const { type } = left;
  if (type.bits < 64) {
    const [wideLeft, wideRight] = [left, right].map((factor) => resizeTo(builder, factor, 2 * type.bits, signed));
    const product = builder.binary('mul', wideLeft, wideRight);
    return builder.convert('trunc', withConstant(builder, 'lshr', product, type.bits), type);
  }
  // Long multiplication with digits of 32 bits. No sum overflows, as each is a product of digits and a carry.
  const low = (value: Value): Value => withConstant(builder, 'and', value, 0xffff_ffff);
  const high = (value: Value): Value => withConstant(builder, 'lshr', value, 32);
  const multiplyAdd = (first: Value, second: Value, carry: Value): Value =>
    builder.binary('add', builder.binary('mul', first, second), carry);
  const middle = multiplyAdd(high(left), low(right), high(builder.binary('mul', low(left), low(right))));
  const cross = multiplyAdd(low(left), high(right), low(middle));
  const unsigned = builder.binary('add', multiplyAdd(high(left), high(right), high(middle)), high(cross));
  if (!signed) return unsigned;
  // Read as unsigned, a negative factor is too large by 2^64, which adds the other factor to the high half.
  const excess = (factor: Value, other: Value): Value => builder.binary('and', signsOf(builder, factor), other);
  return builder.binary('sub', unsigned, builder.binary('add', excess(left, right), excess(right, left)));
}

function saturate(builder: Builder, op: BinaryOp, left: Value, right: Value): Value {
  if (op === 'uaddsat') return builder.binary('add', left, builder.binary('umin', right, builder.not(left)));
  if (op === 'usubsat') return builder.binary('sub', builder.binary('umax', left, right), right);
  const wrapped = builder.binary(op === 'saddsat' ? 'add' : 'sub', left, right);
  // It overflowed if the sign of `left` was lost though `right` pushed it further the same way.
  const pushed = builder.binary('xor', right, op === 'saddsat' ? wrapped : left);
  const overflow = builder.binary('and', builder.binary('xor', left, wrapped), pushed);
  const limit = withConstant(builder, 'xor', signsOf(builder, left), largestSigned(left.type.bits));
  return builder.select(builder.compare('slt', overflow, integer(left.type, 0)), limit, wrapped);
}

function copySign(builder: Builder, magnitude: Value, sign: Value): Value {
  const { type } = magnitude;
  const otherBits = largestSigned(type.bits);
  const keep = (value: Value, bits: bigint): Value =>
    withConstant(builder, 'and', builder.bitcast(value, integerType(type.bits, type.lanes)), bits);
  return builder.bitcast(builder.binary('or', keep(magnitude, otherBits), keep(sign, ~otherBits)), type);
}

export function expandUnary(builder: Builder, instruction: InstructionOf<'unary'>): Value | undefined {
  const { op, type, operands } = instruction;
  const [operand] = operands;
  if (type.isFloat) return undefined;
  if (op === 'abs') {
    if (type.lanes > 1) return undefined;
    return builder.select(builder.compare('slt', operand, integer(type, 0)), negate(builder, operand), operand);
  }
  if (type.lanes === 1 && type.bits >= 32) return undefined;
  if (type.bits === 64) return laneByLane(builder, instruction);
  if (op === 'popcount') return undefined;
  if (op === 'ctz') {
    return builder.unary(
      'popcount',
      builder.binary('and', builder.not(operand), withConstant(builder, 'add', operand, -1)),
    );
  }
  if (type.bits === 32) return leadingZerosOfWords(builder, operand);
  const zeros = builder.unary('clz', resizeTo(builder, operand, 32, false));
  return builder.convert('trunc', withConstant(builder, 'sub', zeros, 32 - type.bits), type);
}

/** Reads the position of the top bit from the exponent of a float. Clearing the next bit stops it from rounding up. */
function leadingZerosOfWords(builder: Builder, words: Value): Value {
  const { type } = words;
  const sparse = builder.binary('and', words, builder.not(withConstant(builder, 'lshr', words, 1)));
  const converted = builder.bitcast(builder.convert('sitofp', sparse, typeOf('f32', type.lanes)), type);
  const zeros = builder.binary('sub', integer(type, 127 + 31), withConstant(builder, 'lshr', converted, 23));
  // Zero has the exponent 0, and the sign of a negative word makes the difference negative.
  return withConstant(builder, 'smin', withConstant(builder, 'smax', zeros, 0), 32);
}

export function expandCompare(builder: Builder, { op, operands }: InstructionOf<'compare'>): Value | undefined {
  const { bits, lanes } = operands[0].type;
  if (lanes === 1 && bits < 32 && (op === 'slt' || op === 'sle')) {
    const [left, right] = operands.map((operand) => resizeTo(builder, operand, 32, true));
    return builder.compare(op, left, right);
  }
  if (lanes > 1 && bits === 64 && (op === 'ult' || op === 'ule')) {
    const [left, right] = operands.map((operand) => withConstant(builder, 'xor', operand, ~largestSigned(64)));
    return builder.compare(op === 'ult' ? 'slt' : 'sle', left, right);
  }
  return undefined;
}
