// Conversions and bitcasts that WebAssembly has instructions for. Lanes change their width one doubling at a time.
import { fitsSigned, fitsUnsigned, isNonNegative } from '../../analysis/ranges.ts';
import { patternOf, signedOf } from '../../ir/constants.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import type { Type } from '../../ir/types.ts';
import type { Graph, Node } from '../graph.ts';
import { extractLane, laneOf, reloaded, splat } from './lanes.ts';
import {
  PART_BITS,
  fromHalves,
  inPairs,
  inParts,
  integerShape,
  partCount,
  scalarType,
  vectorConstant,
} from './parts.ts';
import { type Lane, alternateWords, permute, permuteWithZeros, sourcesOf } from './permute.ts';
import { lanesOf, pickedLanes } from './shuffles.ts';
import type { Values } from './values.ts';

export function selectConvert(values: Values, instruction: InstructionOf<'convert'>): readonly Node[] {
  const { graph } = values;
  const { op, type, operands } = instruction;
  const [operand] = operands;
  if (type.lanes === 1) return [convertScalar(graph, instruction, values.scalar(operand))];
  if (op === 'trunc') return truncate(values, operand, type.bits);
  const parts = values.parts(operand, type.bits);
  if (operand.type.bits === 1) {
    // On x64 a negation takes two instructions, and `abs` one if the lanes are not long.
    const toOne = type.bits === 64 ? 'i64x2.neg' : `${integerShape(type.bits)}.abs`;
    return op === 'sext' ? parts : parts.map((part) => graph.vector(toOne, part));
  }
  const sign = signOf(instruction);
  const spread = op === 'zext' && spreadWithZeros(values, operand, type.bits);
  if (spread) return spread;
  if (op === 'sext' || op === 'zext') return extend(graph, parts, operand.type, type.bits, sign);

  if (type.bits === operand.type.bits) {
    const name = type.isFloat
      ? `f32x4.convert_i32x4_${sign}`
      : `i32x4.trunc_${instruction.fastMath ? 'any' : 'sat'}_f32x4_${sign}`;
    return parts.map((part) => graph.vector(name, part));
  }
  if (type.bits === 64) {
    const name = op === 'fconvert' ? 'f64x2.promote_low_f32x4' : `f64x2.convert_low_i32x4_${sign}`;
    return fromHalves(partCount(type.lanes, 64), (source, high) =>
      graph.vector(name, permute(graph, [{ node: parts[source], index: high ? 1 : 0 }, undefined])),
    );
  }
  const name = op === 'fconvert' ? 'f32x4.demote_f64x2_zero' : `i32x4.trunc_sat_f64x2_${sign}_zero`;
  const halves = parts.map((part) => graph.vector(name, part));
  if (halves.length === 1) return halves;
  return inPairs(halves, (low, high) =>
    permute(
      graph,
      [low, high].map((node) => ({ node, index: 0 })),
    ),
  );
}

/** x64 converts signed integers to floats in one instruction, and unsigned ones in up to eight. */
function signOf({ op, operands }: InstructionOf<'convert'>): 's' | 'u' {
  if (op === 'uitofp') return isNonNegative(operands[0]) ? 's' : 'u';
  return op === 'zext' || op === 'fptoui' ? 'u' : 's';
}

function convertScalar(graph: Graph, instruction: InstructionOf<'convert'>, node: Node): Node {
  const { type, operands } = instruction;
  const from = operands[0].type;
  const apply = (op: string): Node => graph.pure(`${scalarType(type)}.${op}`, scalarType(type), [node]);
  switch (instruction.op) {
    case 'trunc':
      if (from.bits === 64) node = apply('wrap');
      return type.bits < 32 && fitsUnsigned(operands[0], type.bits) ? node : cut(graph, node, type);
    case 'zext':
      return type.bits === 64 ? apply('extend_u') : node;
    case 'sext':
      if (from.bits === 1) node = graph.i32('i32.sub', graph.int32(0), node);
      else if (from.bits < 32) {
        const loaded = reloaded(graph, node, `i32.load${from.bits}_s`, 'i32', 0, from.bits / 8);
        node = loaded ?? graph.i32(`i32.extend${from.bits}_s`, node);
      }
      return type.bits === 64 ? apply('extend_s') : cut(graph, node, type);
    case 'fconvert':
      return apply(type.bits === 64 ? 'promote' : 'demote');
    case 'sitofp':
    case 'uitofp':
      return apply(`convert_${signOf(instruction)}.${from.element}`);
    case 'fptosi':
    case 'fptoui':
      return apply(`trunc_${signOf(instruction)}_sat.${from.element}`);
  }
}

/** Clears the bits of an `i32` that a narrower type does not have. */
function cut(graph: Graph, node: Node, { bits }: Type): Node {
  return bits < 32 ? graph.i32('i32.and', node, graph.int32(2 ** bits - 1)) : node;
}

