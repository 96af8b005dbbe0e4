// A WebAssembly memory cannot shrink or be closed: only the garbage collector gives it back. But engines do not count a
// shared one towards their next collection, so a process could drop gigabytes and see no reason to collect.
import { hasSeparateRequests } from '../host.ts';
import { shared } from '../shared.ts';

/** V8 starts a collection when ordinary buffers have grown by this much. */
const COLLECTION_BYTES = 64 << 20;

/** Bytes of kernel memory that were taken or dropped since the collector was last told. */
let unreported = 0;
const ballast: ArrayBuffer[] = [];

export function countMemory(bytes: number): void {
  unreported += bytes;
}

/** Starts a collection if enough has been counted, by an ordinary buffer that is never touched and so takes no pages. */
export function reportMemory(): void {
  // Cloudflare would hold that buffer against the limit of a Worker.
  if (unreported < COLLECTION_BYTES || hasSeparateRequests()) return;
  unreported = 0;
  for (const worker of shared.workers) if (worker.hasGarbage) worker.retire();
  try {
    // Passing through the list keeps a minifier from removing it.
    ballast.push(new ArrayBuffer(2 * COLLECTION_BYTES));
    ballast.pop();
  } catch {
    // An engine has collected before it refuses.
  }
}

/** Runs an action some time after its object is collected. On a host without finalizers it never runs. */
type Finalizers = FinalizationRegistry<() => void> | undefined;

export function createFinalizers(): Finalizers {
  return typeof FinalizationRegistry === 'function' ? new FinalizationRegistry((action) => action()) : undefined;
}
