// Loads, stores, copies and zero fills. A small aggregate is handled field by field, each with its own type, so that
// the optimiser can keep it in registers; a large one by a loop.
import {
  type ArrayType,
  type RecordType,
  type Type,
  alignmentOf,
  elementSizeOf,
  isAggregate,
  sizeOf,
} from '../check/types.ts';
import type { Builder } from '../ir/builder.ts';
import { int32, zero } from '../ir/constants.ts';
import type { Value } from '../ir/nodes.ts';
import type { Space } from '../ir/opcodes.ts';
import { I32, I8, type Type as IrType, byteSize } from '../ir/types.ts';
import { storedType, valueType } from './representation.ts';

export interface Memory {
  readonly address: Value;
  readonly space: Space;
  readonly volatile: boolean;
}

/** An aggregate of more members and elements than this, counted at all levels, is handled by a loop. */
const MAX_PARTS = 200;

/** A part of an aggregate that one access covers. */
interface Piece {
  readonly offset: number;
  readonly type: IrType;
}

export function privateMemory(address: Value): Memory {
  return { address, space: 'private', volatile: false };
}

export function allocate(builder: Builder, type: Type, alignment = alignmentOf(type), name?: string): Memory {
  const label = name ? { name, elementBytes: elementSizeOf(type) } : undefined;
  return privateMemory(builder.slot(sizeOf(type), alignment, label));
}

export function displace(builder: Builder, memory: Memory, bytes: number): Memory {
  return { ...memory, address: builder.offset(memory.address, bytes) };
}

export function load(builder: Builder, { address, space, volatile }: Memory, type: Type): Value {
  const stored = builder.load(storedType(type), space, address, volatile);
  return stored.type === valueType(type) ? stored : builder.compare('ne', stored, zero(stored.type));
}

export function store(builder: Builder, { address, space, volatile }: Memory, value: Value): void {
  builder.store(space, address, value.type.element === 'i1' ? builder.convert('zext', value, I8) : value, volatile);
}

export function copy(builder: Builder, target: Memory, source: Memory, type: Type): void {
  const noted = { ...source, address: builder.note('copy', [source.address, target.address], sizeOf(type)) };
  forEachPiece(builder, type, (piece, within) => {
    const value = builder.load(piece, source.space, within(noted), source.volatile);
    builder.store(target.space, within(target), value, target.volatile);
  });
}

export function fillWithZero(builder: Builder, target: Memory, type: Type): void {
  forEachPiece(builder, type, (piece, within) => {
    builder.store(target.space, within(target), zero(piece), target.volatile);
  });
}

/** Padding is left out where that is cheap, as a program may copy it byte by byte. */
export function noteUnset(builder: Builder, { address }: Memory, type: Type): void {
  const runs: { offset: number; end: number }[] = [];
  for (const { offset, type: piece } of piecesOf(type, { parts: MAX_PARTS }) ?? []) {
    if (runs.at(-1)?.end !== offset) runs.push({ offset, end: offset });
    runs[runs.length - 1].end += byteSize(piece);
  }
  for (const { offset, end } of runs.length > 0 ? runs : [{ offset: 0, end: sizeOf(type) }]) {
    builder.note('unset', [builder.offset(address, offset)], end - offset);
  }
}

/** `access` builds the code for one piece; `within` gives the piece's address in an object of the type. */
function forEachPiece(
  builder: Builder,
  type: Type,
  access: (piece: IrType, within: (object: Memory) => Value) => void,
): void {
  const size = sizeOf(type);
  let pieces = piecesOf(type, { parts: MAX_PARTS }) ?? (size <= MAX_PARTS ? rawPieces(0, size) : undefined);
  if (!pieces) {
    const unit = loopUnit(type);
    const step = byteSize(unit);
    const end = size - (size % step);
    const header = builder.newBlock([I32]);
    const after = builder.newBlock();
    const [offset] = header.parameters;
    builder.jump(header, [int32(0)]);
    builder.block = header;
    access(unit, ({ address }) => builder.binary('add', address, offset));
    const next = builder.offset(offset, step);
    builder.branch(builder.compare('ult', next, int32(end)), { target: header, args: [next] }, after);
    builder.block = after;
    pieces = rawPieces(end, size);
  }
  for (const piece of pieces) access(piece.type, ({ address }) => builder.offset(address, piece.offset));
}

/** The elements of an array, if they are words or wider, so that all accesses to it look alike. */
function loopUnit(type: Type): IrType {
  if (type.kind === 'array') return loopUnit(type.element);
  if (isAggregate(type) || sizeOf(type) < 4) return I32;
  return byteSize(storedType(type)) === sizeOf(type) ? storedType(type) : I32;
}

/** Gives nothing if the budget runs out. Padding is left out. */
function piecesOf(type: Type, budget: { parts: number }): Piece[] | undefined {
  if (--budget.parts < 0) return undefined;
  if (!isAggregate(type)) return [{ offset: 0, type: storedType(type) }];
  const size = sizeOf(type);
  const pieces: Piece[] = [];
  for (const part of partsOf(type)) {
    const inner = piecesOf(part.type, budget);
    if (!inner) return undefined;
    // Any member of a union may be the live one, so only a member without padding can stand for the whole.
    if (type.kind === 'union' && inner.reduce((bytes, piece) => bytes + byteSize(piece.type), 0) === size) return inner;
    for (const piece of inner) pieces.push({ ...piece, offset: part.offset + piece.offset });
  }
  // A built-in struct does not show its members.
  if (type.kind !== 'union' && pieces.length > 0) return pieces;
  return size <= MAX_PARTS ? rawPieces(0, size) : undefined;
}

function* partsOf(type: RecordType | ArrayType): Iterable<{ readonly offset: number; readonly type: Type }> {
  if (type.kind !== 'array') return yield* type.layout?.fields ?? [];
  const { element, length = 0 } = type;
  for (let index = 0; index < length; index++) yield { offset: index * sizeOf(element), type: element };
}

function rawPieces(start: number, end: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = start; offset < end;) {
    const type = end - offset >= 4 ? I32 : I8;
    pieces.push({ offset, type });
    offset += byteSize(type);
  }
  return pieces;
}
