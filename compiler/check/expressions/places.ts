// Places: finding them through pointers, members, indices and swizzles, and reading them and taking their address.
import { mayBeLocal } from '../../ir/opcodes.ts';
import type { Location } from '../../source/location.ts';
import { knownValue } from '../constants/data.ts';
import { apply, constantOf, integerValue } from '../constants/fold.ts';
import { type Context, abandon, fail, noteHalf, warnIfReached } from '../context.ts';
import { compatible, hasConstMember, isComplete, isInteger, isRestricted, isVector, quote } from '../relations.ts';
import { suggest } from '../suggest.ts';
import type { Expression, Initializer, Place, Variable } from '../tree.ts';
import {
  type Field,
  HALF,
  INT,
  type NumberType,
  type PointerType,
  type Qualifiers,
  type RecordLayout,
  type RecordType,
  type Type,
  UINT,
  VECTOR_LANES,
  alignmentOf,
  isAggregate,
  isRecord,
  numberType,
  pointerTo,
  sizeOf,
} from '../types.ts';
import { discard, reinterpret, reinterpretBits, requireSameSize, toNumber } from './conversions.ts';

/** What an expression stands for before its use is known. */
export type Operand = Place | Expression;

const PRIVATE: Qualifiers = { space: 'private', const: false, volatile: false };

export function isPlace(operand: Operand): operand is Place {
  return 'space' in operand;
}

function qualifiersOf(source: Qualifiers): Qualifiers {
  return { space: source.space, const: source.const, volatile: source.volatile };
}

export function newVariable(name: string, type: Type, alignment = 1): Variable {
  const inMemory = isAggregate(type) || type.kind === 'atomic';
  return { name, type, alignment: Math.max(alignment, alignmentOf(type)), inMemory };
}

export function temporary(
  context: Context,
  type: Type,
  initializer: Initializer,
  at: Location,
): Place & { kind: 'temporary' } {
  const variable = newVariable('temporary', type);
  context.body.variables.push(variable);
  return { kind: 'temporary', variable, initializer, type, ...PRIVATE, at };
}

/** A place that holds a copy of a value. */
function spill(context: Context, value: Expression): Place & { kind: 'temporary' } {
  return temporary(context, value.type, { zeroFirst: false, stores: [{ offset: 0, value }] }, value.at);
}

/** `__builtin_bit_cast`, which unlike `as_type` takes structs. */
export function bitCast(context: Context, value: Expression, to: Type, at: Location): Expression {
  if (!isRecord(value.type) && !isRecord(to)) return reinterpretBits(context, value, to, at);
  requireSameSize(context, value.type, to, at);
  if (!isRecord(to) && to.kind !== 'number' && to.kind !== 'pointer')
    fail(context, at, `cannot make ${quote(to)} of bits`);
  return read(context, dereference(context, addressOf(context, spill(context, value), to), at));
}

/** Two expressions for a value that is evaluated once: the first must be evaluated before the second. */
export function shared(context: Context, value: Expression): [Expression, Expression] {
  const { type, at } = value;
  if (value.kind === 'constant') return [value, value];
  const place = spill(context, value);
  const again: Place = { kind: 'variable', variable: place.variable, type, ...PRIVATE, at };
  return [
    { kind: 'load', place, type, at },
    { kind: 'load', place: again, type, at },
  ];
}

export function dereference(context: Context, pointer: Expression, at: Location): Place {
  const { type } = pointer;
  if (type.kind !== 'pointer') fail(context, at, `cannot dereference ${quote(type)}, which is not a pointer`);
  return {
    kind: 'dereference',
    pointer,
    type: type.target,
    space: type.space,
    const: type.const,
    volatile: type.volatile,
    at,
  };
}

/** The address of a place, as a pointer to `target`. */
export function addressOf(context: Context, place: Place, target = place.type): Expression {
  const type = pointerTo(target, place);
  const { at } = place;
  switch (place.kind) {
    case 'lanes':
      return fail(context, at, 'cannot take the address of a vector component');
    case 'dereference':
      return reinterpret(place.pointer, type);
    case 'member': {
      const index = constantOf(INT, place.offset, at);
      return apply({ kind: 'offset', index, stride: 1, array: place.array }, addressOf(context, place.base), type, at);
    }
    case 'variable':
    case 'temporary':
      place.variable.inMemory = true;
      return { kind: 'address', place, type, at };
    case 'static':
      return { kind: 'address', place, type, at };
  }
}

