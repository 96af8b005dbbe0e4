// The types of OpenCL C, and their layout in memory. A type has no qualifiers of its own: those belong to whatever
// holds or points at a value. Enumerations are plain integers.
import type { Access, ImageShape, ScalarName } from '../../runtime/format/manifest.ts';
import type { Space } from '../ir/opcodes.ts';

export const SCALARS = {
  bool: { bytes: 1, family: 'unsigned' },
  char: { bytes: 1, family: 'signed' },
  uchar: { bytes: 1, family: 'unsigned' },
  short: { bytes: 2, family: 'signed' },
  ushort: { bytes: 2, family: 'unsigned' },
  int: { bytes: 4, family: 'signed' },
  uint: { bytes: 4, family: 'unsigned' },
  long: { bytes: 8, family: 'signed' },
  ulong: { bytes: 8, family: 'unsigned' },
  half: { bytes: 2, family: 'float' },
  float: { bytes: 4, family: 'float' },
  double: { bytes: 8, family: 'float' },
} as const satisfies Record<ScalarName, unknown>;

export const VECTOR_LANES = [2, 3, 4, 8, 16];

export const WORD_BYTES = 4;

/**
 * What an integer is beyond its bits. `size_t` and its kin have the width of an `address`, which the host cannot know and
 * which other devices make greater. A `long long` converts freely to a `long`, but overloads tell them apart.
 */
export type Alias = 'address' | 'long long';

/**
 * A scalar (one lane) or a vector. These are interned, so `===` compares them, aliases and all.
 * Vectors of `bool` cannot be written in the language; they are what comparisons give before a conversion.
 */
export interface NumberType {
  readonly kind: 'number';
  readonly scalar: ScalarName;
  readonly lanes: number;
  readonly family: 'signed' | 'unsigned' | 'float';
  readonly laneBytes: number;
  readonly alias: Alias | undefined;
}

/** How an object may be used, and where it lives. */
export interface Qualifiers {
  readonly space: Space;
  readonly const: boolean;
  readonly volatile: boolean;
}

/** The qualifiers are those of the target. */
export interface PointerType extends Qualifiers {
  readonly kind: 'pointer';
  readonly target: Type;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: Type;
  readonly length: number | undefined;
}

export interface Field {
  /** Empty for an anonymous struct or union, whose fields count as those of the enclosing type. */
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
  readonly const: boolean;
  readonly volatile: boolean;
}

export interface RecordLayout {
  readonly fields: readonly Field[];
  readonly size: number;
  readonly alignment: number;
  /** Whether a member, at any depth, is `const`. */
  readonly hasConst: boolean;
}

export interface RecordType {
  readonly kind: 'struct' | 'union';
  /** `struct tag`, or for a type with no tag the first typedef name that it gets. */
  name: string | undefined;
  /** Absent while the type is incomplete. */
  layout: RecordLayout | undefined;
  /** The library's types are known by their names, as its files and its users each have a copy. */
  readonly builtIn: boolean;
}

interface FunctionType {
  readonly kind: 'function';
  readonly result: Type;
  readonly parameters: readonly Type[];
}

/** Values that a program can only pass around. Each is one 32-bit word. */
export type OpaqueType =
  | { readonly kind: 'handle'; readonly name: 'sampler_t' | 'event_t' | 'queue_t' | 'clk_event_t' | 'reserve_id_t' }
  | { readonly kind: 'image'; readonly shape: ImageShape; readonly access: Access }
  | { readonly kind: 'pipe'; readonly element: Type; readonly access: Access }
  | { readonly kind: 'block'; readonly signature: FunctionType };

/** Laid out as its value. No expression has this type: programs reach it through pointers. */
interface AtomicType {
  readonly kind: 'atomic';
  readonly value: NumberType;
}

export type Type =
  | { readonly kind: 'void' }
  | NumberType
  | PointerType
  | ArrayType
  | RecordType
  | FunctionType
  | OpaqueType
  | AtomicType;

const interned = new Map<ScalarName, NumberType[]>();

export function numberType(scalar: ScalarName, lanes = 1): NumberType {
  let byLanes = interned.get(scalar);
  if (!byLanes) interned.set(scalar, (byLanes = []));
  const { family, bytes } = SCALARS[scalar];
  return (byLanes[lanes] ??= { kind: 'number', scalar, lanes, family, laneBytes: bytes, alias: undefined });
}

const aliased = new Map<NumberType, NumberType>();

/** The integer under the alias that those of its width can have. Any other type is itself. */
export function withAlias(type: NumberType): NumberType {
  if (type.alias || type.lanes > 1 || type.family === 'float' || type.laneBytes < WORD_BYTES) return type;
  const known = aliased.get(type) ?? { ...type, alias: type.laneBytes === WORD_BYTES ? 'address' : 'long long' };
  aliased.set(type, known);
  return known;
}

export const VOID: Type = { kind: 'void' };
export const BOOL = numberType('bool');
export const CHAR = numberType('char');
export const INT = numberType('int');
export const UINT = numberType('uint');
export const LONG = numberType('long');
export const ULONG = numberType('ulong');
export const HALF = numberType('half');
export const FLOAT = numberType('float');
export const DOUBLE = numberType('double');
export const SIZE = withAlias(UINT);
export const DIFFERENCE = withAlias(INT);

export function pointerTo(target: Type, qualifiers: Qualifiers): PointerType {
  return { kind: 'pointer', target, space: qualifiers.space, const: qualifiers.const, volatile: qualifiers.volatile };
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === 'struct' || type.kind === 'union';
}

/** Whether values of the type live in memory and are copied as bytes. */
export function isAggregate(type: Type): type is RecordType | ArrayType {
  return type.kind === 'array' || isRecord(type);
}

/** Zero for an incomplete type. A vector of three lanes takes the room of four. */
export function sizeOf(type: Type): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 0;
    case 'number':
      return type.laneBytes * (type.lanes === 3 ? 4 : type.lanes);
    case 'atomic':
      return sizeOf(type.value);
    case 'array':
      return sizeOf(type.element) * (type.length ?? 0);
    case 'struct':
    case 'union':
      return type.layout?.size ?? 0;
    case 'pointer':
    case 'handle':
    case 'image':
    case 'pipe':
    case 'block':
      return WORD_BYTES;
  }
}

/** The size of the innermost elements of an array, or of anything else as a whole. */
export function elementSizeOf(type: Type): number {
  return type.kind === 'array' ? elementSizeOf(type.element) : sizeOf(type);
}

export function alignmentOf(type: Type): number {
  if (type.kind === 'array') return alignmentOf(type.element);
  return (isRecord(type) ? type.layout?.alignment : sizeOf(type)) || 1;
}
