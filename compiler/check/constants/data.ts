// Static data: initialisers become bytes and relocations, and reads of bytes that never change become constants.
import type { Location } from '../../source/location.ts';
import { type Contents, type Context, fail } from '../context.ts';
import type { StaticObject } from '../scope.ts';
import type { Expression, Initializer, Place } from '../tree.ts';
import { CHAR, type Type, UINT, WORD_BYTES, alignmentOf, elementSizeOf, isAggregate, sizeOf } from '../types.ts';
import { apply, constantOf, integerValue, readLanes, writeLanes } from './fold.ts';

interface StaticAddress {
  readonly symbol: string;
  readonly offset: number;
}

function locate(place: Place): StaticAddress | undefined {
  // Each work-group has its own local variables, so their addresses are not known.
  if (place.kind === 'static') return place.space === 'local' ? undefined : { symbol: place.symbol, offset: 0 };
  if (place.kind === 'dereference') return pointedAt(place.pointer);
  if (place.kind !== 'member') return undefined;
  const base = locate(place.base);
  return base && { symbol: base.symbol, offset: base.offset + place.offset };
}

function pointedAt(pointer: Expression): StaticAddress | undefined {
  let offset = 0;
  let current = pointer;
  for (; current.kind === 'reinterpret' || current.kind === 'offset'; current = current.operand) {
    if (current.kind === 'reinterpret') continue;
    const index = integerValue(current.index);
    if (index === undefined) return undefined;
    offset += Number(index) * current.stride;
  }
  const base = current.kind === 'address' ? locate(current.place) : undefined;
  return base && { symbol: base.symbol, offset: base.offset + offset };
}

/** The bytes from `start` to `end`, if both are known to point into one static variable. */
export function knownDistance(start: Expression, end: Expression): number | undefined {
  const [from, to] = [pointedAt(start), pointedAt(end)];
  return from && from.symbol === to?.symbol ? to.offset - from.offset : undefined;
}

/** The part of a variable that a place covers, if that never changes. */
function fixedBytes(context: Context, place: Place): Contents | undefined {
  const address = place.volatile ? undefined : locate(place);
  const whole = address && context.fixedData.get(address.symbol);
  if (!whole) return undefined;
  const [start, end] = [address.offset, address.offset + sizeOf(place.type)];
  if (start < 0 || end > whole.size) return undefined;
  const relocations = new Map<number, string>();
  for (let offset = start + 1 - WORD_BYTES; offset < Math.min(end, whole.bytes.length); offset++) {
    const symbol = whole.relocations.get(offset);
    if (symbol !== undefined) relocations.set(offset - start, symbol);
  }
  return { bytes: whole.bytes.subarray(start, end), relocations };
}

/** The value in a place, if the compiler knows it. */
export function knownValue(context: Context, place: Place): Expression | undefined {
  const { type, at } = place;
  if (place.kind === 'variable') {
    const value = context.knownValues.get(place.variable);
    return value && { ...value, at };
  }
  if (place.kind === 'lanes') {
    const whole = knownValue(context, place.base);
    return whole && apply({ kind: 'swizzle', lanes: place.lanes }, whole, type, at);
  }
  if (isAggregate(type)) return undefined;
  if (place.kind === 'temporary') return place.initializer.stores[0].value;
  const fixed = fixedBytes(context, place);
  if (!fixed || fixed.relocations.size > 0) return undefined;
  return { kind: 'constant', type, at, lanes: readLanes(type, fixed.bytes, 0) };
}

/** The text that a pointer to a string literal or to another fixed array of characters points at. */
export function knownString(context: Context, pointer: Expression): string | undefined {
  const address = pointedAt(pointer);
  const bytes = address && context.fixedData.get(address.symbol)?.bytes.subarray(address.offset);
  return bytes && new TextDecoder().decode(bytes).split('\0')[0];
}

/** Initial bytes are stored in the compiled program, up to the last one that is given. */
const INITIALIZED_LIMIT = 1 << 26;

function evaluate(context: Context, { stores }: Initializer): Contents {
  let end = 0;
  for (const { offset, value } of stores) {
    end = Math.max(end, offset + sizeOf(value.type));
    if (end > INITIALIZED_LIMIT) {
      fail(context, value.at, `only the first ${INITIALIZED_LIMIT} bytes of a variable can be initialized`);
    }
  }
  const bytes = new Uint8Array(end);
  const relocations = new Map<number, string>();
  const store = (offset: number, value: Expression): void => {
    if (relocations.size > 0) relocations.delete(offset);
    if (value.kind === 'constant') return writeLanes(value, bytes, offset);
    const address = pointedAt(value);
    if (address) {
      store(offset, constantOf(UINT, address.offset, value.at));
      relocations.set(offset, address.symbol);
      return;
    }
    const source = value.kind === 'load' ? value.place : undefined;
    const fixed =
      source?.kind === 'temporary' ? evaluate(context, source.initializer) : source && fixedBytes(context, source);
    if (!fixed) fail(context, value.at, 'the initializer is not a compile-time constant');
    bytes.fill(0, offset, offset + sizeOf(value.type)).set(fixed.bytes, offset);
    for (const [inner, symbol] of fixed.relocations) relocations.set(offset + inner, symbol);
  };
  for (const { offset, value } of stores) store(offset, value);
  return { bytes, relocations };
}

function record(context: Context, object: StaticObject, contents: Contents | undefined): void {
  const { symbol, space, type, internal } = object;
  const size = sizeOf(type);
  const alignment = Math.max(object.alignment, alignmentOf(type));
  const bytes = contents?.bytes ?? new Uint8Array();
  const relocations = [...(contents?.relocations ?? [])].map(([offset, target]) => ({ offset, symbol: target }));
  const label = { name: symbol.replace(/\.\d+$/, '').replace(/^.*\./, ''), elementBytes: elementSizeOf(type) };
  context.data.set(symbol, { name: symbol, space, size, alignment, bytes, relocations, label, internal });
  const isFixed = (object.const || space === 'constant') && !object.volatile;
  if (contents && isFixed) context.fixedData.set(symbol, { ...contents, size });
}

/** Gives an object its storage, replacing any that an earlier, tentative definition gave it. */
export function defineObject(context: Context, object: StaticObject, initializer?: Initializer): void {
  record(context, object, initializer && evaluate(context, initializer));
}

export function placeOf(object: StaticObject, at: Location): Place {
  const { symbol, type, space, volatile } = object;
  return { kind: 'static', symbol, type, space, const: object.const, volatile, at };
}

/** A symbol for a variable that has no linkage. No name in a program has a dot. */
export function freshSymbol(context: Context, stem: string): string {
  return stem.includes('.') && !context.data.has(stem) ? stem : `${stem}.${context.data.size}`;
}

export function stringLiteral(context: Context, bytes: Uint8Array, at: Location): Place {
  const key = bytes.join();
  const symbol = context.strings.get(key) ?? freshSymbol(context, 'string');
  context.strings.set(key, symbol);
  const type: Type = { kind: 'array', element: CHAR, length: bytes.length + 1 };
  const object: StaticObject = {
    symbol,
    type,
    space: 'constant',
    const: false,
    volatile: false,
    alignment: 1,
    internal: true,
    at,
  };
  record(context, object, { bytes, relocations: new Map() });
  return placeOf(object, at);
}
