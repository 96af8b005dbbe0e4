// Shared virtual memory (chapter 5.6). An SVM pointer is a view of the context's memory, and its `byteOffset` is the
// address that kernels see. Host and kernels share the bytes themselves, so every block is fine-grained in effect.
import { describe, fail } from '../error.ts';
import { MAX_ALIGNMENT } from '../../format/launch.ts';
import { bytesOf } from '../../memory/heap.ts';
import { lend, loanOf, loanStartedBy } from '../../memory/loans.ts';
import * as cl from '../constants/index.ts';
import { fillBox, line, overlap } from '../objects/box.ts';
import type { Context } from '../objects/context.ts';
import type { WaitList, cl_bool, cl_command_queue, cl_context, cl_event } from '../types.ts';
import { checkBits, checkHost, checkList, checkOptionalCallback, checkSize, hex, isNull } from './arguments.ts';
import { checkAllocationSize } from './buffers.ts';
import { expectContext } from './contexts.ts';
import { KERNEL_ACCESS, checkMapFlags, checkMigrationFlags, hasSeveralBits } from './memory-flags.ts';
import { expectQueue, submit } from './submit.ts';
import { checkPattern } from './transfer.ts';

/** The bytes that an SVM pointer points to. */
export function checkSvm(context: Context, pointer: unknown, size: number, name: string): Uint8Array {
  if (ArrayBuffer.isView(pointer) && loanOf(context.heap, pointer, size))
    return context.heap.bytes(pointer.byteOffset, size);
  fail('CL_INVALID_VALUE', `${name} (${describe(pointer)}) does not point to ${size} bytes of this context's SVM`);
}

/** Allocates memory that the host and kernels use at once, and in which addresses mean the same to both. */
export function clSVMAlloc(context: cl_context, flags: number, size: number, alignment = 0): Uint8Array {
  const owner = expectContext(context);
  const bits = checkBits(flags, KERNEL_ACCESS | cl.CL_MEM_SVM_FINE_GRAIN_BUFFER | cl.CL_MEM_SVM_ATOMICS, 'flags');
  if (
    hasSeveralBits(bits & KERNEL_ACCESS) ||
    (bits & cl.CL_MEM_SVM_ATOMICS && !(bits & cl.CL_MEM_SVM_FINE_GRAIN_BUFFER))
  ) {
    fail('CL_INVALID_VALUE', `flags (${hex(bits)}) is not a valid combination`);
  }
  checkAllocationSize(owner, size);
  if (checkSize(alignment, 'alignment') !== 0 && MAX_ALIGNMENT % alignment !== 0) {
    fail('CL_INVALID_VALUE', `alignment (${alignment}) must be 0, or a power of two up to ${MAX_ALIGNMENT}`);
  }
  const { heap } = owner;
  const block = heap.allocate(size, 'shared virtual memory');
  const pointer = heap.bytes(block.address, size);
  lend(heap, block, pointer);
  return pointer;
}

function free(context: Context, pointer: ArrayBufferView | null): void {
  if (isNull(pointer)) return;
  const loan = loanStartedBy(context.heap, pointer);
  if (!loan) fail('CL_INVALID_VALUE', `${describe(pointer)} is not the start of a live block from clSVMAlloc`);
  loan.isOver = true;
  context.heap.free(loan.block);
}

/** Frees a block at once, without waiting for commands that use it. */
export function clSVMFree(context: cl_context, svm_pointer: ArrayBufferView | null): void {
  free(expectContext(context), svm_pointer);
}

/** Frees blocks in the queue's order, or calls `pfn_free_func` to do so. */
export function clEnqueueSVMFree(
  command_queue: cl_command_queue,
  svm_pointers: readonly (ArrayBufferView | null)[] | null,
  pfn_free_func?: ((queue: cl_command_queue, svm_pointers: (ArrayBufferView | null)[]) => void) | null,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const pointers = isNull(svm_pointers) ? [] : [...checkList(svm_pointers, 'svm_pointers')];
  const custom = checkOptionalCallback(pfn_free_func, 'pfn_free_func');
  for (const pointer of custom ? [] : pointers) if (pointer) checkSvm(queue.context, pointer, 1, 'svm_pointers');
  return submit(queue, cl.CL_COMMAND_SVM_FREE, event_wait_list, [], () => {
    if (custom) custom(queue.lend(), pointers);
    else pointers.forEach((pointer) => free(queue.context, pointer));
  });
}

/** Copies `size` bytes between two views, of SVM or of any other memory. */
export function clEnqueueSVMMemcpy(
  command_queue: cl_command_queue,
  blocking_copy: cl_bool,
  dst_ptr: ArrayBufferView,
  src_ptr: ArrayBufferView,
  size: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const target = checkHost(dst_ptr, checkSize(size, 'size'), 'dst_ptr');
  const source = checkHost(src_ptr, size, 'src_ptr');
  const { heap } = queue.context;
  const isOneMemory = target.buffer === source.buffer || (heap.holds(target) && heap.holds(source));
  if (isOneMemory && overlap(line(target.byteOffset, size), line(source.byteOffset, size))) {
    fail('CL_MEM_COPY_OVERLAP', 'src_ptr and dst_ptr overlap');
  }
  const action = (): void => bytesOf(dst_ptr).set(bytesOf(src_ptr).subarray(0, size));
  return submit(queue, cl.CL_COMMAND_SVM_MEMCPY, event_wait_list, [], action, blocking_copy);
}

/** Repeats a pattern of 1, 2, 4, … or 128 bytes over `size` bytes of SVM. */
export function clEnqueueSVMMemFill(
  command_queue: cl_command_queue,
  svm_ptr: ArrayBufferView,
  pattern: ArrayBufferView,
  size: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const target = checkSvm(queue.context, svm_ptr, checkSize(size, 'size'), 'svm_ptr');
  const bytes = checkPattern(pattern, target.byteOffset, size);
  return submit(queue, cl.CL_COMMAND_SVM_MEMFILL, event_wait_list, [], () => fillBox(target, line(0, size), bytes));
}

/** Marks the point in the queue from which the host uses a region. Nothing is copied. */
export function clEnqueueSVMMap(
  command_queue: cl_command_queue,
  blocking_map: cl_bool,
  flags: number,
  svm_ptr: ArrayBufferView,
  size: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  checkMapFlags(flags);
  if (checkSize(size, 'size') === 0) fail('CL_INVALID_VALUE', 'size must not be 0');
  checkSvm(queue.context, svm_ptr, size, 'svm_ptr');
  return submit(queue, cl.CL_COMMAND_SVM_MAP, event_wait_list, [], undefined, blocking_map);
}

/** Marks the point in the queue from which kernels use a region again. */
export function clEnqueueSVMUnmap(
  command_queue: cl_command_queue,
  svm_ptr: ArrayBufferView,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  checkSvm(queue.context, svm_ptr, 1, 'svm_ptr');
  return submit(queue, cl.CL_COMMAND_SVM_UNMAP, event_wait_list, []);
}

/** Orders like any command and moves nothing, since all devices of a context share its memory. */
export function clEnqueueSVMMigrateMem(
  command_queue: cl_command_queue,
  svm_pointers: readonly ArrayBufferView[],
  sizes: readonly number[] | null,
  flags: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  checkList(svm_pointers, 'svm_pointers').forEach((pointer, index) => {
    checkSvm(queue.context, pointer, checkSize(sizes?.[index] ?? 0, `sizes[${index}]`) || 1, `svm_pointers[${index}]`);
  });
  checkMigrationFlags(flags);
  return submit(queue, cl.CL_COMMAND_SVM_MIGRATE_MEM, event_wait_list, []);
}