function extend(graph: Graph, parts: readonly Node[], from: Type, to: number, sign: 's' | 'u'): readonly Node[] {
  for (let { bits } = from; bits < to; bits *= 2) {
    const load = `v128.load${bits}x${64 / bits}_${sign}`;
    parts = fromHalves(partCount(from.lanes, 2 * bits), (source, high) => {
      const part = parts[source];
      const op = `${integerShape(2 * bits)}.extend_${high ? 'high' : 'low'}_${integerShape(bits)}_${sign}`;
      return reloaded(graph, part, load, 'v128', high ? 8 : 0, 8) ?? graph.vector(op, part);
    });
  }
  return parts;
}

/**
 * A zero extension in one step: that saves doublings, or a shuffle before them, as when pixels are taken apart.
 * It does not pay if a part of the result would draw on more than two others.
 */
function spreadWithZeros(values: Values, operand: Value, to: number): Node[] | undefined {
  const { bits } = operand.type;
  const isShuffle = operand.kind === 'shuffle';
  if (!isShuffle && to === 2 * bits) return undefined;
  const picks = isShuffle ? pickedLanes(operand) : lanesOf(operand);
  if (picks.some((picked) => picked.operand.type.lanes === 1)) return undefined;
  const rows = inParts(picks, to).map((group) => {
    const row = new Array<Lane | undefined>(PART_BITS / bits).fill(undefined);
    group.forEach(({ operand, lane }, index) => (row[(index * to) / bits] = laneOf(values.parts(operand), bits, lane)));
    return row;
  });
  return rows.every((row) => sourcesOf(row).length <= 2)
    ? rows.map((row) => permuteWithZeros(values.graph, row))
    : undefined;
}

/** The low `to` bits of each lane of a vector. */
export function truncate(values: Values, value: Value, to: number): readonly Node[] {
  const { graph } = values;
  const { lanes } = value.type;
  const from = Math.min(value.type.bits, 32);
  if (to === 32) return lowWords(values, value);
  const words = (of: Value): readonly Node[] => (of.type.bits === 64 ? lowWords(values, of) : values.parts(of));

  const isSigned = !fitsUnsigned(value, to) && fitsSigned(value, to);
  const fits = isSigned || fitsUnsigned(value, to);
  let parts = words(fits && value.type.bits < 64 ? withoutClamp(value, to, isSigned) : value);
  if (!fits && parts.length === 1) {
    const lane = (index: number): number => (index * from) / to;
    const row = Array.from({ length: PART_BITS / to }, (_, index) =>
      index < lanes ? laneOf(parts, to, lane(index)) : undefined,
    );
    return [permute(graph, row)];
  }
  if (!fits) {
    const lowBits = vectorConstant(graph, from, [(1n << BigInt(to)) - 1n]);
    parts = parts.map((part) => graph.vector('v128.and', part, lowBits));
  }
  // The narrowing instructions read their operands as signed, so only the last step may be unsigned.
  for (let bits = from; bits > to; bits /= 2) {
    const sign = bits / 2 > to || isSigned ? 's' : 'u';
    const op = `${integerShape(bits / 2)}.narrow_${integerShape(bits)}_${sign}`;
    parts = inPairs(parts, (low, high) => graph.vector(op, low, high));
  }
  return parts;
}

function lowWords(values: Values, value: Value): readonly Node[] {
  if (value.kind === 'convert' && value.operands[0].type.element === 'i32') return values.parts(value.operands[0]);
  const isShift = value.kind === 'binary' && (value.op === 'lshr' || value.op === 'ashr');
  const takesHigh = isShift && patternOf(value.operands[1]) === 32n;
  const parts = values.parts(takesHigh ? value.operands[0] : value);
  return inPairs(parts, (low, high) => alternateWords(values.graph, low, high, takesHigh ? 1 : 0));
}

/** Strips the steps of a clamp that saturating to `bits` repeats. */
function withoutClamp(value: Value, bits: number, isSigned: boolean): Value {
  const low = isSigned ? -(1n << BigInt(bits - 1)) : 0n;
  const high = low + (1n << BigInt(bits)) - 1n;
  while (value.kind === 'binary') {
    const [inner, limit] = value.operands[0].kind === 'constant' ? value.operands.toReversed() : value.operands;
    const isMinimum = value.op === 'smin' || (value.op === 'umin' && isNonNegative(inner));
    if (!(isMinimum || value.op === 'smax') || signedOf(limit) !== (isMinimum ? high : low)) break;
    value = inner;
  }
  return value;
}

export function selectBitcast(
  values: Values,
  { type, operands: [operand] }: InstructionOf<'bitcast'>,
): readonly Node[] {
  const { graph } = values;
  const parts = values.parts(operand);
  const from = operand.type;
  if (from === type || (from.lanes > 1 && type.lanes > 1)) return parts;
  if (type.lanes > 1) return [splat(graph, from, parts[0])];
  if (from.lanes > 1) return [extractLane(graph, type, { node: parts[0], index: 0 })];
  const loaded = reloaded(graph, parts[0], `${type.element}.load`, scalarType(type), 0, type.bits / 8);
  return [loaded ?? graph.pure(`${type.element}.reinterpret`, scalarType(type), [parts[0]])];
}
