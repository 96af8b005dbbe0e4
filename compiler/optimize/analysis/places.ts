// The bytes that instructions touch, and whether two such places can be the same.
import { GUARD_BYTES } from '../../../runtime/format/launch.ts';
import { signedOf } from '../../ir/constants.ts';
import { hasEffect } from '../../ir/effects.ts';
import type { Block, Instruction, InstructionOf, IrFunction, IrModule, Value } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import { type Type, byteSize } from '../../ir/types.ts';
import { type Origin, type Origins, findOrigins } from './origins.ts';

export type Access = InstructionOf<'load' | 'store'>;

/** Some bytes of a space, or of one object in it. */
export interface Region {
  readonly space: Space;
  readonly origin?: Origin;
}

/** The `size` bytes at `base + offset`. */
export interface Place extends Region {
  readonly base: Value;
  readonly offset: number;
  readonly size: number;
}

/** A module, with the spaces that a call may change for those of its functions that are done. */
interface SummarizedModule extends IrModule {
  readonly changes?: Map<string, readonly Region[]>;
}

/** What is known about the memory of one function. */
export interface MemoryModel {
  readonly origins: Origins;
  readonly module?: SummarizedModule;
}

/** Without a module, as after widening, places are told apart only by their spaces and offsets. */
export function memoryOf(fn: IrFunction, module?: SummarizedModule): MemoryModel {
  const touchesMemory = fn.blocks.some(({ instructions }) =>
    instructions.some((instruction) => 'space' in instruction),
  );
  return { module, origins: module && touchesMemory ? findOrigins(fn, module) : new Map() };
}

export function isAccess(instruction: Instruction): instruction is Access {
  return instruction.kind === 'load' || instruction.kind === 'store';
}

export function accessedType(access: Access): Type {
  return access.kind === 'load' ? access.type : access.operands[1].type;
}

/** Folding leaves at most one constant in a sum, outermost and on the right. */
export function splitAddress(address: Value): { base: Value; offset: number } {
  const offset = address.kind === 'binary' && address.op === 'add' ? signedOf(address.operands[1]) : undefined;
  return offset !== undefined && 'operands' in address
    ? { base: address.operands[0], offset: Number(offset) }
    : { base: address, offset: 0 };
}

export function placeOf(access: Access, { origins }: MemoryModel): Place {
  const { base, offset } = splitAddress(access.operands[0]);
  return { space: access.space, origin: origins.get(base), base, offset, size: byteSize(accessedType(access)) };
}

/** Whether a load cannot trap, wherever it is put. Memory goes on for a way past the start of any object. */
export function isAlwaysReadable({ space, origin, base, offset, size }: Place): boolean {
  // Widening spreads a slot out, so what lies just past it may end up far away.
  const reach = base.kind === 'slot' ? base.size : GUARD_BYTES;
  const isObject = base === origin?.root || base.kind === 'address' || isLaunchBlock(base);
  // After widening, this is how an image, a constant buffer or the program's data is reached.
  const isArgument = space === 'constant' && base.kind === 'load' && isLaunchBlock(splitAddress(base.operands[0]).base);
  return (isObject || isArgument) && offset >= 0 && offset + size <= reach;
}

function isLaunchBlock(address: Value): boolean {
  return address.kind === 'base' && address.name === 'launch';
}

const SHARED: Region[] = [{ space: 'global' }, { space: 'local' }];
const EVERYTHING: Region[] = [{ space: 'generic' }];

/** What may read differently after an instruction. Synchronising lets in the writes of other work-items. */
export function changedBy(instruction: Instruction, model: MemoryModel): readonly Region[] {
  switch (instruction.kind) {
    case 'store':
      return [placeOf(instruction, model)];
    case 'scatter':
      return [{ space: instruction.space }];
    case 'atomic':
      return [...SHARED, { space: instruction.space }];
    case 'fence':
    case 'barrier':
    case 'rendezvous':
      return SHARED;
    case 'call':
      return hasEffect(instruction, model.module) ? (model.module?.changes?.get(instruction.callee) ?? EVERYTHING) : [];
    default:
      return [];
  }
}

/** As `changedBy`, by whole objects, so that the list stays short. */
export function changedWithin(blocks: Iterable<Block>, model: MemoryModel): Region[] {
  const regions = new Map<Origin | Space, Region>();
  for (const block of blocks) {
    for (const instruction of block.instructions) {
      for (const { space, origin } of changedBy(instruction, model)) {
        if (origin?.root && origin.space === space) regions.set(origin, { space, origin });
        else regions.set(space, { space });
      }
    }
  }
  return [...regions.values()];
}

/** What a call of the function may change. Its own slots are gone by then. */
export function changedByCalling(fn: IrFunction, module: SummarizedModule): Region[] {
  const regions = changedWithin(fn.blocks, memoryOf(fn, module)).filter(({ origin }) => origin?.root?.kind !== 'slot');
  return [...new Set(regions.map(({ space }) => space))].map((space) => ({ space }));
}

/** Whether a write to `written` can change `place`. */
export function mayChange(written: Region | Place, place: Place): boolean {
  if (place.space === 'constant') return false;
  if (written.space !== place.space && written.space !== 'generic' && place.space !== 'generic') return false;
  if ('base' in written && written.base === place.base) {
    return written.offset < place.offset + place.size && place.offset < written.offset + written.size;
  }
  const [one, other] = [written.origin, place.origin];
  return !(one?.root && other?.root && one !== other && (one.isExclusive || other.isExclusive));
}
