// The memory that kernels see: one shared `WebAssembly.Memory`, which grows by need. Growing a shared memory leaves
// older views valid, so the host can keep arrays that lie in it. Addresses are unsigned, and never pass through `|`.
import { type CoreErrorName, fail } from '../error.ts';
import { GUARD_BYTES, MAX_ALIGNMENT, RESERVED_LOW_BYTES, alignUp } from '../format/launch.ts';
import { shared } from '../shared.ts';
import { Allocator, type Block } from './allocator.ts';
import { countMemory, createFinalizers, reportMemory } from './collector.ts';
import type { Loan } from './loans.ts';

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const FEWEST_PAGES = 256;
const MAX_SPARE_PAGES = 64;

export const LEAST_HEAP_BYTES = 0x4_0000;

/** What even an empty memory counts as, for its address space: a page in Chromium has room for about 125. */
const RESERVATION_BYTES = 1 << 20;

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
function createMemory(maximum: number): [WebAssembly.Memory, maximum: number] {
  try {
    return [new WebAssembly.Memory({ initial: LEAST_HEAP_BYTES / PAGE_BYTES, maximum, shared: true }), maximum];
  } catch {
    if (maximum > FEWEST_PAGES) return createMemory(maximum >> 1);
    fail('CL_OUT_OF_HOST_MEMORY', 'the host refuses another shared WebAssembly memory');
  }
}

export class Heap {
  /** Absent once the heap is closed. */
  memory: WebAssembly.Memory | undefined;
  /** The size to which the memory may grow. */
  readonly capacity: number;
  /** Whether that is the user's bound, and not the host's. */
  readonly isBounded: boolean;
  /** The whole memory. Replaced when it grows. */
  words: Uint32Array;
  readonly loans = new WeakMap<Block, Loan>();
  /** For what frees a block. A registry keeps its actions alive, so one that outlived the heap would keep the memory. */
  readonly finalizers = createFinalizers();
  readonly allocator = new Allocator(RESERVED_LOW_BYTES, (end) => this.#reach(end + GUARD_BYTES));

  constructor(maxMemory = Infinity) {
    countMemory(RESERVATION_BYTES);
    reportMemory();
    const allowed = Math.floor(maxMemory / PAGE_BYTES);
    const [memory, maximum] = createMemory(Math.min(allowed, MOST_PAGES));
    this.memory = memory;
    this.capacity = maximum * PAGE_BYTES;
    this.isBounded = maximum === allowed;
    this.words = this.#view(memory.buffer);
  }

  /** A block of at least `size` bytes, aligned to `MAX_ALIGNMENT` and not cleared, if there is room. */
  tryAllocate(size: number): Block | undefined {
    const isLarge = size >= STAGGER_FROM_BYTES;
    const padded = isLarge
      ? alignUp(size, CACHE_WAY_BYTES) + STAGGER_BYTES
      : alignUp(size, MAX_ALIGNMENT) + SLACK_BYTES;
    return this.allocator.allocate(padded);
  }

  allocate(size: number, purpose: string, error: CoreErrorName = 'CL_MEM_OBJECT_ALLOCATION_FAILURE'): Block {
    const block = this.tryAllocate(size);
    if (block) return block;
    const bound = this.isBounded ? `, within a maxMemory of ${this.capacity}` : '';
    fail(error, `kernel memory has no room for ${size} bytes of ${purpose}${bound}`);
  }

  /** The block must be in use, and means nothing afterwards. */
  free(block: Block): void {
    this.allocator.free(block);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.words.buffer, address, length);
  }

  /** Whether the view lies in this memory. Its `byteOffset` is then its address. */
  holds(view: ArrayBufferView): boolean {
    return shared.heaps.get(view.buffer) === this;
  }

  /** Lets go of the memory, so that handles which are kept do not keep it. Blocks may still be freed. */
  close(): void {
    countMemory(this.words.byteLength);
    this.memory = undefined;
    this.words = new Uint32Array();
    reportMemory();
  }

  #reach(end: number): boolean {
    const { memory } = this;
    const size = this.words.byteLength;
    if (end <= size) return true;
    if (end > this.capacity || !memory) return false;
    const needed = Math.ceil((end - size) / PAGE_BYTES);
    // Each growth interrupts every thread, so small blocks do not grow the memory page by page.
    const spare = Math.min(size / PAGE_BYTES, MAX_SPARE_PAGES, (this.capacity - size) / PAGE_BYTES);
    try {
      memory.grow(Math.max(needed, spare));
    } catch {
      return false;
    }
    this.words = this.#view(memory.buffer);
    countMemory(this.words.byteLength - size);
    return true;
  }

  #view(buffer: ArrayBufferLike): Uint32Array {
    shared.heaps.set(buffer, this);
    return new Uint32Array(buffer);
  }
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
