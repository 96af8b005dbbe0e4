// The types of SPIR-V. Each knows the OpenCL C type that has its layout in memory, so the two front ends share their
// loads, stores and copies. In a Physical64 module a pointer or a handle is laid out as a `ulong`, but held in a word.
import { alignUp } from '../../runtime/format/launch.ts';
import type { Access, ImageShape, ScalarName } from '../../runtime/format/manifest.ts';
import * as source from '../check/types.ts';
import type { Space } from '../ir/opcodes.ts';
import { I32, type Type as IrType, typeOf } from '../ir/types.ts';
import { valueType } from '../lower/representation.ts';
import type { Instruction } from './binary.ts';
import { type Module, integerOf, typeWithId } from './module.ts';
import { define, isDecorated } from './outline.ts';
import { invalid, unsupported } from './refusal.ts';

export interface Member {
  readonly type: Type;
  readonly offset: number;
}

export type Type =
  /** Integers have no sign of their own. They are stored as signed ones, which is how the host sees them. */
  | { readonly kind: 'number'; readonly stored: source.NumberType }
  | ({ readonly stored: source.Type } & (
      | { readonly kind: 'void' | 'opaque' }
      | { readonly kind: 'pointer'; readonly space: Space; target: Type }
      | { readonly kind: 'array'; readonly element: Type; readonly length: number; readonly depth: number }
      | { readonly kind: 'struct'; readonly members: readonly Member[]; readonly depth: number }
      | { readonly kind: 'function'; readonly result: Type; readonly parameters: readonly Type[] }
      | { readonly kind: 'image'; readonly shape: ImageShape; readonly access: Access }
      | { readonly kind: 'sampledImage'; readonly image: Type }
      | { readonly kind: 'pipe'; readonly access: Access }
      | { readonly kind: 'handle'; readonly name: (source.OpaqueType & { kind: 'handle' })['name'] }
    ));

export type TypeOf<Kind extends Type['kind']> = Type & { readonly kind: Kind };

/** SPIR-V's own limit. */
const MAX_DEPTH = 255;
const MAX_BYTES = 2 ** 30;

const INTEGERS: Partial<Record<number, ScalarName>> = { 8: 'char', 16: 'short', 32: 'int', 64: 'long' };
const FLOATS: Partial<Record<number, ScalarName>> = { 16: 'half', 32: 'float', 64: 'double' };
const ACCESSES = ['read_only', 'write_only', 'read_write'] as const;
const HANDLES = {
  Sampler: 'sampler_t',
  Event: 'event_t',
  DeviceEvent: 'clk_event_t',
  ReserveId: 'reserve_id_t',
  Queue: 'queue_t',
} as const;

/** By storage class. The built-in variables, of class Input, are copied to private memory. */
const SPACES: Partial<Record<number, Space>> = {
  0: 'constant',
  1: 'private',
  4: 'local',
  5: 'global',
  7: 'private',
  8: 'generic',
};

/** By the operands Dim, Depth and Arrayed. */
const IMAGE_SHAPES: Partial<Record<string, ImageShape>> = {
  '0,0,0': '1d',
  '0,0,1': '1d_array',
  '5,0,0': '1d_buffer',
  '1,0,0': '2d',
  '1,0,1': '2d_array',
  '1,1,0': '2d_depth',
  '1,1,1': '2d_array_depth',
  '2,0,0': '3d',
};

export const VOID: Type = { kind: 'void', stored: source.VOID };
const OPAQUE: Type = { kind: 'opaque', stored: source.VOID };

export function numberType(scalar: ScalarName, lanes = 1): TypeOf<'number'> {
  return { kind: 'number', stored: source.numberType(scalar, lanes) };
}

export const INT = numberType('int');

export function isAggregate(type: Type): type is TypeOf<'array' | 'struct'> {
  return type.kind === 'array' || type.kind === 'struct';
}

export function sizeOf(type: Type): number {
  return source.sizeOf(type.stored);
}

/** An aggregate is held as its address, and a sampled image as its image and its sampler. */
export function irType(type: Type): IrType {
  if (type.kind === 'number' || type.kind === 'void') return valueType(type.stored);
  return type.kind === 'sampledImage' ? typeOf('i32', 2) : I32;
}

/** Whether a value of one type can stand for one of the other, as far as the IR and memory can tell. */
export function isAlike(one: Type, other: Type): boolean {
  return one.kind === other.kind && irType(one) === irType(other) && sizeOf(one) === sizeOf(other);
}

export function expectKind<Kind extends Type['kind']>(type: Type, kind: Kind): TypeOf<Kind> {
  const isOfKind = (candidate: Type): candidate is TypeOf<Kind> => candidate.kind === kind;
  return isOfKind(type) ? type : invalid(`a type of kind '${kind}' is needed, not one of kind '${type.kind}'`);
}

/** The OpenCL C type of a number, when its instruction reads integers with or without a sign. */
export function withSign(type: Type, signed: boolean): source.NumberType {
  const { stored } = expectKind(type, 'number');
  // Each signed type has an unsigned one of that name.
  return signed || stored.family !== 'signed'
    ? stored
    : source.numberType(`u${stored.scalar}` as ScalarName, stored.lanes);
}

export function partCount(type: Type): number {
  if (type.kind === 'number' && type.stored.lanes > 1) return type.stored.lanes;
  return type.kind === 'array' ? type.length : type.kind === 'struct' ? type.members.length : 0;
}

/** A member, element or lane. */
export function partOf(type: Type, index: number): Member {
  if (!(index >= 0 && index < partCount(type))) invalid(`the index ${index} lies outside its composite`);
  if (type.kind === 'struct') return type.members[index];
  const element = elementOf(type);
  return { type: element, offset: index * sizeOf(element) };
}

