// The slots of which every access is known.
//
// Contract: a slot is listed only if nothing but its listed accesses can touch it, none of them is volatile, and each
// address is the slot plus a constant plus a few indices, with no choice on the way.
import { type Access, type Slot, slotsOf, splitAddress } from '../../ir/accesses.ts';
import { signedOf } from '../../ir/constants.ts';
import type { Block, Value } from '../../ir/nodes.ts';
import type { Analyses } from '../index.ts';
import { isConfined } from './pointers.ts';

/** An access at `slot + offset + indices`. */
export interface SlotAccess {
  readonly slot: Slot;
  readonly offset: number;
  readonly indices: readonly Value[];
  readonly access: Access;
  readonly block: Block;
}

/** An address that takes more sums than this is as good as lost. */
const MAX_INDICES = 8;

/** Each slot's accesses are in reverse postorder. */
export function findSlotAccesses(analyses: Analyses): Map<Slot, SlotAccess[]> {
  const slots = new Map<Slot, SlotAccess[]>();
  for (const slot of slotsOf(analyses.fn)) {
    const { pointers } = analyses;
    const object = pointers.objectAt(slot);
    if (!object || !isConfined(object)) continue;
    const isInside = (address: Value): boolean => pointers.pointeeOf(address).objects.includes(object);
    const accesses = object.accesses.flatMap(({ access, block }) => {
      const sum = !access.volatile && spellOut(access.operands[0], slot, isInside);
      return sum ? { ...sum, slot, access, block } : [];
    });
    if (accesses.length === object.accesses.length) slots.set(slot, accesses);
  }
  return slots;
}

function spellOut(
  address: Value,
  slot: Slot,
  isInside: (address: Value) => boolean,
): Pick<SlotAccess, 'offset' | 'indices'> | undefined {
  const indices: Value[] = [];
  let offset = 0;
  while (address !== slot) {
    if (address.kind !== 'binary' || address.op !== 'add' || indices.length > MAX_INDICES) return undefined;
    const [inner, distance] = isInside(address.operands[0]) ? address.operands : address.operands.toReversed();
    if (isInside(distance)) return undefined;
    const { base, offset: bytes } = splitAddress(distance);
    const fixed = signedOf(base);
    if (fixed === undefined) indices.unshift(base);
    offset = (offset + bytes + Number(fixed ?? 0)) | 0;
    address = inner;
  }
  return { offset, indices };
}
