// Gives each work-item its own copy of a function's slots.
//
// Where it can, it interleaves them (interleave.ts).
import { alignUp } from '../../../runtime/format/launch.ts';
import type { Analyses } from '../../analysis/index.ts';
import type { MemoryObject } from '../../analysis/memory/pointers.ts';
import { type Slot, slotsOf } from '../../ir/accesses.ts';
import { Builder } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { replaceUses } from '../../ir/uses.ts';
import { type Interleaving, elementSizeOf, interleave } from './interleave.ts';

/** Where a work-item's copy starts. If it is interleaved, its elements are `count` elements apart. */
export interface Copy {
  readonly first: Value;
  readonly count?: Value;
}

/** `elementSize` is present if the slot can be interleaved. */
export type PlaceSlot = (builder: Builder, slot: Slot, elementSize: number | undefined) => Copy;

/** A copy for each lane of a step. The widener multiplies the size of a slot by the width. */
export const placeInFrame: PlaceSlot = (builder, slot, elementSize) => {
  const size = alignUp(slot.size, elementSize ?? slot.alignment);
  const distance = builder.binary('mul', builder.query('lane_id', 0), int32(elementSize ?? size));
  const first = builder.binary('add', builder.slot(size, slot.alignment), distance);
  return { first, count: elementSize ? builder.query('lane_count', 0) : undefined };
};

export function copySlots(analyses: Analyses, place: PlaceSlot): boolean {
  const { fn } = analyses;
  const objects = slotsOf(fn).map((slot) => [slot, analyses.pointers.objectAt(slot)] as const);
  if (objects.length === 0) return false;
  const builder = new Builder(fn);
  const rest = builder.block.instructions.splice(0).filter(({ kind }) => kind !== 'slot');
  const plain = new Map<Value, Value>();
  const interleaved = new Map<MemoryObject, Interleaving>();
  for (const [slot, object] of objects) {
    const elementSize = object && elementSizeOf(object, analyses);
    const { first, count } = place(builder, slot, elementSize);
    if (object && elementSize && count) interleaved.set(object, { first, count, elementSize });
    else plain.set(slot, first);
  }
  builder.block.instructions = [...builder.block.instructions, ...rest];
  replaceUses(fn, plain);
  interleave(analyses, interleaved);
  return true;
}