function checkAccess(context: Context, place: Place, verb: 'reading' | 'writing'): void {
  const { type, at } = place;
  if (type.kind === 'atomic') {
    fail(context, at, `${verb} an atomic object needs a function such as atomic_load or atomic_store`);
  }
  if (!isComplete(type)) fail(context, at, `${verb} a value of the incomplete type ${quote(type)}`);
  if (type === HALF && place.kind !== 'lanes') {
    noteHalf(context, at, `${verb} a 'half'`);
  }
}

/** The value of an operand. An array gives a pointer to its first element. */
export function read(context: Context, operand: Operand): Expression {
  if (!isPlace(operand)) return operand;
  const { type, at } = operand;
  if (type.kind === 'array') return addressOf(context, operand, type.element);
  if (type.kind === 'void') return discard(addressOf(context, operand));
  checkAccess(context, operand, 'reading');
  return knownValue(context, operand) ?? { kind: 'load', place: operand, type, at };
}

function rootOf(place: Place): Place {
  return place.kind === 'lanes' || place.kind === 'member' ? rootOf(place.base) : place;
}

function describeConst(place: Place): string {
  const root = rootOf(place);
  return root.kind === 'variable' && root.const ? `the const variable '${root.variable.name}'` : 'a const object';
}

export function writable(context: Context, operand: Operand, at: Location): Place {
  if (!isPlace(operand)) fail(context, at, 'the expression is not assignable');
  const { type } = operand;
  if (operand.space === 'constant') fail(context, at, 'cannot write to the constant address space, which is read-only');
  if (operand.const) fail(context, at, `cannot assign to ${describeConst(operand)}`);
  if (type.kind === 'array' || isRestricted(type)) fail(context, at, `the type ${quote(type)} is not assignable`);
  if (hasConstMember(type)) fail(context, at, `cannot assign to ${quote(type)}, which has a const member`);
  if (operand.kind === 'lanes' && new Set(operand.lanes).size < operand.lanes.length) {
    fail(context, at, 'cannot assign to a swizzle with duplicate components');
  }
  checkAccess(context, operand, 'writing');
  if (operand.volatile && mayBeLocal(operand.space)) context.seen.writesVolatileLocals = true;
  return operand;
}

/** The bytes from one element to the next. As in GNU C, `void` counts as one byte. */
export function strideOf(context: Context, { target }: PointerType, at: Location): number {
  if (target.kind === 'void') return 1;
  if (!isComplete(target)) fail(context, at, `arithmetic on a pointer to the incomplete type ${quote(target)}`);
  return sizeOf(target);
}

export function advance(pointer: Expression, count: Expression, stride: number, at: Location): Expression {
  const index = toNumber(count, compatible(count.type, UINT) ? UINT : INT);
  return apply({ kind: 'offset', index, stride }, pointer, pointer.type, at);
}

export function subscript(context: Context, base: Operand, index: Expression, at: Location): Operand {
  const { type } = base;
  if (isInteger(type) && index.type.kind === 'pointer') return subscript(context, index, read(context, base), at);
  if (type.kind !== 'array' && type.kind !== 'pointer' && !isVector(type)) {
    fail(context, at, `cannot index ${quote(type)}, which is not an array, a pointer or a vector`);
  }
  if (!isInteger(index.type)) {
    fail(context, index.at, `an array subscript must be an integer, not ${quote(index.type)}`);
  }
  if (type.kind === 'number') return vectorElement(context, base, type, index, at);
  const pointer = read(context, base);
  const known = integerValue(index);
  // One past the end may be pointed at, and an array of one often stands for a longer one.
  const length = (type.kind === 'array' && type.length) || 0;
  if (known !== undefined && length > 1 && (known < 0 || known > length)) {
    warnIfReached(context, index.at, `the index ${known} is outside the array of ${length} elements`);
  }
  const stride = type.kind === 'array' ? sizeOf(type.element) : strideOf(context, type, at);
  return dereference(context, advance(pointer, index, stride, at), at);
}

function vectorElement(context: Context, base: Operand, type: NumberType, index: Expression, at: Location): Operand {
  const known = integerValue(index);
  if (known !== undefined && known >= 0 && known < type.lanes) return pickLanes(base, type, [Number(known)], at);
  if (isPlace(base) && base.kind === 'lanes' && isVector(base.base.type)) {
    // The index picks from the swizzle's list a lane of the whole, which can then be written too.
    const lanes = base.lanes.map((lane) => BigInt(lane === NO_LANE ? 3 : lane));
    const list = numberType('uint', lanes.length);
    const lane = read(context, vectorElement(context, { kind: 'constant', type: list, lanes, at }, list, index, at));
    const element = vectorElement(context, base.base, base.base.type, lane, at);
    return new Set(lanes).size < lanes.length ? read(context, element) : element;
  }
  const first = addressOf(context, isPlace(base) ? base : spill(context, base), numberType(type.scalar));
  const element = dereference(context, advance(first, index, type.laneBytes, at), at);
  return isPlace(base) ? element : read(context, element);
}

