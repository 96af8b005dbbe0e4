// What instructions cost: the one table that inlining, unrolling, speculation, rematerialisation and widening read.
//
// Contract: the unit is one simple machine instruction on a scalar or a `v128`, as V8 compiles it for x64. A cost only
// ever chooses between ways that are all correct.
import { type Block, type Instruction, type InstructionOf, type Value, operationName } from '../ir/nodes.ts';
import { DIVISIONS } from '../ir/opcodes.ts';
import type { Type } from '../ir/types.ts';
import { fitsSigned, fitsUnsigned } from './ranges.ts';
import { type ShapeOf, UNIFORM } from './uniformity/shapes.ts';

/** The time on scalars, and on each `v128`. Operations that are absent take 1. */
const TIMES: Partial<Record<string, readonly [scalar: number, vector: number]>> = {
  fdiv: [8, 8],
  sqrt: [15, 15],
  sdiv: [10, 20],
  udiv: [10, 20],
  srem: [10, 22],
  urem: [10, 22],
  smulhi: [4, 6],
  umulhi: [4, 6],
  sdot: [12, 9],
  udot: [10, 7],
  sudot: [11, 8],
  rotl: [1, 3],
  clz: [1, 8],
  ctz: [1, 8],
  popcount: [1, 8],
  copysign: [3, 3],
  fptosi: [3, 6],
  fptoui: [3, 12],
  uitofp: [2, 6],
  ult: [1, 3],
  ule: [1, 2],
  select: [1, 1.5],
  lookup: [4, 4],
  exchange: [2, 2],
  ballot: [3, 3],
  combine: [5, 5],
  call: [40, 40],
  map: [40, 40],
};

const SIMPLE = [1, 1] as const;

/** Taking a lane out of a vector, or putting one in. */
export const LANE_MOVE = 1.5;

/** From this time on, an operation is worth some trouble to avoid. */
const COSTLY = 4;

/** What wasm SIMD lacks for 64-bit lanes. */
const SCALAR_IF_LONG: ReadonlySet<string> = new Set([
  ...['sdiv', 'udiv', 'srem', 'urem'],
  ...['clz', 'ctz', 'sitofp', 'uitofp', 'fptosi', 'fptoui'],
]);

/** The time on each `v128` of 64-bit lanes, where that differs. */
const LONG_TIMES: Partial<Record<string, number>> = {
  mul: 8,
  smulhi: 26,
  umulhi: 20,
  ashr: 5,
  smin: 3,
  smax: 3,
  umin: 5,
  umax: 5,
  abs: 3,
};

/** The time on each `v128` of a shift whose lanes have their own counts. */
const OWN_COUNT_TIMES: Partial<Record<string, number>> = { shl: 9, lshr: 16, ashr: 19, rotl: 16 };

/** The cycles before a result can be used. Others take 1 on integers and 3 on floats. */
const LATENCIES: Partial<Record<string, number>> = {
  fdiv: 11,
  sqrt: 14,
  sdiv: 14,
  udiv: 14,
  srem: 14,
  urem: 14,
  mul: 3,
  smulhi: 5,
  umulhi: 5,
  sdot: 6,
  udot: 5,
  sudot: 6,
  sitofp: 4,
  uitofp: 6,
  fptosi: 7,
  fptoui: 9,
  load: 5,
  call: 4,
  map: 4,
  select: 1,
  shuffle: 1,
  bitcast: 0,
  fneg: 1,
  fabs: 1,
  pmin: 1,
  pmax: 1,
  flt: 1,
  fle: 1,
  feq: 1,
  fne: 1,
};

export function latencyOf(instruction: Instruction): number {
  return LATENCIES[operationName(instruction)] ?? (instruction.type.isFloat ? 3 : 1);
}

/** The registers that `width` values of a type fill. Masks mostly come from comparisons of 32-bit lanes. */
export function registers(type: Type, width: number): number {
  return Math.ceil(((type.element === 'i1' ? 32 : type.bits) * type.lanes * width) / 128);
}

/** How much code an instruction makes. */
export function sizeOf({ kind, type }: Instruction): number {
  if (kind === 'bitcast' || kind === 'slot' || kind === 'query' || kind === 'base' || kind === 'address') return 0;
  return Math.max(1, Math.ceil((type.bits * type.lanes) / 128));
}

