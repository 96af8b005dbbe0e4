// How a value changes from one work-item to its neighbour.
//
// Contract: the rules are exact, as integer arithmetic wraps and so do strides. They hold in any scope, which decides
// only whether work-items that read one address get one value; see scopes.ts.
import { signedOf } from '../../ir/constants.ts';
import { type Instruction, type Value, isCollective } from '../../ir/nodes.ts';
import type { Type } from '../../ir/types.ts';
import { type Reader, isReader } from './scopes.ts';

/**
 * A number is the stride between neighbours. `stepped` values also have one stride, known only at run time.
 * A shape speaks of the lanes that are on.
 */
export type Shape = bigint | 'stepped' | 'varying';

export const UNIFORM = 0n;

export type ShapeOf = (value: Value) => Shape;

function hasStrides(type: Type): boolean {
  return type.lanes === 1 && !type.isFloat && type.bits > 1;
}

/** The shape of a value that is one or the other, the same choice for all lanes. */
export function join(left: Shape, right: Shape): Shape {
  if (left === right) return left;
  return left === 'varying' || right === 'varying' ? 'varying' : 'stepped';
}

/** `agrees` says whether a load or a call gives equal results for equal operands. */
export function exactShape(instruction: Instruction, shapeOf: ShapeOf, agrees: (reader: Reader) => boolean): Shape {
  if (instruction.kind === 'query') return instruction.name === 'lane_id' ? 1n : UNIFORM;
  if (instruction.kind === 'exchange') return shapeOf(instruction.operands[0]) === UNIFORM ? UNIFORM : 'varying';
  if (instruction.kind === 'atomic' || isCollective(instruction) || (isReader(instruction) && !agrees(instruction)))
    return 'varying';

  const shapes = instruction.operands.map(shapeOf);
  if (shapes.every((shape) => shape === UNIFORM)) return UNIFORM;
  if (shapes.includes('varying')) return 'varying';
  const [left, right] = shapes;
  if (instruction.kind === 'compare') {
    const isEquality = instruction.op === 'eq' || instruction.op === 'ne';
    return isEquality && typeof left === 'bigint' && left === right ? UNIFORM : 'varying';
  }
  if (!hasStrides(instruction.type)) return 'varying';
  const shape = linearShape(instruction, shapes);
  return typeof shape === 'bigint' ? BigInt.asIntN(instruction.type.bits, shape) : shape;
}

/** What holds besides in a step that is no more than one sub-group of `size` work-items. */
export function shapeInSubGroup(instruction: Instruction, shapeOf: ShapeOf, size: number): Shape | undefined {
  const [, second] = instruction.operands;
  switch (instruction.kind) {
    case 'ballot':
      return UNIFORM;
    case 'combine':
      return instruction.name === 'reduce' && (signedOf(second) ?? 0) >= size ? UNIFORM : undefined;
    case 'exchange':
      return instruction.op === 'from' && shapeOf(second) === UNIFORM ? UNIFORM : undefined;
    default:
      return isPlaceInSubGroup(instruction) && signedOf(second) === BigInt(size - 1) ? 1n : undefined;
  }
}

/** The low bits of the lane's number. */
export function isPlaceInSubGroup(instruction: Instruction): boolean {
  const [lane] = instruction.operands;
  return instruction.kind === 'binary' && instruction.op === 'and' && lane.kind === 'query' && lane.name === 'lane_id';
}

function linearShape(instruction: Instruction, [left, right, third]: readonly Shape[]): Shape {
  if (instruction.kind === 'select') return join(right, third);
  if (instruction.kind === 'convert') return instruction.op === 'trunc' ? left : 'varying';
  if (instruction.kind !== 'binary') return 'varying';

  const [leftConstant, rightConstant] = instruction.operands.map(signedOf);
  const combine = (a: Shape, b: Shape | undefined, operate: (a: bigint, b: bigint) => bigint): Shape =>
    typeof a === 'bigint' && typeof b === 'bigint' ? operate(a, b) : 'stepped';
  switch (instruction.op) {
    case 'add':
      return combine(left, right, (a, b) => a + b);
    case 'sub':
      return combine(left, right, (a, b) => a - b);
    case 'mul':
      if (right === UNIFORM) return combine(left, rightConstant, (a, b) => a * b);
      return left === UNIFORM ? combine(right, leftConstant, (a, b) => a * b) : 'varying';
    case 'shl':
      if (right !== UNIFORM) return 'varying';
      return combine(left, rightConstant, (a, b) => a << (b & BigInt(instruction.type.bits - 1)));
    case 'xor':
      return rightConstant === -1n ? combine(left, -1n, (a, b) => a * b) : 'varying';
    default:
      return 'varying';
  }
}