/** Beyond every vector, as the fourth lane of three is. */
const NO_LANE = 16;

function pickLanes(base: Operand, { scalar }: NumberType, lanes: readonly number[], at: Location): Operand {
  const type = numberType(scalar, lanes.length);
  if (!isPlace(base)) return apply({ kind: 'swizzle', lanes }, base, type, at);
  if (base.kind !== 'lanes') return { kind: 'lanes', base, lanes, type, ...qualifiersOf(base), at };
  const composed = lanes.map((lane) => base.lanes[lane] ?? NO_LANE);
  return { ...base, lanes: composed, type, at };
}

const HALVES: ReadonlyMap<string, (lane: number, count: number) => number> = new Map([
  ['lo', (lane: number) => lane],
  ['hi', (lane: number, count: number) => lane + count],
  ['even', (lane: number) => 2 * lane],
  ['odd', (lane: number) => 2 * lane + 1],
]);

function swizzleLanes(context: Context, type: NumberType, name: string, at: Location): number[] {
  const half = HALVES.get(name);
  const count = Math.ceil(type.lanes / 2);
  if (half) return Array.from({ length: count }, (_, lane) => half(lane, count));

  const numeric = /^s[0-9a-f]+$/i.test(name);
  const letters = numeric ? name.slice(1).toLowerCase() : name;
  const alphabet = numeric ? '0123456789abcdef' : 'rgba'.includes(name[0]) ? 'rgba' : 'xyzw';
  const lanes = [...letters].map((letter) => alphabet.indexOf(letter));
  if (lanes.includes(-1)) fail(context, at, `'${name}' does not name components of a vector`);
  const beyond = lanes.findIndex((lane) => lane >= type.lanes);
  if (beyond >= 0) fail(context, at, `${quote(type)} has no component '${numeric ? 's' : ''}${letters[beyond]}'`);
  if (lanes.length > 1 && !VECTOR_LANES.includes(lanes.length)) {
    fail(context, at, `'${name}' picks ${lanes.length} components, but a vector has 2, 3, 4, 8 or 16`);
  }
  return lanes;
}

const knownPaths = new WeakMap<RecordLayout, ReadonlyMap<string, Field[]>>();

/** For each name, the fields that lead to it: more than one where it lies inside anonymous members. */
function pathsOf({ layout }: RecordType): ReadonlyMap<string, Field[]> {
  if (!layout) return new Map();
  const known = knownPaths.get(layout);
  if (known) return known;
  const paths = new Map<string, Field[]>();
  for (const field of layout.fields) {
    if (field.name !== '' || !isRecord(field.type)) paths.set(field.name, [field]);
    else for (const [name, inner] of pathsOf(field.type)) paths.set(name, [field, ...inner]);
  }
  knownPaths.set(layout, paths);
  return paths;
}

export function fieldNames(type: RecordType): string[] {
  return [...pathsOf(type).keys()];
}

export function fieldPath(context: Context, type: Type, name: string, at: Location): Field[] {
  if (!isRecord(type)) {
    const advice = type.kind === 'pointer' ? "; did you mean '->'?" : '';
    fail(context, at, `${quote(type)} is not a struct, a union or a vector, so it has no member '${name}'${advice}`);
  }
  const path = pathsOf(type).get(name);
  if (path) return path;
  if (context.brokenRecords.has(type)) abandon();
  if (!type.layout) fail(context, at, `${quote(type)} is incomplete here, so its members are not known`);
  return fail(context, at, `no member named '${name}' in ${quote(type)}${suggest(name, fieldNames(type))}`);
}

/** A last member of one element or none stands for a longer one, and the members of a union stand for each other. */
function isBounded(record: Type, field: Field): boolean {
  if (record.kind !== 'struct' || field.type.kind !== 'array') return false;
  return (field.type.length ?? 0) > (field === record.layout?.fields.at(-1) ? 1 : 0);
}

export function member(context: Context, base: Operand, name: string, at: Location): Operand {
  if (isVector(base.type)) return pickLanes(base, base.type, swizzleLanes(context, base.type, name, at), at);
  const place = fieldPath(context, base.type, name, at).reduce<Place>(
    (outer, field) => ({
      kind: 'member',
      base: outer,
      offset: field.offset,
      array: isBounded(outer.type, field) ? field : undefined,
      type: field.type,
      space: outer.space,
      const: outer.const || field.const,
      volatile: outer.volatile || field.volatile,
      at,
    }),
    isPlace(base) ? base : spill(context, base),
  );
  return isPlace(base) || place.type.kind === 'array' ? place : read(context, place);
}
