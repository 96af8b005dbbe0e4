// Widens an instruction whose shape is a bet: its result, and the scalar tests that must hold for that to be right.
import { magnitude } from '../../analysis/uniformity/likely.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { boolean, integer, zero } from '../../ir/constants.ts';
import { type Instruction, type Value, operationName } from '../../ir/nodes.ts';
import { DIVISIONS } from '../../ir/opcodes.ts';
import { widenArithmetic } from './arithmetic.ts';
import { type Lanes, type Wide, uniform } from './lanes.ts';

export interface Bet {
  readonly result: Wide;
  readonly conditions: readonly Value[];
}

const SIGNED_OPS: ReadonlySet<string> = new Set(['slt', 'sle', 'smin', 'smax', 'sdiv', 'srem', 'ashr', 'sext', 'abs']);

/** See `likelyStride` for why the first and last lanes settle it. */
export function widenBet(lanes: Lanes, instruction: Instruction, operands: Wide[], shape: Shape): Bet {
  const { builder } = lanes;
  const op = operationName(instruction);
  if (op === 'eq' || op === 'ne') {
    return { result: uniform(boolean(op === 'ne')), conditions: [differsThroughout(lanes, operands)] };
  }

  const last = lanes.width - 1;
  const result = widenArithmetic(lanes, instruction, operands, shape);
  const finals = operands.map((operand) => lanes.item(operand, last));
  const order = SIGNED_OPS.has(op) ? 'slt' : 'ult';
  const unwrapped = operands.flatMap((operand, index) => {
    if (operand.shape === UNIFORM) return [];
    const ends = [operand.value, finals[index]];
    const [low, high] = BigInt(operand.shape) > 0n ? ends : ends.reverse();
    return builder.compare(order, low, high);
  });
  if (DIVISIONS.has(op) && BigInt(operands[0].shape) > 0n) {
    // The last lane has the first one's quotient if its remainder stays below the divisor, which spares a division.
    const [{ value: first }, { value: divisor }] = operands;
    const isQuotient = shape === UNIFORM;
    const multiple = isQuotient
      ? builder.binary('mul', result.value, divisor)
      : builder.binary('sub', first, result.value);
    const staysBelow = builder.compare(order, builder.binary('sub', finals[0], multiple), divisor);
    return {
      result,
      conditions: [...unwrapped, builder.compare(order === 'slt' ? 'sle' : 'ule', zero(first.type), first), staysBelow],
    };
  }
  const final = builder.append(instruction, instruction.type, finals);
  const agrees =
    instruction.kind === 'compare'
      ? builder.not(builder.binary('xor', final, result.value))
      : builder.compare('eq', final, lanes.item(result, last));
  return { result, conditions: [...unwrapped, agrees] };
}

/** Whether the side that gains on the other is too far behind to reach it within the step. */
function differsThroughout(lanes: Lanes, [left, right]: readonly Wide[]): Value {
  const { builder } = lanes;
  const gain = BigInt(left.shape) - BigInt(right.shape);
  const [behind, ahead] = gain > 0n ? [left, right] : [right, left];
  const reach = integer(left.value.type, magnitude(gain) * BigInt(lanes.width - 1));
  return builder.compare('ult', reach, builder.binary('sub', ahead.value, behind.value));
}
