// Expressions without effects, defined for all values of their operands. Signed sums are done unsigned, divisors are
// kept from 0 and -1, and the bits of a NaN are never looked at.
import { bitsToFloat } from '../../../compiler/ir/constants.ts';
import type { Random } from '../../ir/random.ts';
import { type Code, code, list, replaceable } from '../fragment.ts';
import { laneType } from '../sample.ts';
import { INT, INTEGERS, type Numeric, type Type, integerLike, numeric, times } from '../types.ts';
import { pureCall } from './calls.ts';
import { exactFloats, lookup, product, promoted } from './idioms.ts';
import { index } from './indices.ts';
import { elementIn, numberIn, readable, runIn, whole } from './places.ts';
import { type Choice, type Scope, choose, has, uniformly } from './scope.ts';

const COMPARISONS = ['<', '<', '<=', '>', '>=', '==', '!='];
/** Sums of ids start a little below these, so that they wrap within a step. */
const EDGES = [0, 0, 128, 256, 32768, 65536, 2 ** 31];

function scalarLiteral(random: Random, type: Numeric): string {
  const pattern = BigInt.asUintN(type.bits, random.pattern(laneType(type)));
  const isSmall = random.oneIn(2);
  if (!type.isFloat) {
    const digits = isSmall ? random.below(10) : `0x${pattern.toString(16)}${type.bits === 64 ? 'UL' : 'U'}`;
    return isSmall && type.scalar === 'int' ? String(digits) : `(${type.scalar})${digits}`;
  }
  const number = isSmall ? (random.below(24) - 8) / 4 : bitsToFloat(pattern, type.bits);
  if (!Number.isFinite(number))
    return `(${type.scalar})${Number.isNaN(number) ? 'NAN' : number < 0 ? '-INFINITY' : 'INFINITY'}`;
  return `(${Object.is(number, -0) ? '-' : ''}${number.toExponential()}${type.bits === 32 ? 'f' : ''})`;
}

export function literal(random: Random, type: Numeric): string {
  if (type.lanes === 1) return scalarLiteral(random, type);
  return `((${type.name})(${times(random.oneIn(2) ? 1 : type.lanes, () => scalarLiteral(random, type)).join(', ')}))`;
}

/** Braces around the numbers that `make` gives. */
export function initializer(type: Type, make: (type: Numeric) => Code): Code {
  if (type.kind === 'number') return make(type);
  const parts = type.kind === 'array' ? times(type.length, () => type.element) : type.fields;
  const given = type.kind === 'union' ? parts.slice(0, 1) : parts;
  return code`{ ${list(given.map((part) => initializer(part, make)))} }`;
}

export function convert(random: Random, value: Code, from: Numeric, to: Numeric): Code {
  if (from.lanes !== to.lanes) {
    if (from.lanes === 1) return code`((${to.name})(${convert(random, value, from, numeric(to.scalar))}))`;
    const picks = times(to.lanes, () => random.below(from.lanes).toString(16)).join('');
    return convert(random, code`(${value}).s${picks}`, numeric(from.scalar, to.lanes), to);
  }
  if (from.scalar === to.scalar) return value;
  // Oclgrind does not turn a NaN into 0, and `fmax` keeps it from meeting one.
  if (!to.isFloat && from.isFloat) return code`convert_${to.name}_sat(fmax(${value}, (${from.name})-1e30f))`;
  if (!to.isFloat && random.oneIn(8)) return code`convert_${to.name}_sat(${value})`;
  return to.lanes === 1 ? code`(${to.name})(${value})` : code`convert_${to.name}(${value})`;
}

/** A scalar narrower than `int` is promoted by every operator, and has to be brought back. */
function typed(type: Numeric, value: Code): Code {
  return type.lanes === 1 && type.bits < 32 ? code`(${type.name})(${value})` : code`(${value})`;
}

export function wrapping(type: Numeric, left: Code, operator: string, right: Code): Code {
  if (type.isFloat || '&|^'.includes(operator)) return typed(type, code`${left} ${operator} ${right}`);
  if (type.lanes === 1) {
    const wide = type.bits === 64 ? 'ulong' : 'uint';
    if (type.scalar === wide) return code`(${left} ${operator} ${right})`;
    return code`(${type.name})((${wide})${left} ${operator} ${right})`;
  }
  const { name } = integerLike(type, false);
  return code`as_${type.name}(as_${name}(${left}) ${operator} as_${name}(${right}))`;
}

export function expression(scope: Scope, type: Numeric, depth = 2): Code {
  const { random } = scope.program;
  const content = depth <= 0 || random.oneIn(5) ? leaf(scope, type, depth) : operation(scope, type, depth - 1);
  return replaceable(content, `((${type.name})1)`, `${type.name}${scope.isUniform ? ', uniform' : ''}`);
}

