// Rules for floating point. Each gives the same bits as what it replaces, but for the sign and payload of a NaN that
// arithmetic makes, which WebAssembly leaves open too.
import { isNeverNaN } from '../../analysis/magnitudes.ts';
import { fitsSigned, isNonNegative } from '../../analysis/ranges.ts';
import { bitsToFloat } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import type { Condition, RuleText } from './patterns.ts';

export function isConstantThat(value: Value, test: (number: number) => boolean): boolean {
  return value.kind === 'constant' && value.lanes.every((lane) => test(bitsToFloat(lane, value.type.bits)));
}

function hasExactReciprocal(number: number): boolean {
  const exponent = Math.round(Math.log2(Math.abs(number)));
  return Math.abs(exponent) <= 126 && Math.abs(number) === 2 ** exponent;
}

const isSingle = (value: Value): boolean => value.type.element === 'f32';
const areSingle: Condition = ({ x, y = x }) => isSingle(x) && isSingle(y);
const bothFitSingle: Condition = ({ x, C }) =>
  isSingle(x) && isConstantThat(C, (number) => Math.fround(number) === number);
/** Then two values that compare equal have the same bits. */
const eitherIsNonZero: Condition = ({ x, y }) =>
  [x, y].some((value) => isConstantThat(value, (number) => number !== 0));

/** Of `C` beside a `float` that was made a `double`: no `float` lies between it and the one it is rounded to. */
const roundsUp: Condition = ({ x, C }) => isSingle(x) && isConstantThat(C, (number) => Math.fround(number) > number);
const roundsDown: Condition = ({ x, C }) => isSingle(x) && isConstantThat(C, (number) => Math.fround(number) < number);

const ARITHMETIC = 'fadd|fsub|fmul|fdiv';
const COMPARE = 'feq|fne|flt|fle';
const ROUND = 'floor|ceil|ftrunc|nearest';

export const FLOAT_RULES: readonly RuleText[] = [
  `${ARITHMETIC}(x, -0|0|1|1) -> x`,
  'fmul|fdiv(x, -1) -> fneg(x)',
  'fsub(-0, x) -> fneg(x)',
  ['fdiv(x, C) -> fmul(x, fdiv(1, C))', ({ C }) => isConstantThat(C, hasExactReciprocal)],
  'fadd|fsub(x, fneg(y)) -> fsub|fadd(x, y)',
  'fmul|fdiv(fneg(x), fneg(y)) -> fmul|fdiv(x, y)',
  'fmul|fdiv(fneg(x), C) -> fmul|fdiv(x, fneg(C))',
  'fmul(fabs(x), fabs(x)) -> fmul(x, x)',
  'fneg(fneg(x)) -> x',
  'fabs(fabs|fneg(x)) -> fabs(x)',
  'copysign(fabs|fneg(x), y) -> copysign(x, y)',
  'pmin|pmax(x, x) -> x',
  ['feq|fne(x, x) -> -1|0', ({ x }) => isNeverNaN(x)],
  // `fmin` and `fmax` with a number.
  ['select(fne(x, x), y, pmin(x, y)) -> select(fle(x, y), x, y)', ({ y }) => isNeverNaN(y)],
  ['select(fne(x, x), y, pmax(x, y)) -> select(fle(y, x), x, y)', ({ y }) => isNeverNaN(y)],
  'select(flt(x, y), x, y) -> pmin(y, x)',
  'select(flt(x, y), y, x) -> pmax(x, y)',
  ['select(fle(x, y), x, y) -> pmin(y, x)', eitherIsNonZero],
  ['select(fle(x, y), y, x) -> pmax(x, y)', eitherIsNonZero],

  `${ROUND}(sitofp(x)) -> sitofp(x)`,
  `${ROUND}(floor(x)) -> floor(x)`,
  'fptosi|fptoui(ftrunc(x)) -> fptosi|fptoui(x)',
  ['fptosi(sitofp(x)) -> sext(x)', ({ x, root }) => fitsSigned(x, Math.min(24, root.type.bits))],
  ['sitofp|uitofp(zext(c)) -> select(c, 1, 0)', ({ c }) => c.type.bits === 1],
  ['sitofp|sitofp|uitofp(sext|zext|zext(x)) -> sitofp|uitofp|uitofp(x)', ({ x }) => x.type.bits === 32],
  // The signed conversion is one machine instruction, the unsigned one several.
  ['uitofp(x) -> sitofp(x)', ({ x }) => isNonNegative(x)],

  // An unsuffixed literal drags `float` arithmetic into `double`. One operation there and back rounds as it would have.
  ['fconvert(fconvert(x)) -> x', areSingle],
  [`fconvert(${ARITHMETIC}(fconvert(x), fconvert(y))) -> ${ARITHMETIC}(x, y)`, areSingle],
  [`fconvert(${ARITHMETIC}(fconvert(x), C)) -> ${ARITHMETIC}(x, fconvert(C))`, bothFitSingle],
  ['fconvert(fsub|fdiv(C, fconvert(x))) -> fsub|fdiv(fconvert(C), x)', bothFitSingle],
  [`fconvert(sqrt|fneg|fabs|${ROUND}(fconvert(x))) -> sqrt|fneg|fabs|${ROUND}(x)`, areSingle],
  ['fptosi|fptoui(fconvert(x)) -> fptosi|fptoui(x)', areSingle],
  [`${COMPARE}(fconvert(x), fconvert(y)) -> ${COMPARE}(x, y)`, areSingle],
  [`${COMPARE}(fconvert(x), C) -> ${COMPARE}(x, fconvert(C))`, bothFitSingle],
  ['flt|fle(C, fconvert(x)) -> flt|fle(fconvert(C), x)', bothFitSingle],
  ['flt|fle(fconvert(x), C) -> flt(x, fconvert(C))', roundsUp],
  ['flt|fle(fconvert(x), C) -> fle(x, fconvert(C))', roundsDown],
  ['flt|fle(C, fconvert(x)) -> fle(fconvert(C), x)', roundsUp],
  ['flt|fle(C, fconvert(x)) -> flt(fconvert(C), x)', roundsDown],
];
