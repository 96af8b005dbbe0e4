// The memory that kernels see: one shared `WebAssembly.Memory`, which grows by need. Growing a shared memory leaves
// older views valid, so the host can keep arrays that lie in it. Addresses are unsigned, and never pass through `|`.
import { fail } from '../error.ts';
import { GUARD_BYTES, MAX_ALIGNMENT, RESERVED_LOW_BYTES, alignUp } from '../format/launch.ts';
import { Allocator, type Block } from './allocator.ts';

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const FEWEST_PAGES = 256;
const INITIAL_PAGES = 4;
const MAX_SPARE_PAGES = 64;

/**
 * Addresses that differ by a multiple of 4 KiB share a set of the first-level cache, and look alike to the store
 * buffer. So a large block is padded to an odd number of lines past such a multiple, which staggers its neighbours.
 */
const CACHE_WAY_BYTES = 4096;
const STAGGER_BYTES = 9 * MAX_ALIGNMENT;
const STAGGER_FROM_BYTES = 4 * CACHE_WAY_BYTES;

/** Kernels whose global size was rounded up write a little past their buffers, and native allocators forgive it. */
const SLACK_BYTES = 256;

/** Some hosts reserve the whole maximum at once, and refuse 4 GiB. */
function createMemory(): { memory: WebAssembly.Memory; maximum: number } {
  for (let maximum = MOST_PAGES; maximum >= FEWEST_PAGES; maximum /= 2) {
    try {
      return { memory: new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true }), maximum };
    } catch {
      continue;
    }
  }
  fail('CL_OUT_OF_HOST_MEMORY', 'the host refuses another shared WebAssembly memory');
}

export class Heap {
  readonly memory: WebAssembly.Memory;
  /** The size to which the memory may grow. */
  readonly capacity: number;
  /** The whole memory. Replaced when it grows. */
  words: Uint32Array;
  readonly #allocator = new Allocator(RESERVED_LOW_BYTES, (end) => this.#reach(end + GUARD_BYTES));
  readonly #buffers = new WeakSet<ArrayBufferLike>();

  constructor() {
    const { memory, maximum } = createMemory();
    this.memory = memory;
    this.capacity = maximum * PAGE_BYTES;
    this.words = this.#viewAll();
  }

  /** A block of at least `size` bytes, aligned to `MAX_ALIGNMENT` and not cleared, if there is room. */
  tryAllocate(size: number): Block | undefined {
    const isLarge = size >= STAGGER_FROM_BYTES;
    const padded = isLarge
      ? alignUp(size, CACHE_WAY_BYTES) + STAGGER_BYTES
      : alignUp(size, MAX_ALIGNMENT) + SLACK_BYTES;
    return this.#allocator.allocate(padded);
  }

  allocate(size: number, purpose: string): Block {
    const block = this.tryAllocate(size);
    return (
      block ?? fail('CL_MEM_OBJECT_ALLOCATION_FAILURE', `kernel memory has no room for ${size} bytes of ${purpose}`)
    );
  }

  /** The block must be in use, and means nothing afterwards. */
  free(block: Block): void {
    this.#allocator.free(block);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.words.buffer, address, length);
  }

  /** Whether the view lies in this memory. Its `byteOffset` is then its address. */
  holds(view: ArrayBufferView): boolean {
    return this.#buffers.has(view.buffer);
  }

  #reach(end: number): boolean {
    const size = this.words.byteLength;
    if (end <= size) return true;
    if (end > this.capacity) return false;
    const needed = Math.ceil((end - size) / PAGE_BYTES);
    // Each growth interrupts every thread, so small blocks do not grow the memory page by page.
    const spare = Math.min(size / PAGE_BYTES, MAX_SPARE_PAGES, (this.capacity - size) / PAGE_BYTES);
    try {
      this.memory.grow(Math.max(needed, spare));
    } catch {
      return false;
    }
    this.words = this.#viewAll();
    return true;
  }

  #viewAll(): Uint32Array {
    const { buffer } = this.memory;
    this.#buffers.add(buffer);
    return new Uint32Array(buffer);
  }
}

/** Blocks that the host holds as views, found again by any address inside them. */
export class LentBlocks {
  /** In address order. `start` and `end` bound what was asked for. */
  readonly #loans: { start: number; end: number; block: Block }[] = [];
  readonly #heap: Heap;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  lend(size: number, purpose: string): Uint8Array {
    const block = this.#heap.allocate(size, purpose);
    const start = block.address;
    this.#loans.splice(this.#firstAbove(start), 0, { start, end: start + size, block });
    return this.#heap.bytes(start, size);
  }

  /** The last loan that starts at or below an address. */
  loanAt(address: number): { start: number; end: number } | undefined {
    return this.#loans[this.#firstAbove(address) - 1];
  }

  /** Whether `size` bytes from the start of the view lie in one lent block. */
  covers(view: ArrayBufferView, size: number): boolean {
    const loan = this.loanAt(view.byteOffset);
    return this.#heap.holds(view) && loan !== undefined && view.byteOffset + size <= loan.end;
  }

  /** Ends the loan of the block at whose start the view lies, if there is one. The caller frees it. */
  recall(view: ArrayBufferView): Block | undefined {
    const index = this.#firstAbove(view.byteOffset) - 1;
    if (!this.#heap.holds(view) || this.#loans[index]?.start !== view.byteOffset) return undefined;
    return this.#loans.splice(index, 1)[0].block;
  }

  #firstAbove(address: number): number {
    let low = 0;
    for (let high = this.#loans.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.#loans[middle].start > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Runs an action some time after its object is collected. On a host without finalizers it never runs. */
export const finalizers: FinalizationRegistry<() => void> | undefined =
  typeof FinalizationRegistry === 'function' ? new FinalizationRegistry((action) => action()) : undefined;