function leaf(scope: Scope, type: Numeric, depth: number): Code {
  const { random } = scope.program;
  const variables = readable(scope);
  // An index may itself read memory, so it has to be simpler than what it stands in.
  const indexDepth = depth < 0 ? 0 : 1;
  const read = (): Code => {
    const outer = whole(scope, variables);
    const run = depth >= 0 ? runIn(scope, outer) : undefined;
    if (run) return convert(random, code`vload${run.type.lanes}(${run.at})`, run.type, type);
    const place = numberIn(scope, outer, indexDepth);
    return convert(random, place.code, place.type, type);
  };
  return choose<Code>(random, [
    [2, () => literal(random, type)],
    [2, () => convert(random, index(scope, indexDepth).code, INT, type)],
    [variables.length > 0 && 7, read],
    [!type.isFloat && has(scope, 'strides') && 2, () => nearEdge(scope, type)],
  ]);
}

function nearEdge(scope: Scope, type: Numeric): Code {
  const { random } = scope.program;
  const start = (random.pick(EDGES) - random.below(24)) >>> 0;
  const id = !scope.isUniform && random.oneIn(4) ? '(uint)get_global_id(0)' : index(scope, 0).code;
  const through = numeric(random.oneIn(2) ? type.scalar : random.pick(INTEGERS));
  return convert(
    random,
    code`(${through.name})(${start}U + ${id} * ${random.pick([1, 1, 1, 2, -1, 3])}U)`,
    through,
    type,
  );
}

function operation(scope: Scope, type: Numeric, depth: number): Code {
  const { random, numbers } = scope.program;
  const operand = (of = type): Code => expression(scope, of, depth);
  const other = random.pick(numbers);
  const builds = (): Code => {
    const part = numeric(type.scalar, type.lanes > 4 || (type.lanes === 4 && random.oneIn(2)) ? type.lanes / 2 : 1);
    return code`((${type.name})(${list(times(type.lanes / part.lanes, () => expression(scope, part, depth - 1)))}))`;
  };
  const isVector = type.lanes > 1;
  return choose<Code>(random, [
    [8, () => wrapping(type, operand(), random.pick(['+', '+', '-', '*']), operand())],
    [3, () => convert(random, operand(other), other, type)],
    [2, () => typed(type, code`${condition(scope, depth)} ? ${operand()} : ${operand()}`)],
    [1, () => guardedRead(scope, type) ?? operand()],
    [has(scope, 'tables') && 8, () => lookup(scope, type, depth)],
    [isVector && 2, builds],
    [isVector && 2, () => code`(${comparison(scope, type, depth)} ? ${operand()} : ${operand()})`],
    [has(scope, 'calls') && !scope.isUniform && 2, () => pureCall(scope, type) ?? operand()],
    ...(type.isFloat ? floatOperations(scope, type, operand) : integerOperations(scope, type, operand, depth)),
  ]);
}

export type Operand = (type?: Numeric) => Code;

function floatOperations(scope: Scope, type: Numeric, operand: Operand): Choice<Code>[] {
  const { random } = scope.program;
  const call = (names: readonly string[], count: number): Code =>
    code`${random.pick(names)}(${list(times(count, () => operand()))})`;
  const builtins = has(scope, 'builtins') && 2;
  return [
    [1, () => code`(-${operand()})`],
    [has(scope, 'division') && 2, () => code`(${operand()} / ${operand()})`],
    [builtins, () => call(['fabs', 'floor', 'ceil', 'trunc', 'rint', 'sqrt'], 1)],
    // Of two zeros, either may be given. The sum makes it positive.
    [builtins, () => code`(${call(['fmin', 'fmax'], 2)} + 0)`],
    [has(scope, 'float vectors') ? 6 : 2, () => call(['fma'], 3)],
    [has(scope, 'math') && 3, () => call(['sin', 'exp', 'log', 'atan', 'cbrt'], 1)],
    [has(scope, 'math') && 1, () => call(['fmod', 'hypot'], 2)],
  ];
}

