// Arithmetic, comparisons and conversions. The IR has no `half`: the library converts it to `float` and back, and the
// second rounding does no harm, because `float` has more than twice the digits.
import { overloadSymbol } from '../check/builtins.ts';
import type { ArithmeticOperator, ComparisonOperator } from '../check/tree.ts';
import { DOUBLE, FLOAT, type NumberType, numberType } from '../check/types.ts';
import type { Builder } from '../ir/builder.ts';
import { integer, zero } from '../ir/constants.ts';
import type { Value } from '../ir/nodes.ts';
import type { BinaryOp, CompareOp } from '../ir/opcodes.ts';
import { type Element, type Type as IrType, byteSize, typeOf, withLanes } from '../ir/types.ts';
import { present } from './context.ts';
import { laneNumbers, valueType } from './representation.ts';

type Family = NumberType['family'];

const ARITHMETIC: Record<ArithmeticOperator, Partial<Record<Family, BinaryOp>>> = {
  '+': { signed: 'add', unsigned: 'add', float: 'fadd' },
  '-': { signed: 'sub', unsigned: 'sub', float: 'fsub' },
  '*': { signed: 'mul', unsigned: 'mul', float: 'fmul' },
  '/': { signed: 'sdiv', unsigned: 'udiv', float: 'fdiv' },
  '%': { signed: 'srem', unsigned: 'urem' },
  '&': { signed: 'and', unsigned: 'and' },
  '|': { signed: 'or', unsigned: 'or' },
  '^': { signed: 'xor', unsigned: 'xor' },
  '<<': { signed: 'shl', unsigned: 'shl' },
  '>>': { signed: 'ashr', unsigned: 'lshr' },
};

const COMPARISONS: Record<Exclude<ComparisonOperator, '>' | '>='>, Record<Family, CompareOp>> = {
  '==': { signed: 'eq', unsigned: 'eq', float: 'feq' },
  '!=': { signed: 'ne', unsigned: 'ne', float: 'fne' },
  '<': { signed: 'slt', unsigned: 'ult', float: 'flt' },
  '<=': { signed: 'sle', unsigned: 'ule', float: 'fle' },
};

const HALF_TO_FLOAT = overloadSymbol('__half_to_float', [numberType('ushort')]);
const FLOAT_TO_HALF = overloadSymbol('__float_to_half', [FLOAT]);
const DOUBLE_TO_HALF = overloadSymbol('__double_to_half', [DOUBLE]);
const HALF_SIGN_BIT = 0x8000;

function callOnLanes(builder: Builder, callee: string, result: Element, operand: Value): Value {
  const { lanes } = operand.type;
  return builder.append({ kind: lanes === 1 ? 'call' : 'map', callee }, typeOf(result, lanes), [operand]);
}

/** A value as the IR can compute with it. */
function widened(builder: Builder, type: NumberType, value: Value): Value {
  return type.scalar === 'half' ? callOnLanes(builder, HALF_TO_FLOAT, 'f32', value) : value;
}

function toHalf(builder: Builder, value: Value): Value {
  return callOnLanes(builder, value.type.bits === 64 ? DOUBLE_TO_HALF : FLOAT_TO_HALF, 'i16', value);
}

export function negate(builder: Builder, type: NumberType, value: Value): Value {
  if (type.scalar === 'half') return builder.binary('xor', value, integer(value.type, HALF_SIGN_BIT));
  return type.family === 'float' ? builder.unary('fneg', value) : builder.binary('sub', zero(value.type), value);
}

export function arithmetic(
  builder: Builder,
  operator: ArithmeticOperator,
  type: NumberType,
  left: Value,
  right: Value,
): Value {
  const op = present(ARITHMETIC[operator][type.family], `integers for '${operator}'`);
  const result = builder.binary(op, widened(builder, type, left), widened(builder, type, right));
  return type.scalar === 'half' ? toHalf(builder, result) : result;
}

export function compare(
  builder: Builder,
  operator: ComparisonOperator,
  type: NumberType,
  left: Value,
  right: Value,
): Value {
  if (operator === '>' || operator === '>=') return compare(builder, operator === '>' ? '<' : '<=', type, right, left);
  const op = COMPARISONS[operator][type.family];
  return builder.compare(op, widened(builder, type, left), widened(builder, type, right));
}

export function convert(builder: Builder, from: NumberType, to: NumberType, value: Value): Value {
  if (from === to) return value;
  const { lanes } = to;
  if (from.scalar === 'half') return convert(builder, numberType('float', lanes), to, widened(builder, from, value));
  if (to.scalar === 'half') {
    // An integer that `float` would round is too large for `half` anyway.
    const exact = from.family === 'float' ? value : convert(builder, from, numberType('float', lanes), value);
    return toHalf(builder, exact);
  }
  const type = valueType(to);
  const signed = from.family === 'signed' || (from.scalar === 'bool' && lanes > 1);
  const words = typeOf('i32', lanes);
  if (from.family === 'float') {
    if (to.family === 'float') return builder.convert('fconvert', value, type);
    // Values out of a narrow type's range wrap, as they do on other implementations.
    if (type.bits < 32) return builder.convert('trunc', builder.convert('fptosi', value, words), type);
    return builder.convert(to.family === 'signed' ? 'fptosi' : 'fptoui', value, type);
  }
  if (to.family !== 'float') return builder.resize(value, type, signed);
  // Every narrow integer is also a signed word, whose conversion is the faster.
  if (value.type.bits < 32) return builder.convert('sitofp', builder.resize(value, words, signed), type);
  return builder.convert(signed ? 'sitofp' : 'uitofp', value, type);
}

/** Three lanes count as four, of which the last holds anything. */
export function reinterpret(builder: Builder, value: Value, type: IrType): Value {
  if (byteSize(value.type) === byteSize(type)) return builder.bitcast(value, type);
  if (value.type.lanes === 3) return builder.bitcast(swizzle(builder, value, laneNumbers(4)), type);
  return builder.shuffle([builder.bitcast(value, withLanes(type, 4))], laneNumbers(3));
}

/** A lane past the end, which only three lanes have, reads as the last. */
export function swizzle(builder: Builder, value: Value, lanes: readonly number[]): Value {
  const picks = lanes.map((lane) => Math.min(lane, value.type.lanes - 1));
  const unchanged = picks.length === value.type.lanes && picks.every((pick, lane) => pick === lane);
  return unchanged ? value : builder.shuffle([value], picks);
}
