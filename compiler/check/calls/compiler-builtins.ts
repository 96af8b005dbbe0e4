// The `__builtin_` functions of GCC and clang that real kernels use.
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { encodeFloat } from '../constants/floats.ts';
import { apply, constantOf, integerValue, join } from '../constants/fold.ts';
import { type Context, fail, unevaluated } from '../context.ts';
import { convertImplicitly, discard, reinterpret, toNumber } from '../expressions/conversions.ts';
import { checkInteger, checkValue } from '../expressions/index.ts';
import { unary } from '../expressions/operators.ts';
import { dereference, read, spill, temporary, writable } from '../expressions/places.ts';
import { isVector } from '../relations.ts';
import { suggest } from '../suggest.ts';
import type { Expression, Place } from '../tree.ts';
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

type Form = (site: Call) => Expression;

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

function rotate(type: NumberType, sign: '+' | '-'): Form {
  return (site) => {
    const [value, count] = argumentsAs(site, type, type);
    const leftwards = toNumber(unary(site.context, sign, count, site.at), type);
    return intrinsicNode({ kind: 'binary', op: 'rotl' }, [value, leftwards], type, site.at);
  };
}

/** A hint about the first argument, which is the result. */
function hint(type?: Type): Form {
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
    if (!(lane >= -1 && lane < 2 * type.lanes))
      fail(context, index.at, `an index of '${name}' must be a constant below ${2 * type.lanes}`);
    return Math.max(lane, 0);
  });
  const both = join([first, second], numberType(type.scalar, 2 * type.lanes), at);
  return apply({ kind: 'swizzle', lanes }, both, numberType(type.scalar, lanes.length), at);
}

/** `memcpy` and `memset`, as one assignment of an array of bytes. */
function fillMemory(
  source: (site: Call, bytesAt: (pointer: Expression) => Place, type: Type, length: number) => Place,
): Form {
  return (site) => {
    const { context, name, values, at } = site;
    requireCount(site, 3);
    const length = Number(integerValue(values[2]));
    if (!(length > 0 && length <= MOST_FILLED))
      fail(context, values[2].at, `'${name}' needs a constant size from 1 to ${MOST_FILLED}`);
    const type: Type = { kind: 'array', element: UCHAR, length };
    const bytesAt = (pointer: Expression): Place => ({ ...dereference(context, pointer, at), type });
    const kept = spill(context, values[0]);
    const place = bytesAt({ kind: 'load', place: kept, type: kept.type, at });
    writable(context, { ...place, type: UCHAR }, at);
    const value: Expression = { kind: 'load', place: source(site, bytesAt, type, length), type, at };
    const target = read(context, { ...kept, kind: 'variable' });
    const right = reinterpret(target, pointerTo(VOID, place));
    return apply({ kind: 'comma', right }, { kind: 'assign', place, value, type, at }, right.type, at);
  };
}

const MOST_FILLED = 1 << 16;

function repeatedByte({ context, name, values, at }: Call, _bytesAt: unknown, type: Type, length: number): Place {
  const value = convertImplicitly(context, values[1], INT, `in '${name}'`);
  const known = integerValue(value) ?? fail(context, value.at, `'${name}' needs a constant value`);
  const byte = constantOf(UCHAR, known, at);
  const stores = known === 0n ? [] : Array.from({ length }, (_, offset) => ({ offset, value: byte }));
  return temporary(context, type, { zeroFirst: known === 0n, stores }, at);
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
    ['memcpy', fillMemory(({ values }, bytesAt) => bytesAt(values[1]))],
    ['memset', fillMemory(repeatedByte)],
    ['printf', printf],
  ]);
  for (const [suffix, type] of Object.entries({ f: FLOAT, '': DOUBLE })) {
    forms.set(`inf${suffix}`, special(type, Infinity));
    forms.set(`huge_val${suffix}`, special(type, Infinity));
    forms.set(`nan${suffix}`, special(type, NaN));
  }
  for (const [suffix, type] of Object.entries({ s: USHORT, '': UINT, l: ULONG, ll: ULONG })) {
    for (const op of ['clz', 'ctz', 'popcount'] as const) forms.set(op + suffix, countBits(op, type));
  }
  for (const type of [UCHAR, USHORT, UINT, ULONG]) {
    const bits = 8 * type.laneBytes;
    if (bits > 8) forms.set(`bswap${bits}`, swapBytes(type));
    forms.set(`rotateleft${bits}`, rotate(type, '+'));
    forms.set(`rotateright${bits}`, rotate(type, '-'));
  }
  for (const [name, type] of Object.entries({ abs: INT, labs: LONG, llabs: LONG })) {
    forms.set(name, (site) => intrinsicNode({ kind: 'unary', op: 'abs' }, argumentsAs(site, type), type, site.at));
  }
  return forms;
}

let forms: Map<string, Form> | undefined;

/** C's math functions under their own names: `sqrt` is for `double`, `sqrtf` for `float`, and `isnan` for both. */
function libraryFunction(site: Call, name: string): Expression | undefined {
  const { builtins } = site.context;
  if (name.startsWith('is') || name === 'signbit') {
    return builtins.overloads(name).length > 0 ? resolve(site, [], builtins.overloads(name)) : undefined;
  }
  const [base, type] = builtins.overloads(name).length > 0 ? [name, DOUBLE] : [name.replace(/f$/, ''), FLOAT];
  const overloads = builtins.overloads(base).filter(({ parameters }) => parameters[0] === type);
  return overloads.length > 0 ? resolve({ ...site, name: base }, [], overloads) : undefined;
}

/** The forms that do not evaluate all their arguments. */
function lazyForm(
  context: Context,
  name: string,
  nodes: readonly Syntax.Expression[],
  at: Location,
): Expression | undefined {
  const count =
    name === '__builtin_choose_expr' ? 3 : name === '__builtin_constant_p' || name === '__builtin_assume' ? 1 : 0;
  if (count === 0) return undefined;
  if (nodes.length !== count) fail(context, at, wrongCount(name, [count], nodes.length));
  if (count === 3)
    return checkValue(context, nodes[checkInteger(context, nodes[0], `the condition of '${name}'`) ? 1 : 2]);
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
  const stem = name.slice('__builtin_'.length);
  // The string that the NaN forms take is not worth a place in the program's data.
  const values = stem === 'nan' || stem === 'nanf' ? [] : nodes.map((node) => checkValue(context, node));
  const site = { context, name, values, at };
  forms ??= allForms();
  const known = [...forms.keys()].map((key) => `__builtin_${key}`);
  return (
    forms.get(stem)?.(site) ??
    libraryFunction(site, stem) ??
    fail(context, at, `'${name}' is not supported${suggest(name, known)}`)
  );
}
