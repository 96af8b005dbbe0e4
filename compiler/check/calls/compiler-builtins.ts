// The `__builtin_` functions of GCC and clang that real kernels use. Here are those that fold to constants or take
// any type; the library defines the rest.
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { type Builtins, COMPILER_PREFIX, type Overload, isHidden } from '../builtins.ts';
import { encodeFloat } from '../constants/floats.ts';
import { apply, constantOf, integerValue, join } from '../constants/fold.ts';
import { type Context, fail, unevaluated } from '../context.ts';
import { OBJECT_LIMIT } from '../declarations/declarators.ts';
import { convertImplicitly, discard, reinterpret, toNumber } from '../expressions/conversions.ts';
import { checkInteger, checkValue } from '../expressions/index.ts';
import { dereference, read, shared, writable } from '../expressions/places.ts';
import { isInteger, isVector, quote } from '../relations.ts';
import { suggest } from '../suggest.ts';
import type { ArithmeticOperator, Expression } from '../tree.ts';
import {
  DOUBLE,
  FLOAT,
  INT,
  LONG,
  type NumberType,
  type Type,
  UINT,
  ULONG,
  VECTOR_LANES,
  VOID,
  numberType,
  pointerTo,
} from '../types.ts';
import { type Call, requireCount, resolve } from './index.ts';
import { intrinsicNode } from './intrinsics.ts';
import { wrongCount } from './overloads.ts';
import { printf } from './printf.ts';

/** Gives nothing for a call that is left to the library. */
type Form = (site: Call) => Expression | undefined;

/** clang's elementwise functions that OpenCL C has under the same names. */
const SAME_NAMES =
  'add_sat sub_sat popcount ceil floor trunc round rint copysign fma sqrt pow exp exp2 log log2 log10 sin cos tan'.split(
    ' ',
  );

/** Functions of C and clang that the library has under another name. */
const OTHER_NAMES = new Map(
  Object.entries({
    nearbyint: 'rint',
    roundeven: 'rint',
    scalbn: 'ldexp',
    powi: 'pown',
    memcpy_inline: 'memcpy',
    memset_inline: 'memset',
  }),
);

const UCHAR = numberType('uchar');
const USHORT = numberType('ushort');

function argumentsAs(site: Call, ...types: Type[]): Expression[] {
  requireCount(site, types.length);
  return types.map((type, index) => convertImplicitly(site.context, site.values[index], type, `in '${site.name}'`));
}

function special(type: NumberType, value: number): Form {
  return ({ at }) => ({ kind: 'constant', type, at, lanes: [encodeFloat(value, type.laneBytes)] });
}

function countBits(op: 'clz' | 'ctz' | 'popcount', type: NumberType): Form {
  return (site) => {
    const [value] = argumentsAs(site, type);
    const digits = integerValue(value)
      ?.toString(2)
      .padStart(8 * type.laneBytes, '0');
    if (digits === undefined) return toNumber(intrinsicNode({ kind: 'unary', op }, [value], type, site.at), INT);
    const counted = op === 'popcount' ? digits.replaceAll('0', '') : digits.replace(op === 'clz' ? /1.*/ : /.*1/, '');
    return constantOf(INT, counted.length, site.at);
  };
}

function swapBytes(type: NumberType): Form {
  const bytes = numberType('uchar', type.laneBytes);
  const lanes = Array.from({ length: bytes.lanes }, (_, lane) => bytes.lanes - 1 - lane);
  return (site) =>
    reinterpret(apply({ kind: 'swizzle', lanes }, reinterpret(argumentsAs(site, type)[0], bytes), bytes), type);
}

/** A hint about the first argument, which is the result. */
function hint(type?: Type): (site: Call) => Expression {
  return (site) => {
    const { context, name, values, at } = site;
    if (values.length === 0) requireCount(site, 1);
    const result = convertImplicitly(context, values[0], type ?? values[0].type, `in '${name}'`);
    return values
      .slice(1)
      .reduce(
        (right, value) => (value.kind === 'constant' ? right : apply({ kind: 'comma', right }, value, right.type, at)),
        result,
      );
  };
}

function shuffleVector({ context, name, values, at }: Call): Expression {
  const [first, second, ...indices] = values;
  const type = first?.type;
  if (!second || !isVector(type) || second.type !== type || !VECTOR_LANES.includes(indices.length)) {
    fail(context, at, `'${name}' needs two vectors of one type, and 2, 3, 4, 8 or 16 indices`);
  }
  const lanes = indices.map((index) => {
    const lane = Number(integerValue(index));
    if (!(lane >= -1 && lane < 2 * type.lanes)) {
      fail(context, index.at, `an index of '${name}' must be a constant below ${2 * type.lanes}`);
    }
    return Math.max(lane, 0);
  });
  const both = join([first, second], numberType(type.scalar, 2 * type.lanes), at);
  return apply({ kind: 'swizzle', lanes }, both, numberType(type.scalar, lanes.length), at);
}

