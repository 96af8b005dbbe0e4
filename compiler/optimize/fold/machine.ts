// Rules that suit the SIMD instructions which processors have. They hide what the code means, so they come last.
import { isNonNegative, rangeOf } from '../../analysis/ranges.ts';
import type { Condition, RuleText } from './patterns.ts';

const isVector: Condition = ({ root }) => root.type.lanes > 1;

const hasNeighbours: Condition = ({ C, root }) => {
  const { min, max } = rangeOf(C);
  return isVector({ root }) && Math.max(-min, max) < 2 ** (C.type.bits - 1) - 1;
};

export const MACHINE_RULES: readonly RuleText[] = [
  // Of the ordered comparisons, only the signed and strict one is a single instruction.
  ['ult|ule(x, y) -> slt|sle(x, y)', ({ x, y, root }) => isVector({ root }) && isNonNegative(y) && isNonNegative(x)],
  ['sle(x, C) -> slt(x, add(C, 1))', hasNeighbours],
  ['sle(C, x) -> slt(add(C, -1), x)', hasNeighbours],
  // A mask is -1 where it is set, so only its sign extension is free.
  ['add|sub(x, zext(c)) -> sub|add(x, sext(c))', ({ c, root }) => c.type.bits === 1 && isVector({ root })],
  ['shl(zext(c), C) -> and(sext(c), shl(1, C))', ({ c, root }) => c.type.bits === 1 && isVector({ root })],
  ['mul(zext(c), x) -> and(sext(c), x)', ({ c, root }) => c.type.bits === 1 && isVector({ root })],
];
