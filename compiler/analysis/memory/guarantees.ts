// What code may rely on in the memory that it runs in.
//
// Contract: the runtime's memory gives every guarantee, and a module's `memory` says which another lacks. A thread's
// private and local areas have guard bytes in any memory, and address 0 can always be read.
import type { IrModule } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';

const isThreadsOwn = (space: Space): boolean => space === 'private' || space === 'local';

/** Whether the `GUARD_BYTES` on each side of any object in a space can be read. */
export function hasGuardBytes({ memory }: IrModule, space: Space): boolean {
  return isThreadsOwn(space) || (memory?.hasMargins ?? true);
}

/** Whether no object starts below `RESERVED_LOW_BYTES`. */
export function reservesLowAddresses({ memory }: IrModule): boolean {
  return memory?.hasMargins ?? true;
}

/** Whether another thread may touch a space while this one does. */
export function isShared({ memory }: IrModule, space: Space): boolean {
  return !isThreadsOwn(space) && (memory?.isShared ?? true);
}
