// Arithmetic, comparisons and selections that WebAssembly has instructions for. `expand` has rewritten the others.
import { productFits } from '../../analysis/costs.ts';
import { patternOf } from '../../ir/constants.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import type { BinaryOp, CompareOp, UnaryOp } from '../../ir/opcodes.ts';
import { type Type, scalarOf } from '../../ir/types.ts';
import { type Graph, type Node, constantBits } from '../graph.ts';
import { truncate } from './conversions.ts';
import { selectDot } from './dot.ts';
import { extractLane, originOf, splat } from './lanes.ts';
import { and, blend, or, xor } from './logic.ts';
import { fromHalves, heldAs, lanePrefix, partCount, scalarType, vectorConstant } from './parts.ts';
import { splatTruth } from './shuffles.ts';
import type { Values } from './values.ts';

/** The instructions whose names differ from the IR's. */
const NAMES: Partial<Record<BinaryOp | UnaryOp | CompareOp, string>> = {
  sdiv: 'div_s',
  udiv: 'div_u',
  srem: 'rem_s',
  urem: 'rem_u',
  lshr: 'shr_u',
  ashr: 'shr_s',
  smin: 'min_s',
  smax: 'max_s',
  umin: 'min_u',
  umax: 'max_u',
  saddsat: 'add_saturate_s',
  uaddsat: 'add_saturate_u',
  ssubsat: 'sub_saturate_s',
  usubsat: 'sub_saturate_u',
  fadd: 'add',
  fsub: 'sub',
  fmul: 'mul',
  fdiv: 'div',
  popcount: 'popcnt',
  fneg: 'neg',
  fabs: 'abs',
  ftrunc: 'trunc',
  slt: 'lt_s',
  sle: 'le_s',
  ult: 'lt_u',
  ule: 'le_u',
  feq: 'eq',
  fne: 'ne',
  flt: 'lt',
  fle: 'le',
};

const LOGIC: Partial<Record<BinaryOp, typeof and>> = { and, or, xor };

function instructionName(op: BinaryOp | UnaryOp | CompareOp, type: Type): string {
  return `${type.lanes === 1 ? scalarType(type) : lanePrefix(type)}.${NAMES[op] ?? op}`;
}

export function selectBinary(values: Values, instruction: InstructionOf<'binary'>): readonly Node[] {
  const { graph } = values;
  const { op, type, operands } = instruction;
  if (op === 'sdot' || op === 'udot' || op === 'sudot') return selectDot(values, instruction);
  if (type.lanes === 1) return [scalarBinary(graph, op, type, values.scalar(operands[0]), values.scalar(operands[1]))];
  const name = instructionName(op, type);
  if (op === 'shl' || op === 'lshr' || op === 'ashr') {
    const count = shiftCount(values, operands[1]);
    return values.parts(operands[0]).map((part) => graph.vector(name, part, count));
  }
  const product = op === 'mul' && type.bits === 64 && wideningProduct(values, operands);
  if (product) return product;

  const maskBits = values.maskBits(instruction);
  const rights = values.parts(operands[1], maskBits);
  const lefts = values.parts(operands[0], maskBits);
  return lefts.map((left, index) => LOGIC[op]?.(graph, left, rights[index]) ?? graph.vector(name, left, rights[index]));
}

function scalarBinary(graph: Graph, op: BinaryOp, type: Type, left: Node, right: Node): Node {
  if (op === 'xor' && type.bits === 1 && constantBits(right) === 1n) return graph.i32('i32.eqz', left);
  if (op !== 'pmin' && op !== 'pmax') return graph.pure(instructionName(op, type), scalarType(type), [left, right]);
  // These exist only for vectors, and a selection between floats would be a branch.
  const vectors = [left, right].map((scalar) => {
    const origin = originOf(scalar, type);
    return origin?.index === 0 ? origin.node : splat(graph, type, scalar);
  });
  return extractLane(graph, type, { node: graph.vector(`${lanePrefix(type)}.${op}`, ...vectors), index: 0 });
}

/** The count that all lanes share. */
function shiftCount(values: Values, counts: Value): Node {
  const { graph } = values;
  const pattern = patternOf(counts);
  if (pattern !== undefined) return graph.int32(Number(pattern % BigInt(counts.type.bits)));
  const count = extractLane(graph, scalarOf(counts.type), { node: values.parts(counts)[0], index: 0 });
  return counts.type.bits === 64 ? graph.i32('i32.wrap', count) : count;
}

/** A product of 64-bit lanes takes three multiplications, unless its factors fit 32 bits. */
function wideningProduct(values: Values, factors: readonly Value[]): Node[] | undefined {
  const sign = productFits(factors);
  if (!sign) return undefined;
  const [lefts, rights] = factors.map((factor) => truncate(values, factor, 32));
  return fromHalves(partCount(factors[0].type.lanes, 64), (index, high) => {
    const op = `i64x2.extmul_${high ? 'high' : 'low'}_i32x4_${sign}`;
    return values.graph.vector(op, lefts[index], rights[index]);
  });
}

export function selectUnary(values: Values, { op, type, operands }: InstructionOf<'unary'>): readonly Node[] {
  const { graph } = values;
  const name = instructionName(op, type);
  const parts = values.parts(operands[0]);
  if (type.lanes === 1) return [graph.pure(name, scalarType(type), [parts[0]])];
  if (op === 'popcount') return parts.map((part) => countBits(graph, part, type.bits));
  if (op !== 'fneg' && op !== 'fabs') return parts.map((part) => graph.vector(name, part));
  // For `neg` and `abs`, V8 would build the constant anew each time.
  const signBit = 1n << BigInt(type.bits - 1);
  const bits = vectorConstant(graph, type.bits, [op === 'fneg' ? signBit : ~signBit]);
  return parts.map((part) => graph.vector(op === 'fneg' ? 'v128.xor' : 'v128.and', part, bits));
}

function countBits(graph: Graph, part: Node, bits: number): Node {
  let counts = graph.vector('i8x16.popcnt', part);
  if (bits >= 16) counts = graph.vector('i16x8.extadd_pairwise_i8x16_u', counts);
  // The signed sum is one instruction on x64, and the unsigned one three.
  return bits === 32 ? graph.vector('i32x4.extadd_pairwise_i16x8_s', counts) : counts;
}

export function selectCompare(values: Values, { op, operands }: InstructionOf<'compare'>): readonly Node[] {
  const { graph } = values;
  const { type } = operands[0];
  const [lefts, rights] = operands.map((operand) => values.parts(operand));
  if (type.lanes === 1) return [graph.i32(instructionName(op, type), lefts[0], rights[0])];
  const name = instructionName(op, type);
  return lefts.map((left, index) => graph.vector(name, left, rights[index]));
}

export function selectSelect(values: Values, instruction: InstructionOf<'select'>): readonly Node[] {
  const { graph } = values;
  const { type, operands } = instruction;
  const { bits } = heldAs(type, values.maskBits(instruction));
  const [conditions, ifTrue, ifFalse] = operands.map((operand) => values.parts(operand, bits));
  if (type.lanes === 1) return [graph.pure('select', scalarType(type), [ifTrue[0], ifFalse[0], conditions[0]])];
  // The `select` instruction would be a branch for each part.
  const shared = operands[0].type.lanes === 1 ? splatTruth(graph, conditions[0]) : undefined;
  return ifTrue.map((part, index) => blend(graph, bits, shared ?? conditions[index], part, ifFalse[index]));
}