/** With a constant size this is one assignment, which the optimiser sees through: programs use it to reinterpret. */
function copyBytes({ context, values, at }: Call): Expression | undefined {
  const length = values.length === 3 ? Number(integerValue(values[2])) : 0;
  if (!(length > 0 && length <= OBJECT_LIMIT)) return undefined;
  const type: Type = { kind: 'array', element: UCHAR, length };
  const [first, again] = shared(context, values[0]);
  const place = { ...writable(context, { ...dereference(context, first, at), type: UCHAR }, at), type };
  const value: Expression = { kind: 'load', place: { ...dereference(context, values[1], at), type }, type, at };
  const right = reinterpret(again, pointerTo(VOID, place));
  return apply({ kind: 'comma', right }, { kind: 'assign', place, value, type, at }, right.type, at);
}

/** The operands keep their values, whatever their types: the library has each mix of the two widest. */
function checkedArithmetic(site: Call): Expression {
  const { context, name, values } = site;
  requireCount(site, 3);
  const operands = values.slice(0, 2).map((value) => {
    const { type, at } = value;
    if (!isInteger(type)) fail(context, at, `'${name}' needs integers, not ${quote(type)}`);
    return toNumber(value, type.family === 'signed' ? LONG : ULONG);
  });
  return resolve({ ...site, values: [...operands, values[2]] }, [], context.builtins.overloads(name));
}

/** No cache can be passed by, so these are plain accesses. */
function loadOnce(site: Call): Expression {
  requireCount(site, 1);
  return read(site.context, dereference(site.context, site.values[0], site.at));
}

function storeOnce(site: Call): Expression {
  const { context, name, values, at } = site;
  requireCount(site, 2);
  const place = writable(context, dereference(context, values[1], at), at);
  const value = convertImplicitly(context, values[0], place.type, `in '${name}'`);
  return discard({ kind: 'assign', place, value, type: place.type, at });
}

/** A call of the library's function of one name for integers, and of another for floats. Its sign is its argument's. */
function lanewise(onIntegers: string, onFloats = onIntegers): Form {
  return (site) => {
    const type = site.values[0]?.type;
    const name = type?.kind === 'number' && type.family === 'float' ? onFloats : onIntegers;
    const result = resolve(site, [], site.context.builtins.overloads(name));
    return name === 'abs' ? reinterpret(result, type) : result;
  };
}

/** Combines the lanes of a vector, by an operator or a form. */
function reduction(combine: ArithmeticOperator | Form): Form {
  return (site) => {
    const { context, name, values, at } = site;
    requireCount(site, 1);
    const { type } = values[0];
    if (!isVector(type) || (type.family === 'float' && typeof combine === 'string')) {
      fail(context, at, `'${name}' does not take ${quote(type)}`);
    }
    const scalar = numberType(type.scalar);
    const [first, again] = shared(context, values[0]);
    const laneOf = (lane: number): Expression =>
      apply({ kind: 'swizzle', lanes: [lane] }, lane ? again : first, scalar);
    let result = laneOf(0);
    for (let lane = 1; lane < type.lanes; lane++) {
      const right = laneOf(lane);
      result =
        typeof combine === 'string'
          ? apply({ kind: 'arithmetic', operator: combine, right }, result, scalar, at)
          : (combine({ ...site, values: [result, right] }) ?? result);
    }
    return result;
  };
}

const trap: Form = ({ at }) => intrinsicNode({ kind: 'trap' }, [], VOID, at);

