// Dot products of bytes. The even and the odd bytes are each widened where they lie, to the halves of their word, and
// WebAssembly has the dot product of those.
import type { InstructionOf } from '../../ir/nodes.ts';
import type { Graph, Node } from '../graph.ts';
import { extractLane, splat } from './lanes.ts';
import { vectorConstant } from './parts.ts';
import type { Values } from './values.ts';

function widenBytes(graph: Graph, part: Node, signed: boolean): [even: Node, odd: Node] {
  const shift = (op: string, operand: Node): Node => graph.vector(`i16x8.${op}`, operand, graph.int32(8));
  if (signed) return [shift('shr_s', shift('shl', part)), shift('shr_s', part)];
  return [graph.vector('v128.and', part, vectorConstant(graph, 16, [0xffn])), shift('shr_u', part)];
}

export function selectDot(values: Values, { op, type, operands }: InstructionOf<'binary'>): Node[] {
  const { graph } = values;
  const isScalar = type.lanes === 1;
  const [lefts, rights] = operands.map((operand) =>
    isScalar ? [splat(graph, type, values.scalar(operand))] : values.parts(operand),
  );
  return lefts.map((left, index) => {
    const others = widenBytes(graph, rights[index], op === 'sdot');
    const sums = widenBytes(graph, left, op !== 'udot').map((halves, parity) =>
      graph.vector('i32x4.dot_i16x8_s', halves, others[parity]),
    );
    const node = graph.vector('i32x4.add', ...sums);
    return isScalar ? extractLane(graph, type, { node, index: 0 }) : node;
  });
}
