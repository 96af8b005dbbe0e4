// Short ways to write the steps that many expansions share.
import type { Builder } from '../../ir/builder.ts';
import { constant, integer, patternOf } from '../../ir/constants.ts';
import type { Instruction, Value } from '../../ir/nodes.ts';
import type { BinaryOp } from '../../ir/opcodes.ts';
import { integerType, scalarOf } from '../../ir/types.ts';

/** A binary operation with the same constant in every lane of its second operand. */
export function withConstant(builder: Builder, op: BinaryOp, left: Value, right: number | bigint): Value {
  return builder.binary(op, left, integer(left.type, right));
}

/** The largest signed integer of a width. Its complement is the smallest, which is also the sign bit. */
export function largestSigned(bits: number): bigint {
  return (1n << BigInt(bits - 1)) - 1n;
}

/** Whether all the lanes of a value are plainly the same. */
export function isUniform(value: Value): boolean {
  if (value.kind === 'shuffle') return value.picks.every((pick) => pick === value.picks[0]);
  return value.type.lanes === 1 || patternOf(value) !== undefined;
}

export function negate(builder: Builder, value: Value): Value {
  return builder.binary('sub', integer(value.type, 0), value);
}

/** All ones in the negative lanes. */
export function signsOf(builder: Builder, value: Value): Value {
  return withConstant(builder, 'ashr', value, value.type.bits - 1);
}

export function resizeTo(builder: Builder, value: Value, bits: number, signed: boolean): Value {
  const type = integerType(bits, value.type.lanes);
  if (value.kind !== 'constant') return builder.resize(value, type, signed);
  return constant(type, signed ? value.lanes.map((lane) => BigInt.asIntN(value.type.bits, lane)) : value.lanes);
}

/** The last resort: the same operation on each lane in turn. */
export function laneByLane(builder: Builder, instruction: Instruction): Value {
  const { type, operands } = instruction;
  const laneOf = (operand: Value, lane: number): Value =>
    operand.kind === 'constant' ? integer(scalarOf(operand.type), operand.lanes[lane]) : builder.extract(operand, lane);
  const results = Array.from({ length: type.lanes }, (_, lane) => {
    const scalars = operands.map((operand) => laneOf(operand, lane));
    return builder.append(instruction, scalarOf(type), scalars);
  });
  return builder.join(results);
}
