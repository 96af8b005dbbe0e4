// Rules for integer arithmetic, shifts and conversions. All arithmetic wraps, so it may be regrouped at will.
import { trailingOnes, trailingZeros } from '../../analysis/bits.ts';
import { fitsSigned, fitsUnsigned, isNonNegative, numberOf } from '../../analysis/ranges.ts';
import { patternOf } from '../../ir/constants.ts';
import { type Value, isInstruction } from '../../ir/nodes.ts';
import { isAtMost } from './logic.ts';
import type { Condition, RuleText } from './patterns.ts';

function isPowerOfTwo(value: Value): boolean {
  const pattern = patternOf(value);
  return pattern !== undefined && pattern !== 0n && (pattern & (pattern - 1n)) === 0n;
}

const countsFit: Condition = ({ x, C, D }) => numberOf(C) + numberOf(D) < x.type.bits;
const countsFill: Condition = ({ x, C, D }) =>
  numberOf(C) * numberOf(D) > 0 && numberOf(C) + numberOf(D) === x.type.bits;
const isWholeTurn: Condition = ({ x, C }) => numberOf(C) === 0 || numberOf(C) === x.type.bits;
const extendsAlike: Condition = ({ x, y, root }) => x.type === root.type && y.type === root.type;

const ARITHMETIC: RuleText[] = [
  'add|sub|mul|sdiv|udiv(x, 0|0|1|1|1) -> x',
  'mul|srem|urem(x, 0|1|1) -> 0',
  'mul|sdiv(x, -1) -> sub(0, x)',
  'sub(x, x) -> 0',
  'sub(x, C) -> add(x, sub(0, C))',
  'add|mul(add|mul(x, C), D) -> add|mul(x, add|mul(C, D))',
  'add(sub(C, x), D) -> sub(add(C, D), x)',
  'sub(C, add(x, D)) -> sub(sub(C, D), x)',
  'sub(C, sub(D, x)) -> add(x, sub(C, D))',
  'sub(add(x, y), y) -> x',
  'add(sub(x, y), y) -> x',
  'sub(x, add(x, y)) -> sub(0, y)',
  'sub(x, sub(x, y)) -> y',
  'sub(add(x, y), add(x, z)) -> sub(y, z)',
  'add|sub(x, sub(0, y)) -> sub|add(x, y)',
  ['mul(x, C) -> shl(x, ctz(C))', ({ C }) => isPowerOfTwo(C)],
  'mul(shl(x, C), D) -> mul(x, shl(D, C))',
  'shl(mul(x, C), D) -> mul(x, shl(C, D))',
  ['udiv(x, C) -> lshr(x, ctz(C))', ({ C }) => isPowerOfTwo(C)],
  ['urem(x, C) -> and(x, add(C, -1))', ({ C }) => isPowerOfTwo(C)],
  ['eq|ne(srem(x, C), 0) -> eq|ne(urem(x, C), 0)', ({ C }) => isPowerOfTwo(C)],
  ['sdiv|srem(x, C) -> udiv|urem(x, C)', ({ x, C }) => isNonNegative(C) && isNonNegative(x)],
  'smin|smax|umin|umax(x, x) -> x',
  'umin|umax(x, 0) -> 0|x',
  'umin|umax(x, -1) -> x|-1',
  'smin|smax|umin|umax(smin|smax|umin|umax(x, C), D) -> smin|smax|umin|umax(x, smin|smax|umin|umax(C, D))',
  ['smin|smax(x, y) -> x|y', isAtMost],
  ['umin(x, C) -> x', ({ x, C }) => isNonNegative(x) && isAtMost({ x, y: C })],
  ['abs(x) -> x', ({ x }) => isNonNegative(x)],
];

const SHIFTS: RuleText[] = [
  'shl|lshr|ashr|rotl(x, 0) -> x',
  'shl|lshr|ashr|rotl(0, x) -> 0',
  ['shl|lshr|ashr|rotl(x, and(y, C)) -> shl|lshr|ashr|rotl(x, y)', ({ x, C }) => 2 ** trailingOnes(C) >= x.type.bits],
  // The count of leading zeros in 1 is the mask for counts.
  ['shl|lshr|ashr|rotl(x, C) -> shl|lshr|ashr|rotl(x, and(C, clz(1)))', ({ x, C }) => numberOf(C) >= x.type.bits],
  ['shl|lshr|ashr(shl|lshr|ashr(x, C), D) -> shl|lshr|ashr(x, add(C, D))', countsFit],
  'rotl(rotl(x, C), D) -> rotl(x, add(C, D))',
  'lshr(shl(x, C), C) -> and(x, lshr(-1, C))',
  'shl(lshr|ashr(x, C), C) -> and(x, shl(-1, C))',
  ['ashr(shl(x, C), C) -> x', ({ x, C }) => numberOf(C) < x.type.bits && fitsSigned(x, x.type.bits - numberOf(C))],
  ['ashr(x, y) -> lshr(x, y)', ({ x }) => isNonNegative(x)],
  ['lshr(x, C) -> 0', ({ x, C }) => numberOf(C) < x.type.bits && fitsUnsigned(x, numberOf(C))],
  ['or|xor|add(shl(x, C), lshr(x, D)) -> rotl(x, C)', countsFill],
  ['or(shl(x, y), lshr(x, sub(C, y))) -> rotl(x, y)', isWholeTurn],
  ['or(lshr(x, y), shl(x, sub(C, y))) -> rotl(x, sub(0, y))', isWholeTurn],
  // LLVM writes `2 * i + 1` with an `or`, which would hide the stride of an index.
  ['or(x, C) -> add(x, C)', ({ x, C }) => x.type.bits > 1 && fitsUnsigned(C, trailingZeros(x))],
  ['and(x, C) -> x', ({ x, C }) => x.type.bits > 1 && trailingOnes(C) > 0 && fitsUnsigned(x, trailingOnes(C))],
];

const CONVERSIONS: RuleText[] = [
  'zext|sext|sext|trunc(zext|sext|zext|trunc(x)) -> zext|sext|zext|trunc(x)',
  'trunc(zext|sext(x)) -> zext|sext(x)',
  ['zext(trunc(x)) -> zext(x)', ({ x, root }) => fitsUnsigned(x, operandBits(root))],
  ['sext(trunc(x)) -> sext(x)', ({ x, root }) => fitsSigned(x, operandBits(root))],
  ['trunc(and(x, C)) -> trunc(x)', ({ C, root }) => trailingOnes(C) >= root.type.bits],
  [
    'trunc(smin|umin(add(zext(x), zext(y)), C)) -> uaddsat(x, y)',
    (bindings) => extendsAlike(bindings) && numberOf(bindings.C) === 2 ** bindings.x.type.bits - 1,
  ],
  ['trunc(smax(sub(zext(x), zext(y)), 0)) -> usubsat(x, y)', extendsAlike],
  'bitcast(bitcast(x)) -> bitcast(x)',
  ['bitcast(x) -> x', ({ x, root }) => x.type === root.type],
];

function operandBits(conversion: Value): number {
  return isInstruction(conversion) ? conversion.operands[0].type.bits : 0;
}

export const INTEGER_RULES: readonly RuleText[] = [...ARITHMETIC, ...SHIFTS, ...CONVERSIONS];