export function sizeOfBlocks(blocks: Iterable<Block>): number {
  let size = 0;
  for (const block of blocks) {
    for (const instruction of block.instructions) size += sizeOf(instruction);
    if (block.terminator.kind === 'branch') size++;
  }
  return size;
}

function timesOf(instruction: Instruction): readonly [scalar: number, vector: number] {
  const name = operationName(instruction);
  const dividesByConstant = DIVISIONS.has(name) && instruction.operands[1].kind === 'constant';
  return TIMES[dividesByConstant ? 'umulhi' : name] ?? SIMPLE;
}

export function isCostly(instruction: Instruction): boolean {
  return timesOf(instruction)[0] >= COSTLY;
}

/** How long an instruction takes for one work-item, before it is known how that will be widened. */
export function timeOf(instruction: Instruction): number {
  return sizeOf(instruction) * timesOf(instruction)[0];
}

/** How long a pure instruction takes for `width` work-items, each with a value of its own. */
export function arithmeticCost(instruction: Instruction, shapeOf: ShapeOf, width: number): number {
  const { type, operands } = instruction;
  if (operands.length === 0) return 0;
  if (instruction.kind === 'shuffle') return shuffleCost(instruction, shapeOf, width);
  const lanes = type.lanes * width;
  if (instruction.kind === 'bitcast') return lanes === 1 ? 1 : 0;
  const [scalar, vector] = timesOf(instruction);
  if (lanes === 1) return scalar;
  if (goesByLane(instruction, shapeOf)) return lanes * (scalar + 2 * LANE_MOVE);
  const parts = Math.max(
    registers(type, width),
    instruction.kind === 'select' ? 0 : registers(operands[0].type, width),
  );
  if (instruction.kind !== 'binary' && instruction.kind !== 'unary') return parts * vector;
  if (hasOwnCounts(instruction, shapeOf)) return parts * (OWN_COUNT_TIMES[instruction.op] ?? 1);
  if (type.element !== 'i64') return parts * vector;
  return parts * (instruction.op === 'mul' && productFits(operands) ? 2 : (LONG_TIMES[instruction.op] ?? vector));
}

/** The sign with which the factors of a 64-bit product fit 32 bits, if they do. It then takes one multiplication, not three. */
export function productFits(factors: readonly Value[]): 'u' | 's' | undefined {
  if (factors.every((factor) => fitsUnsigned(factor, 32))) return 'u';
  return factors.every((factor) => fitsSigned(factor, 32)) ? 's' : undefined;
}

/** The shifts of wasm SIMD take one count for all lanes. */
function hasOwnCounts(instruction: Instruction, shapeOf: ShapeOf): boolean {
  return (
    instruction.kind === 'binary' && instruction.op in OWN_COUNT_TIMES && shapeOf(instruction.operands[1]) !== UNIFORM
  );
}

/** Whether wasm SIMD lacks the operation, and nothing can stand in for it. */
export function goesByLane(instruction: Instruction, shapeOf: ShapeOf): boolean {
  const { type, operands } = instruction;
  const isLong = operands.length > 0 && (type.element === 'i64' || operands[0].type.element === 'i64');
  return isLong && (SCALAR_IF_LONG.has(operationName(instruction)) || hasOwnCounts(instruction, shapeOf));
}

function shuffleCost({ type, operands, picks }: InstructionOf<'shuffle'>, shapeOf: ShapeOf, width: number): number {
  const perPart = 128 / type.bits;
  const keepsParts = picks.every((pick, lane) => pick === picks[lane - (lane % perPart)] + (lane % perPart));
  if (keepsParts && picks.length % perPart === 0 && operands.every((each) => each.type.lanes % perPart === 0)) return 0;
  const sources = operands.reduce(
    (sum, operand) => sum + registers(operand.type, shapeOf(operand) === UNIFORM ? 1 : width),
    0,
  );
  const parts = registers(type, width);
  // Each part of the result merges the parts that hold its lanes. Transposes share half of that work.
  const merged = Math.min(
    Math.ceil(sources / parts) + operands.length - 1,
    new Set(picks).size * width,
    128 / Math.max(type.bits, 8),
  );
  return parts * Math.max(1, merged / 2);
}

export function atomicCost(atomic: InstructionOf<'atomic'>): number {
  return atomic.space === 'local' || atomic.op === 'load' ? 3 : 20;
}
