// The IR's shuffle: each part of the result is put together from lanes of vectors, constants and scalars.
import type { Instruction, InstructionOf, Value } from '../../ir/nodes.ts';
import { type Type, integerType, range } from '../../ir/types.ts';
import { type Graph, type Node, constantBits } from '../graph.ts';
import { extractLane, laneOf, originOf, replaceLane, splat, splatLane } from './lanes.ts';
import { PART_BITS, PART_BYTES, heldAs, inParts, integerShape, vectorConstant } from './parts.ts';
import { type Lane, permute } from './permute.ts';
import type { Values } from './values.ts';

/** A lane of a vector, a scalar, or the bits of a constant. */
type Source = Lane | Node | bigint;

function isLane(source: Source): source is Lane {
  return typeof source === 'object' && 'index' in source;
}

interface Picked {
  readonly operand: Value;
  readonly lane: number;
}

export function lanesOf(operand: Value): Picked[] {
  const lanes: Picked[] = [];
  for (let lane = 0; lane < operand.type.lanes; lane++) lanes.push({ operand, lane });
  return lanes;
}

/**
 * Where each lane of a shuffle comes from. Equal picks give the same object.
 * Triples are traced one shuffle further, because packing them end to end is more work than transposing them.
 */
export function pickedLanes({ operands, picks }: InstructionOf<'shuffle'>): Picked[] {
  const traced = (operand: Value): Picked[] => {
    const packsTriples = operand.kind === 'shuffle' && (picks.length === 3 || operand.operands.every(isTriple));
    return packsTriples ? pick(operand.operands.flatMap(lanesOf), operand.picks) : lanesOf(operand);
  };
  return pick(operands.length === 1 ? traced(operands[0]) : operands.flatMap(traced), picks);
}

function isTriple({ type }: Value): boolean {
  return type.lanes === 3;
}

function pick(row: readonly Picked[], picks: readonly number[]): Picked[] {
  return picks.map((index) => row[index]);
}

export function selectShuffle(values: Values, instruction: InstructionOf<'shuffle'>): Node[] {
  const { graph } = values;
  const { type } = instruction;
  const picks = pickedLanes(instruction);
  if (type.lanes === 1) return [selectExtract(values, picks[0])];

  const held = heldAs(type, values.maskBits(instruction));
  const isMask = held !== type;
  const sourceOf = ({ operand, lane }: Picked): Source => {
    if (operand.kind === 'constant') return isMask ? -operand.lanes[lane] : operand.lanes[lane];
    if (operand.type.lanes > 1) return laneOf(values.parts(operand, held.bits), held.bits, lane);
    const scalar = isMask ? laneOfTruth(graph, values.scalar(operand), held.bits) : values.scalar(operand);
    return constantBits(scalar) ?? originOf(scalar, held) ?? scalar;
  };
  return inParts(picks, held.bits).map((part) => {
    const isSplat = part.every((picked) => picked === part[0]);
    return isSplat ? splatSource(graph, held, sourceOf(part[0])) : assemble(graph, held, part.map(sourceOf));
  });
}

function selectExtract(values: Values, { operand: vector, lane }: Picked): Node {
  const { graph } = values;
  const { type } = vector;
  if (type.lanes === 1) return values.scalar(vector);
  if (type.bits > 1) return extractLane(graph, type, laneOf(values.parts(vector), type.bits, lane));
  // The lanes of a mask are mostly asked for together, and one bitmask then serves them all.
  const bits = values.maskBits(vector);
  const { node, index } = laneOf(values.parts(vector, bits), bits, lane);
  const bitmask = graph.i32(`${integerShape(bits)}.bitmask`, node);
  return graph.i32('i32.and', graph.i32('i32.shr_u', bitmask, graph.int32(index)), graph.int32(1));
}

/** An `i1` as the lane of a mask. */
function laneOfTruth(graph: Graph, truth: Node, bits: number): Node {
  const negated = graph.i32('i32.sub', graph.int32(0), truth);
  if (bits === 64) return graph.pure('i64.extend_s', 'i64', [negated]);
  return bits === 32 ? negated : graph.i32('i32.and', negated, graph.int32(2 ** bits - 1));
}

/** An `i1` as a mask for lanes of any width. */
export function splatTruth(graph: Graph, truth: Node): Node {
  return splat(graph, integerType(32), laneOfTruth(graph, truth, 32));
}

function splatSource(graph: Graph, type: Type, source: Source): Node {
  if (typeof source === 'bigint') return vectorConstant(graph, type.bits, [source]);
  return isLane(source) ? splatLane(graph, type, source) : splat(graph, type, source);
}

function assemble(graph: Graph, type: Type, sources: readonly Source[]): Node {
  // Constants, and scalars that stand in several lanes, become vectors to pick from. Other scalars are inserted.
  const patterns = sources.map((source) => (typeof source === 'bigint' ? source : 0n));
  const row = Array.from({ length: PART_BITS / type.bits }, (_, index): Lane | undefined => {
    const source = sources.at(index);
    if (source === undefined || isLane(source)) return source;
    if (typeof source === 'bigint') return { node: vectorConstant(graph, type.bits, patterns), index };
    const repeats = sources.indexOf(source) !== sources.lastIndexOf(source);
    return repeats ? { node: splat(graph, type, source), index } : undefined;
  });
  let vector = row.some(Boolean) ? permute(graph, row) : undefined;
  for (const [index, source] of sources.entries()) {
    if (row[index] || typeof source === 'bigint' || isLane(source)) continue;
    vector = vector ? replaceLane(graph, type, vector, index, source) : splat(graph, type, source);
  }
  return vector ?? graph.constant('v128', 0n);
}

/** A swizzle picks bytes, so each index becomes the numbers of the bytes of its lane. */
export function selectLookup(values: Values, { type, operands: [table, indices] }: Instruction): Node[] {
  const { graph } = values;
  const size = type.bits / 8;
  const bytes = (byte: (position: number) => number): Node =>
    vectorConstant(
      graph,
      8,
      range(PART_BYTES).map((at) => BigInt(byte(at))),
    );
  const tables = values.parts(table);
  return values.parts(indices).map((part, index) => {
    let picks = graph.vector('v128.and', part, vectorConstant(graph, type.bits, [BigInt(PART_BYTES / size - 1)]));
    if (size > 1) {
      // A product copies the index into each byte of a word. A wider lane first gets it in both its words.
      const words =
        size > 4
          ? permute(
              graph,
              [0, 0, 2, 2].map((word) => ({ node: picks, index: word })),
            )
          : picks;
      const scaled = graph.vector(
        `${integerShape(Math.min(type.bits, 32))}.mul`,
        words,
        bytes(() => size),
      );
      picks = graph.vector(
        'v128.or',
        scaled,
        bytes((at) => at % size),
      );
    }
    return graph.vector('i8x16.lookup', tables[index], picks);
  });
}
