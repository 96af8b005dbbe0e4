// The program cannot see the kernels' memory. So a mapping is a window: a place in the program's memory that is filled
// as the map completes, and copied back as the unmap runs.
import { CL_COMPLETE, CL_RUNNING } from '../cl/constants/commands.ts';
import { type Box, copyBox, shifted } from '../cl/objects/box.ts';
import type { Event } from '../cl/objects/event.ts';
import type { cl_event } from '../cl/types.ts';
import type { Heap } from '../memory/heap.ts';
import { memoryBytes } from './instance.ts';

export interface Window {
  readonly address: number;
  /** The same bytes in kernel memory. */
  readonly view: Uint8Array;
  /** Which of them are mapped, counted from the first. */
  readonly box: Box;
  readonly isRead: boolean;
  readonly isWritten: boolean;
}

/** A block of SVM, which has one address in both memories. */
export interface SharedBlock {
  readonly heap: Heap;
  /** In kernel memory. */
  readonly view: Uint8Array;
  /** Those whose map has completed, and whose unmap has not begun. */
  readonly open: Set<Window>;
}

/** By their addresses. */
export const sharedBlocks = new Map<number, SharedBlock>();
export const sharingHeaps = new Set<Heap>();

export function sharedBlockAround(address: number): SharedBlock | undefined {
  for (const heap of sharingHeaps) {
    const block = sharedBlocks.get(heap.allocator.blockAt(address)?.address ?? 0);
    if (block?.heap === heap && address < block.view.byteOffset + block.view.length) return block;
  }
  return undefined;
}

function isShown({ open }: SharedBlock, start: number, end: number): boolean {
  return [...open].some(({ address, view }) => address <= start && end <= address + view.length);
}

/**
 * Does the work when the command reaches the status, ahead of the program's callbacks. Not if it has failed, nor if the
 * window's SVM has been freed: programs do that right after an unmap, and its addresses may be in use again.
 */
function when(command: cl_event, status: number, { address }: Window, work: (block?: SharedBlock) => void): void {
  const event = command as Event;
  const block = sharedBlockAround(address);
  event.listen(status, () => {
    if (!event.failure && (!block || block === sharedBlockAround(address))) work(block);
  });
}

export function open(map: cl_event, window: Window): void {
  const { address, view, box, isRead } = window;
  when(map, CL_COMPLETE, window, (block) => {
    // SVM may be mapped twice, and the program's bytes are then the newer.
    const isNewer = block && isShown(block, address, address + view.length);
    if (isRead && !isNewer) copyBox(memoryBytes(), shifted(box, address), view, box);
    block?.open.add(window);
  });
}

export function close(unmap: cl_event, window: Window): void {
  const { address, view, box, isWritten } = window;
  when(unmap, CL_RUNNING, window, (block) => {
    if (isWritten) copyBox(view, box, memoryBytes(), shifted(box, address));
    block?.open.delete(window);
  });
}

const NO_BYTES = new ArrayBuffer(0);

/**
 * The bytes from an address on, as a view that finds them anew each time that it is asked. By then the memory may have
 * grown, which detaches ordinary views; and SVM is in kernel memory unless it is mapped.
 */
export class Pointer extends DataView<ArrayBufferLike> {
  readonly #address: number;

  constructor(address: number) {
    super(NO_BYTES);
    this.#address = address;
  }

  override get buffer(): ArrayBufferLike {
    const block = sharedBlockAround(this.#address);
    return (block && !isShown(block, this.#address, this.#address + 1) ? block.view : memoryBytes()).buffer;
  }

  override get byteOffset(): number {
    return this.#address;
  }

  override get byteLength(): number {
    return Math.max(this.buffer.byteLength - this.#address, 0);
  }
}