function allForms(): Map<string, Form> {
  const forms = new Map<string, Form>([
    ['expect', hint(LONG)],
    ['expect_with_probability', hint(LONG)],
    ['unpredictable', hint(LONG)],
    ['assume_aligned', hint()],
    ['prefetch', (site) => discard(hint()(site))],
    ['trap', trap],
    ['unreachable', trap],
    ['shufflevector', shuffleVector],
    ['memcpy', copyBytes],
    ['memcpy_inline', copyBytes],
    ['printf', printf],
    ['nontemporal_load', loadOnce],
    ['nontemporal_store', storeOnce],
    ['elementwise_abs', lanewise('abs', 'fabs')],
    ['elementwise_bitreverse', lanewise('bit_reverse')],
    ['elementwise_roundeven', lanewise('rint')],
  ]);
  for (const name of SAME_NAMES) forms.set(`elementwise_${name}`, lanewise(name));
  for (const name of ['min', 'max']) {
    forms.set(`elementwise_${name}`, lanewise(name, `f${name}`));
    forms.set(`reduce_${name}`, reduction(lanewise(name, `f${name}`)));
  }
  for (const [name, operator] of Object.entries({ add: '+', mul: '*', and: '&', or: '|', xor: '^' } as const)) {
    forms.set(`reduce_${name}`, reduction(operator));
  }
  for (const [suffix, type] of Object.entries({ f: FLOAT, '': DOUBLE })) {
    forms.set(`inf${suffix}`, special(type, Infinity));
    forms.set(`huge_val${suffix}`, special(type, Infinity));
    forms.set(`nan${suffix}`, special(type, NaN));
  }
  for (const [suffix, type] of Object.entries({ s: USHORT, '': UINT, l: ULONG, ll: ULONG })) {
    for (const op of ['clz', 'ctz', 'popcount'] as const) forms.set(op + suffix, countBits(op, type));
  }
  for (const type of [USHORT, UINT, ULONG]) forms.set(`bswap${8 * type.laneBytes}`, swapBytes(type));
  for (const op of ['add', 'sub', 'mul']) forms.set(`${op}_overflow`, checkedArithmetic);
  return forms;
}

/** Made on first use, as this file and those that it imports import one another. */
let forms: Map<string, Form> | undefined;

/** The library's own function of the name, or C's: `sqrt` is for `double`, `sqrtf` for `float`, `isnan` for both. */
function libraryOverloads(builtins: Builtins, written: string): readonly Overload[] {
  const stem = written.replace(/^\w+?(?=f?$)/, (name) => OTHER_NAMES.get(name) ?? name);
  const taking = (name: string, type: Type): Overload[] =>
    builtins.overloads(name).filter(({ parameters }) => parameters[0] === type);
  const own = builtins.overloads(COMPILER_PREFIX + stem);
  if (own.length > 0 || isHidden(stem)) return own;
  const doubles = taking(stem, DOUBLE);
  if (/^is|^signbit$/.test(stem)) return [...doubles, ...taking(stem, FLOAT)];
  return doubles.length > 0 ? doubles : taking(stem.replace(/f$/, ''), FLOAT);
}

/** The forms that do not evaluate all their arguments, with how many they take. */
const LAZY_FORMS: ReadonlyMap<string, number> = new Map([
  ['__builtin_choose_expr', 3],
  ['__builtin_constant_p', 1],
  ['__builtin_assume', 1],
]);

export function isCompilerBuiltin(builtins: Builtins, name: string): boolean {
  const stem = name.slice(COMPILER_PREFIX.length);
  forms ??= allForms();
  return LAZY_FORMS.has(name) || forms.has(stem) || libraryOverloads(builtins, stem).length > 0;
}

function lazyForm(
  context: Context,
  name: string,
  nodes: readonly Syntax.Expression[],
  at: Location,
): Expression | undefined {
  const count = LAZY_FORMS.get(name);
  if (!count) return undefined;
  if (nodes.length !== count) fail(context, at, wrongCount(name, [count], nodes.length));
  if (count === 3) {
    return checkValue(context, nodes[checkInteger(context, nodes[0], `the condition of '${name}'`) ? 1 : 2]);
  }
  const isConstant = unevaluated(context, () => checkValue(context, nodes[0])).kind === 'constant';
  const answer = constantOf(INT, Number(isConstant), at);
  return name === '__builtin_assume' ? discard(answer) : answer;
}

export function compilerBuiltin(
  context: Context,
  name: string,
  nodes: readonly Syntax.Expression[],
  at: Location,
): Expression {
  const lazy = lazyForm(context, name, nodes, at);
  if (lazy) return lazy;
  const stem = name.slice(COMPILER_PREFIX.length);
  // The string that the NaN forms take is not worth a place in the program's data.
  const values = stem === 'nan' || stem === 'nanf' ? [] : nodes.map((node) => checkValue(context, node));
  const site = { context, name, values, at };
  forms ??= allForms();
  const formed = forms.get(stem)?.(site);
  if (formed) return formed;
  const overloads = libraryOverloads(context.builtins, stem);
  if (overloads.length > 0) return resolve(site, [], overloads);
  const known = [...[...forms.keys()].map((key) => COMPILER_PREFIX + key), ...context.builtins.names()];
  const visible = known.filter((other) => !isHidden(other));
  return fail(context, at, `'${name}' is not supported${suggest(name, visible)}`);
}
