// Finds the slots whose address goes nowhere but into sums, and from there into plain loads and stores.
import { signedOf } from '../../ir/constants.ts';
import { reversePostorder } from '../../ir/flow/graph.ts';
import type { Block, InstructionOf, IrFunction, Value } from '../../ir/nodes.ts';
import { type Access, isAccess, splitAddress } from '../analysis/places.ts';

export type Slot = InstructionOf<'slot'>;

/** The address `slot + offset + indices`. */
interface Within {
  readonly slot: Slot;
  readonly offset: number;
  readonly indices: readonly Value[];
}

export interface SlotAccess extends Within {
  readonly access: Access;
  readonly block: Block;
}

/** An address that takes more sums than this is as good as lost. */
const MAX_INDICES = 8;

/** Each slot's accesses are in reverse postorder. */
export function findSlotAccesses(fn: IrFunction): Map<Slot, SlotAccess[]> {
  const slots = new Map<Slot, SlotAccess[]>();
  const addresses = new Map<Value, Within>();
  for (const slot of fn.blocks[0].instructions) {
    if (slot.kind !== 'slot') continue;
    slots.set(slot, []);
    addresses.set(slot, { slot, offset: 0, indices: [] });
  }
  if (slots.size === 0) return slots;
  const escape = (value: Value): void => {
    const within = addresses.get(value);
    if (within) slots.delete(within.slot);
  };

  for (const block of reversePostorder(fn.blocks[0])) {
    for (const instruction of block.instructions) {
      const { operands } = instruction;
      const isSum = instruction.kind === 'binary' && instruction.op === 'add';
      const position = isSum && addresses.has(operands[1]) ? 1 : 0;
      const within = addresses.get(operands[position]);
      if (within && isSum && within.indices.length < MAX_INDICES) {
        addresses.set(instruction, displace(within, operands[1 - position]));
        escape(operands[1 - position]);
      } else if (within && isAccess(instruction) && !instruction.volatile) {
        slots.get(within.slot)?.push({ ...within, access: instruction, block });
        operands.slice(1).forEach(escape);
      } else {
        operands.forEach(escape);
      }
    }
    block.terminator.operands.forEach(escape);
    for (const { args } of block.terminator.edges) args.forEach(escape);
  }
  return slots;
}

function displace(within: Within, distance: Value): Within {
  const { base, offset } = splitAddress(distance);
  const bytes = signedOf(base);
  const indices = bytes === undefined ? [...within.indices, base] : within.indices;
  return { slot: within.slot, offset: (within.offset + offset + Number(bytes ?? 0)) | 0, indices };
}
