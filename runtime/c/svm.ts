// Coarse-grained SVM across two memories. A block takes the same addresses in both, so the pointers that it holds mean
// the same to the program and to kernels, and mapping copies its bytes straight across.
import { checkMapFlags } from '../cl/api/memory-flags.ts';
import { fail } from '../cl/error.ts';
import * as cl from '../cl/index.ts';
import { line } from '../cl/objects/box.ts';
import type { Context } from '../cl/objects/context.ts';
import { MAX_ALIGNMENT, alignUp } from '../format/launch.ts';
import type { Block } from '../memory/allocator.ts';
import type { Heap } from '../memory/heap.ts';
import { lend } from '../memory/loans.ts';
import { handleOf } from './handles.ts';
import { allocate, callC, free, withCopy } from './instance.ts';
import { listAt } from './parameters.ts';
import { encode } from './queries.ts';
import { Pointer, type Window, close, open, sharedBlockAround, sharedBlocks, sharingHeaps } from './windows.ts';

/** The windows that have no unmap yet. One unmap ends all that start at its address. */
const mappings = new Map<number, Window[]>();

/** For the API, which knows SVM as views of kernel memory, and refuses all else. */
export function svmViewAt(address: number): ArrayBufferView {
  const view = sharedBlockAround(address)?.view;
  return view?.subarray(address - view.byteOffset) ?? (address ? new Pointer(address) : (null as never));
}

/** Takes from the program's allocator until it gives addresses that are free in kernel memory too. */
function allocateInBoth(heap: Heap, size: number): Block {
  const refused: number[] = [];
  try {
    for (;;) {
      const address = allocate(size);
      const block = heap.allocator.allocate(size, address);
      if (block?.address === address) return block;
      refused.push(address);
      if (!block) fail('CL_MEM_OBJECT_ALLOCATION_FAILURE', `kernel memory has no room for ${size} bytes of SVM`);
      heap.free(block);
      if (block.address > address + size) refused.push(allocate(block.address - address - size));
    }
  } finally {
    for (const address of refused) free(address);
  }
}

function forget(address: number): void {
  const { length } = sharedBlocks.get(address)?.view ?? [];
  for (const start of mappings.keys()) if (start >= address && start < address + length) mappings.delete(start);
  sharedBlocks.delete(address);
  free(address);
}

function share(context: Context): void {
  const { heap } = context;
  if (sharingHeaps.has(heap)) return;
  sharingHeaps.add(heap);
  context.onDestroy(() => {
    sharingHeaps.delete(heap);
    for (const [address, block] of sharedBlocks) if (block.heap === heap) forget(address);
  });
}

export function svmAlloc(context: cl.cl_context, flags: number, size: number, alignment: number): number {
  if (flags & cl.CL_MEM_SVM_FINE_GRAIN_BUFFER) fail('CL_INVALID_VALUE', 'a C program has no fine-grained SVM');
  // This is for its checks. Its block would be in the wrong place.
  cl.clSVMFree(context, cl.clSVMAlloc(context, flags, size, alignment));
  const { heap } = context as Context;
  const block = allocateInBoth(heap, alignUp(size, MAX_ALIGNMENT));
  const view = heap.bytes(block.address, size);
  lend(heap, block, view);
  share(context as Context);
  sharedBlocks.set(block.address, { heap, view, open: new Set() });
  return block.address;
}

export function svmFree(context: cl.cl_context, address: number): void {
  cl.clSVMFree(context, svmViewAt(address));
  if (address) forget(address);
}

export function enqueueSvmFree(
  ...values: [cl.cl_command_queue, count: number, list: number, free: number, userData: number, cl.WaitList]
): cl.cl_event {
  const [queue, count, list, freeFunction, userData, waitList] = values;
  const context = cl.clGetCommandQueueInfo(queue, cl.CL_QUEUE_CONTEXT);
  const addresses = listAt(count, list) ?? [];
  if (!freeFunction && addresses.some((address) => address && !sharedBlocks.has(address))) {
    fail('CL_INVALID_VALUE', 'svm_pointers has a pointer that clSVMAlloc did not give');
  }
  const work = (): void => {
    if (!freeFunction) return addresses.forEach((address) => svmFree(context, address));
    withCopy(encode(addresses), (copy) => callC(freeFunction, handleOf(queue), count, count && copy, userData));
  };
  return cl.clEnqueueSVMFree(queue, null, work, waitList);
}

export function svmMap(...values: Required<Parameters<typeof cl.clEnqueueSVMMap>>): cl.cl_event {
  const event = cl.clEnqueueSVMMap(...values);
  const [, , flags, { buffer, byteOffset: address }, size] = values;
  const view = new Uint8Array(buffer, address, size);
  const isRead = flags !== cl.CL_MAP_WRITE_INVALIDATE_REGION;
  const window = { address, view, box: line(0, size), isRead, isWritten: checkMapFlags(flags).isWritten };
  mappings.set(address, [...(mappings.get(address) ?? []), window]);
  open(event, window);
  return event;
}

export function svmUnmap(queue: cl.cl_command_queue, pointer: ArrayBufferView, waitList: cl.WaitList): cl.cl_event {
  const event = cl.clEnqueueSVMUnmap(queue, pointer, waitList);
  for (const window of mappings.get(pointer.byteOffset) ?? []) close(event, window);
  mappings.delete(pointer.byteOffset);
  return event;
}