export function elementOf(type: Type): Type {
  if (type.kind === 'number' && type.stored.lanes > 1) return numberType(type.stored.scalar);
  return expectKind(type, 'array').element;
}

export function spaceOf(storageClass: number): Space {
  return SPACES[storageClass] ?? unsupported(`the storage class ${storageClass}`);
}

export function declareType(module: Module, instruction: Instruction): void {
  const id = instruction.word(0);
  const type = readType(module, instruction);
  const forward = module.types.get(id);
  const isCompletion = forward?.kind === 'pointer' && forward.target === OPAQUE && type.kind === 'pointer';
  if (isCompletion) forward.target = type.target;
  else define(module.types, id, type);
}

function readType(module: Module, instruction: Instruction): Type {
  const word = (index: number): number => instruction.word(index);
  const type = (index: number): Type => typeWithId(module, word(index));
  const access = (index: number): Access => ACCESSES[word(index)] ?? invalid('the access qualifier is unknown');
  const stored = module.outline.addressBits === 64 ? source.ULONG : source.UINT;
  const name = instruction.name.slice('Type'.length);
  switch (name) {
    case 'Void':
      return VOID;
    case 'Opaque':
      return OPAQUE;
    case 'Bool':
      return numberType('bool');
    case 'Int':
      return numberType(INTEGERS[word(1)] ?? unsupported(`an integer of ${word(1)} bits`));
    case 'Float':
      return numberType(FLOATS[word(1)] ?? unsupported(`a floating-point number of ${word(1)} bits`));
    case 'Vector': {
      const { scalar, lanes } = expectKind(type(1), 'number').stored;
      if (lanes > 1) invalid('the components of a vector must be scalars');
      return source.VECTOR_LANES.includes(word(2))
        ? numberType(scalar, word(2))
        : unsupported(`a vector of ${word(2)} components`);
    }
    case 'Array':
      return withinLimits(arrayOf(type(1), Number(integerOf(module, word(2)))));
    case 'Struct':
      return withinLimits(readStruct(module, instruction));
    case 'ForwardPointer':
    case 'Pointer':
      return { kind: 'pointer', space: spaceOf(word(1)), target: name === 'Pointer' ? type(2) : OPAQUE, stored };
    case 'Function': {
      const parameters = instruction.wordsFrom(2).map((id) => expectData(typeWithId(module, id)));
      return { kind: 'function', result: type(1), parameters, stored: source.VOID };
    }
    case 'Image': {
      const shape = word(5) === 0 ? IMAGE_SHAPES[[word(2), Number(word(3) === 1), word(4)].join()] : undefined;
      return { kind: 'image', shape: shape ?? unsupported('an image of this shape'), access: access(8), stored };
    }
    case 'SampledImage':
      return { kind: 'sampledImage', image: expectKind(type(1), 'image'), stored: source.numberType('uint', 2) };
    case 'Pipe':
      return { kind: 'pipe', access: access(1), stored };
    case 'Sampler':
    case 'Event':
    case 'DeviceEvent':
    case 'ReserveId':
    case 'Queue':
      return { kind: 'handle', name: HANDLES[name], stored };
    default:
      return unsupported('this type');
  }
}

/** A type that values can have. */
export function expectData(type: Type): Type {
  return type.stored === source.VOID ? invalid(`there are no values of a type of kind '${type.kind}'`) : type;
}

function depthOf(type: Type): number {
  return isAggregate(type) ? type.depth : 0;
}

function withinLimits(type: Type): Type {
  if (depthOf(type) > MAX_DEPTH) invalid(`composites are nested more than ${MAX_DEPTH} deep`);
  const isTooLarge = sizeOf(type) > MAX_BYTES || partCount(type) > MAX_BYTES;
  return isTooLarge ? unsupported(`a type of more than ${MAX_BYTES} bytes`) : type;
}

function arrayOf(element: Type, length: number): Type {
  const stored = { kind: 'array', element: expectData(element).stored, length } as const;
  return { kind: 'array', element, length, depth: depthOf(element) + 1, stored };
}

function readStruct(module: Module, instruction: Instruction): Type {
  const { outline } = module;
  const id = instruction.word(0);
  const isPacked = isDecorated(outline, id, 'CPacked');
  let [size, alignment, depth] = [0, 1, 1];
  const members = instruction.wordsFrom(1).map((member): Member => {
    const type = expectData(typeWithId(module, member));
    const own = isPacked ? 1 : source.alignmentOf(type.stored);
    const offset = alignUp(size, own);
    [size, alignment, depth] = [offset + sizeOf(type), Math.max(alignment, own), Math.max(depth, depthOf(type) + 1)];
    return { type, offset };
  });
  const fields = members.map(({ type, offset }, index) =>
    fieldOf(outline.memberNames.get(`${id}:${index}`) || `field${index}`, type.stored, offset),
  );
  const name = outline.names.get(id)?.replace(/^(struct|union|class)\./, '$1 ');
  const layout = { fields, size: alignUp(size, alignment), alignment, hasConst: false };
  return { kind: 'struct', members, depth, stored: { kind: 'struct', name, layout, builtIn: false } };
}

function fieldOf(name: string, type: source.Type, offset: number): source.Field {
  return { name, type, offset, const: false, volatile: false };
}

/** So many bytes, padding and all. If they hold an object of a known type, a copy can move its parts as they are. */
export function bytesType(size: number, object: Type | undefined): source.Type {
  const fields = object && sizeOf(object) === size ? [fieldOf('', object.stored, 0)] : [];
  return { kind: 'union', name: undefined, layout: { fields, size, alignment: 1, hasConst: false }, builtIn: false };
}
