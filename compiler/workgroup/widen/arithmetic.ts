// Widens the instructions that compute a value from their operands and nothing else.
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { int32, integer, zero } from '../../ir/constants.ts';
import type { Instruction, InstructionOf, Value } from '../../ir/nodes.ts';
import { I32, range } from '../../ir/types.ts';
import { type Lanes, type Wide, varying } from './lanes.ts';

export function widenArithmetic(lanes: Lanes, instruction: Instruction, operands: Wide[], shape: Shape): Wide {
  if (shape === 'varying') return varying(onAllLanes(lanes, instruction, operands));
  const value = lanes.builder.append(
    instruction,
    instruction.type,
    operands.map((operand) => operand.value),
  );
  return shape === 'stepped' ? { shape, value, stride: strideOf(lanes, instruction, operands) } : { shape, value };
}

/** Mirrors the rules of `exactShape`. */
function strideOf(lanes: Lanes, instruction: Instruction, operands: Wide[]): Value {
  const { builder } = lanes;
  const [left, right, third] = operands;
  if (instruction.kind === 'select') return builder.select(left.value, lanes.stride(right), lanes.stride(third));
  if (instruction.kind === 'binary' && instruction.op === 'xor') {
    return builder.binary('sub', zero(instruction.type), lanes.stride(left));
  }
  const scales = instruction.kind === 'binary' && (instruction.op === 'mul' || instruction.op === 'shl');
  const terms = operands.map((operand) =>
    scales && operand.shape === UNIFORM ? operand.value : lanes.stride(operand),
  );
  return builder.append(instruction, instruction.type, terms);
}

function onAllLanes(lanes: Lanes, instruction: Instruction, operands: Wide[]): Value {
  if (instruction.kind === 'shuffle') return widenShuffle(lanes, instruction, operands);
  if (instruction.kind === 'reduce') return widenReduce(lanes, instruction, operands[0]);
  if (instruction.kind === 'select' && instruction.operands[0].type.lanes === 1) {
    const [condition] = operands;
    const [ifTrue, ifFalse] = operands.slice(1).map((operand) => lanes.vector(operand));
    if (condition.shape === UNIFORM) return lanes.builder.select(condition.value, ifTrue, ifFalse);
    return lanes.blend(condition.value, ifTrue, ifFalse);
  }
  const vectors = operands.map((operand) => lanes.vector(operand));
  return lanes.builder.append(instruction, lanes.wideType(instruction.type), vectors);
}

function widenShuffle(lanes: Lanes, shuffle: InstructionOf<'shuffle'>, operands: Wide[]): Value {
  const sources = operands.map((operand) => (operand.shape === UNIFORM ? operand.value : lanes.vector(operand)));
  /** For each lane that the original picks from: where the first work-item's copy is, and how far the next. */
  const places: { start: number; step: number }[] = [];
  let start = 0;
  shuffle.operands.forEach(({ type }, index) => {
    const step = operands[index].shape === UNIFORM ? 0 : type.lanes;
    for (const lane of range(type.lanes)) places.push({ start: start + lane, step });
    start += sources[index].type.lanes;
  });
  const picks = range(lanes.width).flatMap((item) =>
    shuffle.picks.map((pick) => places[pick].start + item * places[pick].step),
  );
  return lanes.builder.shuffle(sources, picks);
}

function widenReduce(lanes: Lanes, reduce: InstructionOf<'reduce'>, mask: Wide): Value {
  const { builder, width } = lanes;
  const count = reduce.operands[0].type.lanes;
  const type = lanes.wideType(I32);
  return range(count)
    .map((lane) => {
      const component = builder.shuffle(
        [mask.value],
        range(width).map((item) => item * count + lane),
      );
      return reduce.op === 'bitmask' ? builder.select(component, integer(type, 2 ** lane), zero(type)) : component;
    })
    .reduce((left, right) => builder.binary(reduce.op === 'all' ? 'and' : 'or', left, right));
}

export function laneQuery(lanes: Lanes, query: InstructionOf<'query'>, shape: Shape): Wide {
  return { shape, value: int32(query.name === 'lane_count' ? lanes.width : 0) };
}
