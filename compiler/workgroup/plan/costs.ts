// What instructions cost, in units of one simple machine instruction on a scalar or a `v128`.
import type { Instruction, InstructionOf } from '../../ir/nodes.ts';
import { type Type, byteSize } from '../../ir/types.ts';
import { type Access, accessedType } from '../../optimize/analysis/places.ts';
import type { Pattern } from '../analysis/accesses.ts';
import { type ShapeOf, UNIFORM } from '../analysis/shapes.ts';

/** The registers that `width` values of a type fill. Masks mostly come from comparisons of 32-bit lanes. */
export function registers(type: Type, width: number): number {
  return Math.ceil(((type.element === 'i1' ? 32 : type.bits) * type.lanes * width) / 128);
}

/** Taking a lane out of a vector, or putting one in. */
const LANE_MOVE = 1.5;

/** The cost on scalars, and on each `v128`. Operations that are absent cost 1. */
const COSTS: Partial<Record<string, readonly [number, number]>> = {
  fdiv: [4, 4],
  sqrt: [5, 5],
  sdiv: [8, 20],
  udiv: [8, 20],
  srem: [8, 22],
  urem: [8, 22],
  smulhi: [3, 6],
  umulhi: [3, 6],
  rotl: [1, 3],
  clz: [1, 8],
  ctz: [1, 8],
  popcount: [1, 8],
  copysign: [3, 3],
  fptosi: [4, 6],
  fptoui: [4, 12],
  uitofp: [2, 6],
  ult: [1, 3],
  ule: [1, 2],
};

/** What wasm SIMD lacks for 64-bit lanes. */
const SCALAR_IF_LONG: ReadonlySet<string> = new Set([
  ...['mul', 'smulhi', 'umulhi', 'sdiv', 'udiv', 'srem', 'urem'],
  ...['clz', 'ctz', 'sitofp', 'uitofp', 'fptosi', 'fptoui'],
]);

/** The cost of a pure instruction for `width` work-items, each with a value of its own. */
export function arithmeticCost(instruction: Instruction, shapeOf: ShapeOf, width: number): number {
  const { type, operands } = instruction;
  if (operands.length === 0) return 0;
  if (instruction.kind === 'shuffle') return shuffleCost(instruction, shapeOf, width);
  const lanes = type.lanes * width;
  const parts = Math.max(registers(type, width), registers(operands[0].type, width));
  if (instruction.kind === 'bitcast') return lanes === 1 ? 1 : 0;
  if (instruction.kind === 'select') return lanes === 1 ? 2 : 3 * parts;
  if (!('op' in instruction)) return parts;

  const { op } = instruction;
  const divides = op.endsWith('div') || op.endsWith('rem');
  const [scalar, vector] = COSTS[divides && !type.isFloat && operands[1].kind === 'constant' ? 'umulhi' : op] ?? [1, 1];
  if (lanes === 1) return scalar;
  return goesByLane(instruction, shapeOf) ? lanes * (scalar + 2 * LANE_MOVE) : parts * vector;
}

/** Whether wasm SIMD lacks the operation. Its shifts take one count for all lanes. */
export function goesByLane(instruction: Instruction, shapeOf: ShapeOf): boolean {
  if (!('op' in instruction) || instruction.operands.length === 0) return false;
  const { op, type, operands } = instruction;
  if (op === 'shl' || op === 'lshr' || op === 'ashr' || op === 'rotl') return shapeOf(operands[1]) !== UNIFORM;
  return SCALAR_IF_LONG.has(op) && [type, operands[0].type].some(({ element }) => element === 'i64');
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

export function accessCost(
  access: Access,
  pattern: Pattern,
  shapeOf: ShapeOf,
  width: number,
  isMasked: boolean,
): number {
  const type = accessedType(access);
  const parts = registers(type, width);
  const addresses = registers(access.operands[0].type, width);
  switch (pattern.kind) {
    case 'uniform':
      return registers(type, 1);
    case 'span': {
      const shuffles = pattern.stride === byteSize(type) ? 0 : 2 * Math.ceil((Math.abs(pattern.stride) * width) / 16);
      return parts + shuffles + (isMasked && access.kind === 'store' ? 2 + 2 * parts : 0);
    }
    case 'tested':
      return parts + 4 * addresses + 4;
    case 'lanes': {
      const address = isMasked || shapeOf(access.operands[0]) === 'varying' ? LANE_MOVE : 0.5;
      const data = byteSize(type) < 16 ? LANE_MOVE : registers(type, 1);
      return width * (address + data) + (isMasked ? addresses : 0);
    }
  }
}

export function atomicCost(atomic: InstructionOf<'atomic'>): number {
  return atomic.space === 'local' ? 3 : 20;
}

export function laneByLaneCost(cost: number, width: number, isMasked: boolean): number {
  return width === 1 ? cost : width * (cost + LANE_MOVE + (isMasked ? 3 : 0));
}
