// Buffers (chapter 5.2).
import { describe, fail } from '../error.ts';
import { MAX_ALIGNMENT } from '../../format/launch.ts';
import { bytesOf } from '../../memory/heap.ts';
import * as cl from '../constants/index.ts';
import { type Box, line } from '../objects/box.ts';
import type { Context } from '../objects/context.ts';
import { expect } from '../objects/handle.ts';
import { BufferObject, maxAllocation } from '../objects/memory.ts';
import type { Queue } from '../objects/queue.ts';
import type {
  MappedBuffer,
  PropertyList,
  Sizes,
  WaitList,
  cl_bool,
  cl_buffer_region,
  cl_command_queue,
  cl_context,
  cl_event,
  cl_mem,
} from '../types.ts';
import { checkSize, checkTriple, hex, readProperties } from './arguments.ts';
import { expectContext } from './contexts.ts';
import { checkFlags, checkHostPointer, inheritFlags } from './memory-flags.ts';
import { expectQueue } from './submit.ts';
import { type Part, checkPattern, copy, fill, map, partOf, pitchedBox, transfer } from './transfer.ts';

export function checkAllocationSize({ heap }: Context, size: number): void {
  const limit = maxAllocation(heap.capacity);
  if (checkSize(size, 'size', 'CL_INVALID_BUFFER_SIZE') === 0 || size > limit) {
    fail('CL_INVALID_BUFFER_SIZE', `size (${size}) must be from 1 to CL_DEVICE_MAX_MEM_ALLOC_SIZE (${limit})`);
  }
}

export function bufferPart(queue: Queue, buffer: cl_mem, offset: number, size: number, prefix = ''): Part {
  const object = queue.context.own(BufferObject, buffer, `${prefix}buffer`);
  return partOf(object, line(checkSize(offset, `${prefix}offset`), checkSize(size, 'size')), `${prefix}buffer`);
}

function rectangle(origin: Sizes, region: Sizes, rowPitch: number, slicePitch: number, prefix: string): Box {
  const start = checkTriple(origin, 0, `${prefix}origin`);
  const box = pitchedBox(start, checkTriple(region, 1, 'region'), rowPitch, slicePitch, prefix);
  if (box.slicePitch % box.rowPitch === 0) return box;
  fail('CL_INVALID_VALUE', `${prefix}slice_pitch (${slicePitch}) is not a multiple of the row pitch (${box.rowPitch})`);
}

/** Creates a buffer of `size` bytes. Without a `host_ptr` its contents are undefined. */
export function clCreateBuffer(
  context: cl_context,
  flags: number,
  size: number,
  host_ptr?: ArrayBufferView | null,
): cl_mem {
  return clCreateBufferWithProperties(context, null, flags, size, host_ptr);
}

/** Like `clCreateBuffer`. OpenCL 3.0 defines no property, so the list must be empty. */
export function clCreateBufferWithProperties(
  context: cl_context,
  properties: PropertyList,
  flags: number,
  size: number,
  host_ptr?: ArrayBufferView | null,
): cl_mem {
  const owner = expectContext(context);
  const { list } = readProperties(properties, [], 'CL_INVALID_PROPERTY');
  const bits = checkFlags(flags);
  checkAllocationSize(owner, size);
  const contents = checkHostPointer(owner, bits, host_ptr, size);
  const host = bits & cl.CL_MEM_USE_HOST_PTR ? (host_ptr ?? undefined) : undefined;
  const buffer = new BufferObject(owner, { flags: bits, size, properties: list, host });
  if (contents && (!host || buffer.hostCopy)) buffer.bytes.set(contents.subarray(0, size));
  return buffer;
}

/** Creates a buffer that is a region of another. Its origin must be a multiple of 128. */
export function clCreateSubBuffer(
  buffer: cl_mem,
  flags: number,
  buffer_create_type: number,
  buffer_create_info: cl_buffer_region,
): cl_mem {
  const parent = expect(BufferObject, buffer, 'buffer');
  if (parent.storage.parent) fail('CL_INVALID_MEM_OBJECT', 'buffer is itself a sub-buffer');
  const bits = inheritFlags(checkFlags(flags), parent);
  if (buffer_create_type !== cl.CL_BUFFER_CREATE_TYPE_REGION) {
    fail('CL_INVALID_VALUE', `buffer_create_type (${hex(buffer_create_type)}) must be CL_BUFFER_CREATE_TYPE_REGION`);
  }
  if (!buffer_create_info) {
    fail('CL_INVALID_VALUE', `buffer_create_info must be { origin, size }, not ${describe(buffer_create_info)}`);
  }
  const offset = checkSize(buffer_create_info.origin, 'origin');
  const size = checkSize(buffer_create_info.size, 'size');
  partOf(parent, line(offset, size), 'buffer');
  if (size === 0) fail('CL_INVALID_BUFFER_SIZE', 'the size of a sub-buffer must not be 0');
  if (offset % MAX_ALIGNMENT !== 0) {
    fail('CL_MISALIGNED_SUB_BUFFER_OFFSET', `origin (${offset}) must be a multiple of ${MAX_ALIGNMENT}`);
  }
  const host = parent.storage.host && bytesOf(parent.storage.host).subarray(offset, offset + size);
  return new BufferObject(parent.context, { flags: bits, size, properties: [], host, parent, offset });
}

