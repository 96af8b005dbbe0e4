// Widens an instruction whose shape is a bet: its result, and the scalar tests that must hold for that to be right.
import { magnitude } from '../../analysis/uniformity/likely.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { boolean, integer, zero } from '../../ir/constants.ts';
import { type Instruction, type Value, operationName } from '../../ir/nodes.ts';
import { DIVISIONS } from '../../ir/opcodes.ts';
import { widenArithmetic } from './arithmetic.ts';
import { type Lanes, type Wide, uniform } from './lanes.ts';

interface Bet {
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
  const order = SIGNED_OPS.has(op) ? 'slt' : 'ult';
  const moving = operands.filter((operand) => operand.shape !== UNIFORM);
  const unwrapped = moving.flatMap((operand) => staysUnwrapped(lanes, operand, order));
  const bound = operands.find((operand) => operand.shape === UNIFORM)?.value;
  if (/^[su](min|max)$/.test(op) && operands[0].shape !== operands[1].shape) {
    // One operand wins in all lanes, so what follows works on that itself.
    const [winner, loser] = operands[0].shape === shape ? operands : operands.toReversed();
    const [low, high] = op.endsWith('min') ? [winner, loser] : [loser, winner];
    const isOrdered = (item: number): Value =>
      builder.not(builder.compare(order, lanes.item(high, item), lanes.item(low, item)));
    const closest =
      typeof low.shape === 'bigint' && typeof high.shape === 'bigint' ? [low.shape > high.shape ? last : 0] : [0, last];
    return { result: winner, conditions: [...unwrapped, ...closest.map(isOrdered)] };
  }

  const result = widenArithmetic(lanes, instruction, operands, shape);
  if (bound && instruction.kind === 'compare' && typeof moving[0].shape === 'bigint') {
    // The answer changes just above the bound, or just below it.
    const isBelow = op.endsWith('lt') === (moving[0] === operands[0]);
    const lastBeforeChange = builder.binary('add', bound, integer(bound.type, isBelow ? -1 : 0));
    const distance = builder.binary('sub', lastBeforeChange, lanes.item(moving[0], moving[0].shape > 0n ? 0 : last));
    const span = integer(bound.type, magnitude(moving[0].shape) * BigInt(last));
    return { result, conditions: [...unwrapped, builder.compare('ule', span, distance)] };
  }
  const finals = operands.map((operand) => lanes.item(operand, last));
  const isExact = op.endsWith('div') && shape !== UNIFORM;
  if (DIVISIONS.has(op) && !isExact && BigInt(operands[0].shape) > 0n) {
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

function staysUnwrapped(lanes: Lanes, operand: Wide, order: 'slt' | 'ult'): Value[] {
  const { builder, width } = lanes;
  const { shape, value } = operand;
  const { type } = value;
  const least = order === 'slt' ? -(1n << BigInt(type.bits - 1)) : 0n;
  if (typeof shape === 'bigint') {
    // The first value at which the last lane would wrap.
    const limit = integer(type, least - shape * BigInt(width - 1) - (shape < 0n ? 1n : 0n));
    return [shape > 0n ? builder.compare(order, value, limit) : builder.compare(order, limit, value)];
  }
  const stride = lanes.stride(operand);
  const most = (1n << BigInt(type.bits - 2)) / BigInt(width);
  const isSmall = builder.compare('ult', builder.binary('add', stride, integer(type, most)), integer(type, 2n * most));
  const falls = builder.compare(order, lanes.item(operand, width - 1), value);
  return [isSmall, builder.not(builder.binary('xor', falls, builder.compare('slt', stride, zero(type))))];
}

/** Whether the side that gains on the other is too far behind to reach it within the step. */
function differsThroughout(lanes: Lanes, [left, right]: readonly Wide[]): Value {
  const { builder } = lanes;
  const gain = BigInt(left.shape) - BigInt(right.shape);
  const [behind, ahead] = gain > 0n ? [left, right] : [right, left];
  const reach = integer(left.value.type, magnitude(gain) * BigInt(lanes.width - 1));
  return builder.compare('ult', reach, builder.binary('sub', ahead.value, behind.value));
}
