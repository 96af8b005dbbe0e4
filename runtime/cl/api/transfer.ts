// The commands that move bytes, once a function has turned its arguments into boxes.
import { fail } from '../error.ts';
import { bytesOf } from '../../memory/heap.ts';
import { type Box, boxAt, copyBox, endOf, fillBox, overlap, shifted } from '../objects/box.ts';
import type { MemoryObject } from '../objects/memory.ts';
import type { Queue } from '../objects/queue.ts';
import type { Triple } from '../../schedule/range.ts';
import { CL_COMPLETE } from '../constants/commands.ts';
import type { MappedBuffer, WaitList, cl_bool, cl_event } from '../types.ts';
import { checkHost, checkSize } from './arguments.ts';
import { checkHostAccess, checkMapFlags } from './memory-flags.ts';
import { submit } from './submit.ts';

/** A box within a memory object. */
export interface Part {
  readonly object: MemoryObject;
  readonly box: Box;
}

/** What a transfer has in common with all commands. */
interface Order {
  readonly queue: Queue;
  readonly type: number;
  readonly waitList: WaitList | undefined;
  readonly blocking?: cl_bool;
}

export function partOf(object: MemoryObject, box: Box, name: string): Part {
  const { size } = object.storage;
  if (endOf(box) <= size) return { object, box };
  fail('CL_INVALID_VALUE', `bytes ${box.offset} to ${endOf(box)} lie outside ${name}, which has ${size}`);
}

/** A pitch of 0 means that the rows or slices are packed. The pitches' names begin with `prefix`. */
export function pitchedBox(origin: Triple, size: Triple, rowPitch: number, slicePitch: number, prefix: string): Box {
  const row = checkSize(rowPitch, `${prefix}row_pitch`) || size[0];
  const slice = checkSize(slicePitch, `${prefix}slice_pitch`) || row * size[1];
  if (row < size[0]) fail('CL_INVALID_VALUE', `${prefix}row_pitch (${row}) is less than a row's ${size[0]} bytes`);
  if (slice < row * size[1]) {
    fail('CL_INVALID_VALUE', `${prefix}slice_pitch (${slice}) is less than a slice's ${row * size[1]} bytes`);
  }
  return boxAt(origin, size, row, slice);
}

export function checkPattern(pattern: ArrayBufferView, offset: number, size: number): Uint8Array {
  const bytes = checkHost(pattern, 1, 'pattern').slice();
  if (128 % bytes.length !== 0) {
    fail('CL_INVALID_VALUE', `pattern has ${bytes.length} bytes, and must have a power of two up to 128`);
  }
  if (offset % bytes.length === 0 && size % bytes.length === 0) return bytes;
  fail(
    'CL_INVALID_VALUE',
    `the start (${offset}) and size (${size}) must be multiples of the pattern's ${bytes.length}`,
  );
}

export function transfer(
  order: Order,
  access: 'read' | 'write',
  part: Part,
  ptr: ArrayBufferView,
  hostBox: Box,
): cl_event {
  const { object, box } = part;
  checkHost(ptr, endOf(hostBox), 'ptr');
  checkHostAccess(object, access);
  const action = (): void => {
    if (ptr.byteLength < endOf(hostBox)) fail('CL_INVALID_VALUE', 'ptr was detached before its command ran');
    // Not sooner: the memory of a C program may have grown since, and its pointers follow it.
    const host = bytesOf(ptr);
    if (access === 'read') copyBox(host, hostBox, object.bytes, box);
    else copyBox(object.bytes, box, host, hostBox);
  };
  return submit(order.queue, order.type, order.waitList, [object], action, order.blocking);
}

export function copy({ queue, type, waitList }: Order, from: Part, to: Part): cl_event {
  if (overlap(shifted(from.box, from.object.address), shifted(to.box, to.object.address))) {
    fail('CL_MEM_COPY_OVERLAP', 'the source and the destination overlap');
  }
  const action = (): void => copyBox(to.object.bytes, to.box, from.object.bytes, from.box);
  return submit(queue, type, waitList, [from.object, to.object], action);
}

export function fill({ queue, type, waitList }: Order, { object, box }: Part, pattern: Uint8Array): cl_event {
  return submit(queue, type, waitList, [object], () => fillBox(object.bytes, box, pattern));
}

/** The view is the object's own memory, or under `CL_MEM_USE_HOST_PTR` the host's array, brought up to date. */
export function map(order: Order, { object, box }: Part, flags: number): MappedBuffer {
  const { isRead, isWritten } = checkMapFlags(flags);
  if (isRead) checkHostAccess(object, 'read');
  if (isWritten) checkHostAccess(object, 'write');
  if (object.mappings.some((other) => (isWritten || other.isWritten) && overlap(box, other.box))) {
    fail('CL_INVALID_OPERATION', 'the region overlaps one that is mapped already, and one of them is for writing');
  }
  const host = object.hostCopy;
  const view = (host ?? object.bytes).subarray(box.offset, endOf(box));
  const action = host && (() => copyBox(host, box, object.bytes, box));
  const event = submit(order.queue, order.type, order.waitList, [object], action, order.blocking);
  const mapping = { view, box, isWritten };
  object.addMapping(mapping);
  event.listen(CL_COMPLETE, () => event.failure && object.removeMapping(mapping));
  return { view, event };
}