function integerOperations(scope: Scope, type: Numeric, operand: Operand, depth: number): Choice<Code>[] {
  const { random } = scope.program;
  const number = (value: number): string => `((${type.name})${value})`;
  const count = (): Code =>
    random.oneIn(3) ? operand() : number(random.oneIn(3) ? type.bits / 2 : random.below(type.bits + 2));
  const divisor = (): Code =>
    random.oneIn(2)
      ? number(random.pick([2, 3, 7, 10, 16, 64, 100, 127, -3, -4]))
      : code`((${operand()} & ${number(random.pick([-2, 126]))}) | ${number(2)})`;
  const call = (names: readonly string[], arity: number): Code =>
    code`as_${type.name}(${random.pick(names)}(${list(times(arity, () => operand()))}))`;
  const builtins = has(scope, 'builtins') && 2;
  const bytes = (type.bits * type.lanes) / 8;
  const recut = numeric(random.pick(INTEGERS));
  const recutLanes = (8 * bytes) / recut.bits;
  return [
    [4, () => wrapping(type, operand(), random.pick(['&', '|', '^', '^']), operand())],
    [1, () => typed(type, code`~${operand()}`)],
    [1, () => wrapping(type, operand(), '<<', count())],
    [2, () => typed(type, code`${operand()} >> ${count()}`)],
    [has(scope, 'division') && 3, () => typed(type, code`${operand()} ${random.pick(['/', '%'])} ${divisor()}`)],
    [has(scope, 'division') && type.lanes === 1 && 1, () => guardedDivision(type, operand(), operand())],
    [2, () => call(['min', 'max'], 2)],
    [builtins, () => call(['add_sat', 'sub_sat', 'hadd', 'rhadd', 'mul_hi', 'rotate', 'abs_diff'], 2)],
    [builtins, () => call(['abs', 'clz', 'popcount'], 1)],
    [has(scope, 'products') && type.bits >= 32 && 14, () => product(scope, type, operand)],
    [has(scope, 'fast math') && 8, () => exactFloats(scope, type, operand)],
    [type.bits < 32 && 3, () => promoted(scope, type, operand)],
    [type.lanes === 1 && 1, () => code`(${type.name})${condition(scope, depth)}`],
    [
      type.lanes === 1 && 1,
      () => code`(${type.name})((uint)${condition(scope, depth)} ${scope.program.random.pick(['<< 5', '* 77'])})`,
    ],
    [type.lanes > 1 && 1, () => code`as_${type.name}(${comparison(scope, type, depth)})`],
    [
      has(scope, 'vectors') && [1, 2, 4, 8, 16].includes(recutLanes) && 1,
      () => code`as_${type.name}(${operand(numeric(recut.scalar, recutLanes))})`,
    ],
  ];
}

function guardedDivision(type: Numeric, dividend: Code, divisor: Code): Code {
  return typed(type, code`${divisor} > 0 ? ${dividend} / ${divisor} : ${dividend}`);
}

/** Where the test fails, the index may be far outside all memory. */
function guardedRead(scope: Scope, type: Numeric): Code | undefined {
  const { random } = scope.program;
  const arrays = readable(scope).filter((variable) => variable.type.kind === 'array');
  const array = arrays.length > 0 ? whole(scope, arrays) : undefined;
  if (array?.type.kind !== 'array') return undefined;
  const at = code`((uint)${index(scope).code} * ${random.pick([1, 1, 1, 0x400_0001])}U)`;
  const place = numberIn(scope, { ...array, code: code`${array.code}[${at}]`, type: array.type.element }, 0);
  const value = convert(random, place.code, place.type, type);
  return typed(type, code`${at} < ${array.type.length} ? ${value} : ${literal(random, type)}`);
}

function comparison(scope: Scope, type: Numeric, depth: number): Code {
  const operator = scope.program.random.pick(COMPARISONS);
  return code`(${expression(scope, type, depth)} ${operator} ${expression(scope, type, depth - 1)})`;
}

export function condition(scope: Scope, depth = 1): Code {
  const { random, numbers } = scope.program;
  const type = random.pick(numbers);
  const truths = scope.isUniform ? [] : scope.truths;
  const compareIndex = (): Code => {
    const left = index(scope, Math.max(0, depth));
    const right = random.oneIn(3) ? index(scope, 0).code : left.min + random.below(left.max - left.min + 1);
    const [first, second] = random.oneIn(4) ? [right, left.code] : [left.code, right];
    return code`(${random.oneIn(6) ? '(uint)' : ''}${first} ${random.pick(COMPARISONS)} ${second})`;
  };
  const joined = (): Code => {
    const first = condition(random.oneIn(4) ? uniformly(scope) : scope, depth - 1);
    return code`(${first} ${random.pick(['&&', '||'])} ${condition(scope, depth - 1)})`;
  };
  const content = choose<Code>(random, [
    [5, compareIndex],
    [truths.length > 0 && 5, () => random.pick(truths)],
    [3, () => comparison(scope, numeric(type.scalar), depth)],
    [2, () => code`((${expression(scope, INT, depth - 1)} & ${random.pick([1, 2, 3, 5])}) != 0)`],
    [type.lanes > 1 && 2, () => code`${random.pick(['any', 'all'])}${comparison(scope, type, depth)}`],
    [depth > 0 && 3, joined],
    [depth > 0 && 1, () => code`(!${condition(scope, depth - 1)})`],
  ]);
  return replaceable(content, '1', `condition${scope.isUniform ? ', uniform' : ''}`);
}

/** A number, or a struct or union that is copied from somewhere or else written out. */
export function valueOf(scope: Scope, type: Exclude<Type, { kind: 'array' }>, depth = 2): Code {
  if (type.kind === 'number') return expression(scope, type, depth);
  const sources = readable(scope).filter(({ type: held }) => (held.kind === 'array' ? held.element : held) === type);
  if (sources.length > 0) return elementIn(scope, whole(scope, sources)).code;
  return code`(${type.name})${initializer(type, (number) => expression(scope, number, -1))}`;
}
