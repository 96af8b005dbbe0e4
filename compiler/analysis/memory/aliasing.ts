// The bytes that instructions touch, and whether two such footprints can overlap.
//
// Contract: the answers are about one work-item, in a program without data races. What other work-items write shows only
// after an instruction that synchronises, so such an instruction counts as a write to all shared memory.
import { GUARD_BYTES } from '../../../runtime/format/launch.ts';
import { type Access, accessedType, splitAddress } from '../../ir/accesses.ts';
import type { Call } from '../../ir/calls.ts';
import {
  type Addressing,
  type IrFunction,
  type Instruction,
  type InstructionOf,
  type Value,
  parametersOf,
} from '../../ir/nodes.ts';
import { type Space, mayBeLocal } from '../../ir/opcodes.ts';
import { byteSize } from '../../ir/types.ts';
import type { Analyses } from '../index.ts';
import { does } from '../summaries.ts';
import { hasGuardBytes } from './guarantees.ts';
import { ANYWHERE, type Pointee, isObjectArgument, mayShareObject } from './pointers.ts';

export interface Footprint extends Addressing {
  readonly pointee: Pointee;
  /** Present if it is just the `size` bytes at `base + offset`. */
  readonly span?: Span;
}

export interface Span {
  readonly base: Value;
  readonly offset: number;
  readonly size: number;
}

export function footprintOf(
  access: InstructionOf<'load' | 'store' | 'atomic'>,
  { pointers }: Analyses,
): Footprint & { readonly span: Span } {
  const { space, aliasClass, operands } = access;
  const { base, offset } = splitAddress(operands[0]);
  const span = { base, offset, size: byteSize(accessedType(access)) };
  return { space, aliasClass, pointee: pointers.pointeeOf(operands[0]), span };
}

/** Whether a load cannot trap, wherever it is put. */
export function isAlwaysReadable(load: Access, analyses: Analyses): boolean {
  const { base, offset } = splitAddress(load.operands[0]);
  return offset >= 0 && offset + byteSize(load.type) <= readableBytes(base, load.space, analyses);
}

/** How many bytes from an address on are sure to be in memory. */
export function readableBytes(base: Value, space: Space, { fn, module }: Analyses): number {
  // Widening spreads a slot out, so what lies just past it may end up far away.
  if (base.kind === 'slot') return base.size;
  const isByValue =
    base.kind === 'parameter' && fn.kernel?.parameters[parametersOf(fn).indexOf(base)]?.kind === 'value';
  if (isLaunchBlock(base) || (isByValue && isObjectArgument(base, fn))) return GUARD_BYTES;
  if (!hasGuardBytes(module, space)) return (base.kind === 'address' && module.variables.get(base.symbol)?.size) || 0;
  // After widening, this is how an image or a constant buffer is reached.
  const isArgument = space === 'constant' && base.kind === 'load' && isLaunchBlock(splitAddress(base.operands[0]).base);
  return base.kind === 'address' || isArgument || isObjectArgument(base, fn) ? GUARD_BYTES : 0;
}

function isLaunchBlock(address: Value): boolean {
  return address.kind === 'base' && address.name === 'launch';
}

/** Unlike `ANYWHERE`, it covers the objects that do not escape too. */
const EVERY_OBJECT: Pointee = { objects: [], isOpen: true };
const LOCAL_MEMORY: Footprint = { space: 'local', pointee: EVERY_OBJECT };
export const SHARED_MEMORY: readonly Footprint[] = [{ space: 'global', pointee: EVERY_OBJECT }, LOCAL_MEMORY];

/** What an instruction may write itself, or in its callee. */
export function writtenBy(instruction: Instruction, analyses: Analyses): readonly Footprint[] {
  switch (instruction.kind) {
    case 'store':
    case 'atomic':
      return [footprintOf(instruction, analyses)];
    case 'scatter':
      return [{ space: instruction.space, aliasClass: instruction.aliasClass, pointee: EVERY_OBJECT }];
    case 'call':
      return reachedBy(instruction, analyses.summaryOfCall(instruction).writes, analyses);
    default:
      return [];
  }
}

/** What an instruction may read, itself or in its callee, apart from what it also writes. */
export function readBy(instruction: Instruction, analyses: Analyses): readonly Footprint[] {
  if (instruction.kind === 'load') return [footprintOf(instruction, analyses)];
  return instruction.kind === 'call' ? reachedBy(instruction, analyses.summaryOfCall(instruction).reads, analyses) : [];
}

/** What may read differently after an instruction. */
export function changedBy(instruction: Instruction, analyses: Analyses): readonly Footprint[] {
  const written = writtenBy(instruction, analyses);
  if (does('synchronizes', instruction, analyses)) return [...SHARED_MEMORY, ...written];
  return written.some(({ space }) => isWrittenInStep(space, analyses.fn)) ? [LOCAL_MEMORY, ...written] : written;
}

/** In lock step, a store to local memory goes with those of the whole sub-group, to places that are not known. */
export function isWrittenInStep(space: Space, { lockStep }: IrFunction): boolean {
  return lockStep === true && mayBeLocal(space);
}

/** What a call can touch in some spaces: what it is given, and what has escaped. */
function reachedBy(call: Call, spaces: ReadonlySet<Space>, analyses: Analyses): Footprint[] {
  if (spaces.size === 0) return [];
  const pointees = new Set([ANYWHERE, ...call.operands.map((operand) => analyses.pointers.pointeeOf(operand))]);
  return [...spaces].flatMap((space) => [...pointees].map((pointee) => ({ space, pointee })));
}

/** Gathers footprints by whole objects, so that the list stays short. */
export class Footprints {
  readonly list: Footprint[] = [];
  private readonly byPointee = new Map<Pointee, Footprint[]>();

  add(footprints: readonly Footprint[]): void {
    for (const { space, aliasClass, pointee } of footprints) {
      const known = this.byPointee.get(pointee) ?? [];
      if (known.some((other) => other.space === space && other.aliasClass === aliasClass)) continue;
      const whole = { space, aliasClass, pointee };
      this.byPointee.set(pointee, [...known, whole]);
      this.list.push(whole);
    }
  }
}

export function changedByAny(instructions: Iterable<Instruction>, analyses: Analyses): Footprint[] {
  const changed = new Footprints();
  for (const instruction of instructions) changed.add(changedBy(instruction, analyses));
  return changed.list;
}

/** Whether a write to `written` can change what `read` holds. */
export function mayChange(written: Footprint, read: Footprint): boolean {
  if (read.space === 'constant') return false;
  if (written.space !== read.space && written.space !== 'generic' && read.space !== 'generic') return false;
  if (written.aliasClass !== undefined && read.aliasClass !== undefined && written.aliasClass !== read.aliasClass)
    return false;
  const [one, other] = [written.span, read.span];
  if (one && one.base === other?.base)
    return one.offset < other.offset + other.size && other.offset < one.offset + one.size;
  return written.pointee === EVERY_OBJECT || mayShareObject(written.pointee, read.pointee);
}

export function mayChangeAny(written: readonly Footprint[], read: readonly Footprint[]): boolean {
  return read.some((footprint) => written.some((write) => mayChange(write, footprint)));
}