/** Copies `size` bytes of a buffer, from `offset`, to the start of `ptr`. */
export function clEnqueueReadBuffer(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  blocking_read: cl_bool,
  offset: number,
  size: number,
  ptr: ArrayBufferView,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const order = { queue, type: cl.CL_COMMAND_READ_BUFFER, waitList: event_wait_list, blocking: blocking_read };
  return transfer(order, 'read', bufferPart(queue, buffer, offset, size), ptr, line(0, size));
}

/** Copies `size` bytes from the start of `ptr` into a buffer, at `offset`. `ptr` is read when the command runs. */
export function clEnqueueWriteBuffer(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  blocking_write: cl_bool,
  offset: number,
  size: number,
  ptr: ArrayBufferView,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const order = { queue, type: cl.CL_COMMAND_WRITE_BUFFER, waitList: event_wait_list, blocking: blocking_write };
  return transfer(order, 'write', bufferPart(queue, buffer, offset, size), ptr, line(0, size));
}

type RectArguments = [
  buffer_origin: Sizes,
  host_origin: Sizes,
  region: Sizes,
  buffer_row_pitch: number,
  buffer_slice_pitch: number,
  host_row_pitch: number,
  host_slice_pitch: number,
  ptr: ArrayBufferView,
  event_wait_list?: WaitList,
];

function transferRect(
  access: 'read' | 'write',
  commandQueue: cl_command_queue,
  buffer: cl_mem,
  blocking: cl_bool,
  [origin, hostOrigin, region, rowPitch, slicePitch, hostRowPitch, hostSlicePitch, ptr, waitList]: RectArguments,
): cl_event {
  const queue = expectQueue(commandQueue);
  const object = queue.context.own(BufferObject, buffer, 'buffer');
  const part = partOf(object, rectangle(origin, region, rowPitch, slicePitch, 'buffer_'), 'buffer');
  const hostBox = rectangle(hostOrigin, region, hostRowPitch, hostSlicePitch, 'host_');
  const type = access === 'read' ? cl.CL_COMMAND_READ_BUFFER_RECT : cl.CL_COMMAND_WRITE_BUFFER_RECT;
  return transfer({ queue, type, waitList, blocking }, access, part, ptr, hostBox);
}

/** Copies a box of bytes, rows and slices from a buffer to the host. */
export function clEnqueueReadBufferRect(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  blocking_read: cl_bool,
  ...rest: RectArguments
): cl_event {
  return transferRect('read', command_queue, buffer, blocking_read, rest);
}

/** Copies a box of bytes, rows and slices from the host to a buffer. */
export function clEnqueueWriteBufferRect(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  blocking_write: cl_bool,
  ...rest: RectArguments
): cl_event {
  return transferRect('write', command_queue, buffer, blocking_write, rest);
}

/** Repeats a pattern of 1, 2, 4, … or 128 bytes over part of a buffer. */
export function clEnqueueFillBuffer(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  pattern: ArrayBufferView,
  offset: number,
  size: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const order = { queue, type: cl.CL_COMMAND_FILL_BUFFER, waitList: event_wait_list };
  return fill(order, bufferPart(queue, buffer, offset, size), checkPattern(pattern, offset, size));
}

/** Copies bytes from one buffer to another, or within one if they do not overlap. */
export function clEnqueueCopyBuffer(
  command_queue: cl_command_queue,
  src_buffer: cl_mem,
  dst_buffer: cl_mem,
  src_offset: number,
  dst_offset: number,
  size: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const from = bufferPart(queue, src_buffer, src_offset, size, 'src_');
  const to = bufferPart(queue, dst_buffer, dst_offset, size, 'dst_');
  return copy({ queue, type: cl.CL_COMMAND_COPY_BUFFER, waitList: event_wait_list }, from, to);
}

/** Copies a box of bytes, rows and slices from one buffer to another. */
export function clEnqueueCopyBufferRect(
  command_queue: cl_command_queue,
  src_buffer: cl_mem,
  dst_buffer: cl_mem,
  src_origin: Sizes,
  dst_origin: Sizes,
  region: Sizes,
  src_row_pitch: number,
  src_slice_pitch: number,
  dst_row_pitch: number,
  dst_slice_pitch: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const source = queue.context.own(BufferObject, src_buffer, 'src_buffer');
  const target = queue.context.own(BufferObject, dst_buffer, 'dst_buffer');
  const from = partOf(source, rectangle(src_origin, region, src_row_pitch, src_slice_pitch, 'src_'), 'src_buffer');
  const to = partOf(target, rectangle(dst_origin, region, dst_row_pitch, dst_slice_pitch, 'dst_'), 'dst_buffer');
  if (source === target && (from.box.rowPitch !== to.box.rowPitch || from.box.slicePitch !== to.box.slicePitch)) {
    fail('CL_INVALID_VALUE', 'a copy within one buffer needs the same pitches on both sides');
  }
  return copy({ queue, type: cl.CL_COMMAND_COPY_BUFFER_RECT, waitList: event_wait_list }, from, to);
}

/** Gives a view of part of a buffer, without a copy unless the buffer has `CL_MEM_USE_HOST_PTR`. */
export function clEnqueueMapBuffer(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  blocking_map: cl_bool,
  map_flags: number,
  offset: number,
  size: number,
  event_wait_list?: WaitList,
): MappedBuffer {
  const queue = expectQueue(command_queue);
  const part = bufferPart(queue, buffer, offset, size);
  if (size === 0) fail('CL_INVALID_VALUE', 'size must not be 0');
  const order = { queue, type: cl.CL_COMMAND_MAP_BUFFER, waitList: event_wait_list, blocking: blocking_map };
  return map(order, part, map_flags);
}
