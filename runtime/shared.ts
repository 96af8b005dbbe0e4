// What all copies of the runtime in one process have in common. Each `--standalone` module carries a copy, perhaps of
// another version, and yet there is one pool of workers, one thread count, and one memory for programs that ask for it.
//
// So a copy calls the objects that another made. Raise the number in the key with any change to what is reachable from
// here: these fields, the public members of their classes, or the records and messages of schedule/worker.ts. Copies
// with different numbers share nothing.
import type { ProgramMemory } from './load/memory.ts';
import type { Heap } from './memory/heap.ts';
import type { Loan } from './memory/loans.ts';
import type { PoolWorker } from './schedule/pool.ts';
import type { Threading } from './schedule/threads.ts';

interface Shared {
  /** Each worker is at the index of its record in `control`. */
  readonly workers: PoolWorker[];
  control?: Int32Array;
  /** Whether a timer is set to look for workers that are too many. */
  isTrimming?: boolean;
  /** From `setThreadCount`. */
  chosen?: Threading;
  /** Is told where each `printf` buffer lies, so that `clwasm run` can read that of a launch that never ends. */
  onPrint?: (words: Uint32Array, buffer: number) => void;
  /** Why there can be no workers, or empty if there can. */
  obstacle?: string;
  /** How many executables were made. Workers know each by its number. */
  executables: number;
  /** The heap of each buffer that shows one. */
  readonly heaps: WeakMap<ArrayBufferLike, Heap>;
  /** The loan for which a view or a buffer was made. */
  readonly loans: WeakMap<object, Loan>;
  /** The memory of each loaded program. */
  readonly memories: WeakMap<object, ProgramMemory>;
  readonly warnings: Set<string>;
}

export const shared: Shared = ((globalThis as { [key: symbol]: Shared })[Symbol.for('clwasm.shared.1')] ??= {
  workers: [],
  executables: 0,
  heaps: new WeakMap(),
  loans: new WeakMap(),
  memories: new WeakMap(),
  warnings: new Set(),
});
