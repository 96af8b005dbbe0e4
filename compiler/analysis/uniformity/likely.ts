// Shapes that hold for most steps but not for all. `i < n` is uniform except where a step straddles `n`, a clamped
// index has unit stride except at the edges, and `i / width` is uniform except at the end of a row.
//
// Contract: the scope is one step, and a likely stride is only a guess. Code that uses one must test it as it runs.
import { signedOf } from '../../ir/constants.ts';
import type { Instruction, Value } from '../../ir/nodes.ts';
import type { Linearization } from './linearization.ts';
import { type Shape, type ShapeOf, UNIFORM, exactShape } from './shapes.ts';

/**
 * The stride that an instruction's result probably has, where its operands have known strides.
 *
 * Each operation here either never changes direction or moves by at most its operand's stride. So if its operands do
 * not wrap within a step, and its results in the first and last lane fit the stride, all those between do.
 */
export function likelyStride(instruction: Instruction, shapeOf: ShapeOf, width: number): bigint | undefined {
  const [left, right = UNIFORM] = instruction.operands.map(shapeOf);
  if (typeof left !== 'bigint' || typeof right !== 'bigint' || (left === UNIFORM && right === UNIFORM))
    return undefined;
  const span = BigInt(width) * (magnitude(left) + magnitude(right));
  if (span >= 1n << BigInt(instruction.operands[0].type.bits - 2)) return undefined;

  if (instruction.kind === 'compare') return UNIFORM;
  if (instruction.kind === 'convert') return instruction.op === 'sext' || instruction.op === 'zext' ? left : undefined;
  if (instruction.kind === 'unary') return instruction.op === 'abs' ? left : undefined;
  if (instruction.kind !== 'binary') return undefined;

  const { op, type } = instruction;
  if (op === 'smin' || op === 'smax' || op === 'umin' || op === 'umax') {
    // As in `max(x, -x)`, it is an edge that turns an index round.
    return left === UNIFORM || (right !== UNIFORM && right > left) ? right : left;
  }
  if (right !== UNIFORM) return undefined;
  const constant = signedOf(instruction.operands[1]);
  // Steps tend to start at multiples of their width, so they seldom straddle a multiple of a large power of two.
  const seldomCrossed = (period: bigint | undefined): boolean =>
    period === undefined || period >= (isPowerOfTwo(period) ? span : 8n * span);
  const quotientStride = (divisor: bigint | undefined): bigint | undefined => {
    if (divisor !== undefined && divisor > 0n && left % divisor === 0n) return left / divisor;
    return seldomCrossed(divisor) ? UNIFORM : undefined;
  };
  switch (op) {
    case 'sdiv':
    case 'udiv':
      return quotientStride(constant);
    case 'srem':
    case 'urem':
      return seldomCrossed(constant) ? left : undefined;
    case 'lshr':
    case 'ashr':
      if (constant === undefined) return UNIFORM;
      return quotientStride(1n << (constant & BigInt(type.bits - 1)));
    case 'and':
      if (constant === undefined) return undefined;
      if (isPowerOfTwo(constant + 1n)) return seldomCrossed(constant + 1n) ? left : undefined;
      return isPowerOfTwo(-constant) && seldomCrossed(-constant) ? UNIFORM : undefined;
    default:
      return undefined;
  }
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}

/**
 * Follows likely strides through a whole function, for values whose shape is not known. These are hints, good for
 * choosing what to test at run time.
 */
export function likelyStrides(linear: Linearization, shapeOf: ShapeOf, width: number): Map<Value, bigint> {
  const strides = new Map<Value, bigint>();
  const guess = (value: Value): Shape => strides.get(value) ?? shapeOf(value);
  const firstStride = (choices: readonly Value[]): Shape | undefined =>
    choices.map(guess).find((shape) => typeof shape === 'bigint' && shape !== UNIFORM);
  const note = (value: Value, shape: () => Shape | undefined): void => {
    const stride = typeof shapeOf(value) === 'bigint' ? undefined : shape();
    if (typeof stride === 'bigint') strides.set(value, stride);
  };
  for (const block of linear.order) {
    block.parameters.forEach((parameter, index) => {
      note(parameter, () => firstStride(linear.graph.argumentsFor(block, index)));
    });
    for (const instruction of block.instructions) {
      note(instruction, () => {
        const exact = exactShape(instruction, guess, () => false);
        if (typeof exact === 'bigint') return exact;
        if (instruction.kind === 'select') return firstStride(instruction.operands.slice(1));
        return isButterfly(instruction, guess)
          ? firstStride(instruction.operands)
          : likelyStride(instruction, guess, width);
      });
    }
  }
  return strides;
}

/** `i ^ distance` and `i & mask`, as in sorting networks: the low bits mostly pass through. */
function isButterfly(instruction: Instruction, shapeOf: ShapeOf): boolean {
  if (instruction.kind !== 'binary' || (instruction.op !== 'xor' && instruction.op !== 'and')) return false;
  return instruction.operands.some((operand) => operand.kind !== 'constant' && shapeOf(operand) === UNIFORM);
}
