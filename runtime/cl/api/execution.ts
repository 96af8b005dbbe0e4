// Executing kernels (chapter 5.10).
import { fail } from '../error.ts';
import { checkRange, groupSize } from '../../schedule/range.ts';
import * as cl from '../constants/index.ts';
import { Kernel } from '../objects/kernel.ts';
import { BufferObject } from '../objects/memory.ts';
import type { Queue } from '../objects/queue.ts';
import type { Sizes, WaitList, cl_command_queue, cl_event, cl_kernel, cl_mem } from '../types.ts';
import { checkCallback, checkHost, checkSize, isNull } from './arguments.ts';
import { expectQueue, submit } from './submit.ts';

function kernelFor(queue: Queue, kernel: cl_kernel): Kernel {
  const subject = queue.context.own(Kernel, kernel, 'kernel');
  if (subject.program.buildFor(queue.device).status === cl.CL_BUILD_SUCCESS) return subject;
  fail('CL_INVALID_PROGRAM_EXECUTABLE', "the kernel's program was not built for the queue's device");
}

/** The local size that a launch of this range gets if it is given none. */
export function clGetKernelSuggestedLocalWorkSize(
  command_queue: cl_command_queue,
  kernel: cl_kernel,
  global_work_offset: Sizes | null,
  global_work_size: Sizes,
): number[] {
  const queue = expectQueue(command_queue);
  const subject = kernelFor(queue, kernel);
  const { manifest, maxGroupSize, itemMs } = subject.code;
  subject.snapshot();
  const range = checkRange(subject.code, global_work_offset, global_work_size, null);
  if (range.global.includes(0)) fail('CL_INVALID_GLOBAL_WORK_SIZE', 'global_work_size must not hold a 0');
  // A kernel that cannot tell its groups runs in rows, which need not be a valid local size.
  const observing = { manifest: { ...manifest, observesGroups: true }, maxGroupSize, itemMs };
  return groupSize(observing, range, queue.context.heap.capacity).slice(0, range.dimensions);
}

function launch(
  type: number,
  commandQueue: cl_command_queue,
  kernel: cl_kernel,
  offset: Sizes | null,
  global: Sizes,
  local: Sizes | null | undefined,
  waitList: WaitList | undefined,
): cl_event {
  const queue = expectQueue(commandQueue);
  const subject = kernelFor(queue, kernel);
  const { code } = subject;
  const { block, objects } = subject.snapshot();
  const range = checkRange(code, offset, global, local);
  const threads = queue.device.partition?.threads;
  const defaultQueue = code.manifest.enqueues ? (queue.context.defaultQueues.get(queue.device)?.size ?? 0) : 0;
  return submit(queue, type, waitList, objects, { code, range, block, threads, defaultQueue });
}

/** Runs a kernel over a range of one to three dimensions, with the arguments that it has now. */
export function clEnqueueNDRangeKernel(
  command_queue: cl_command_queue,
  kernel: cl_kernel,
  global_work_offset: Sizes | null,
  global_work_size: Sizes,
  local_work_size?: Sizes | null,
  event_wait_list?: WaitList,
): cl_event {
  const type = cl.CL_COMMAND_NDRANGE_KERNEL;
  return launch(type, command_queue, kernel, global_work_offset, global_work_size, local_work_size, event_wait_list);
}

/** Runs a kernel as one work-item. */
export function clEnqueueTask(
  command_queue: cl_command_queue,
  kernel: cl_kernel,
  event_wait_list?: WaitList,
): cl_event {
  return launch(cl.CL_COMMAND_TASK, command_queue, kernel, null, [1], [1], event_wait_list);
}

/**
 * Runs a JavaScript function in the queue's order. It gets a copy of `args`, and a view of each buffer in `mem_list`.
 * `args_mem_loc` gives byte offsets in that copy, at which the buffers' 32-bit addresses are written. A null
 * buffer has an empty view and the address 0.
 */
export function clEnqueueNativeKernel(
  command_queue: cl_command_queue,
  user_func: (args: Uint8Array | null, buffers: Uint8Array[]) => void,
  args?: ArrayBufferView | null,
  mem_list?: readonly (cl_mem | null)[] | null,
  args_mem_loc?: readonly number[] | null,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const run = checkCallback(user_func, 'user_func');
  const copy = isNull(args) ? null : checkHost(args, 1, 'args').slice();
  const buffers = Array.from(mem_list ?? [], (buffer, index) =>
    buffer === null ? null : queue.context.own(BufferObject, buffer, `mem_list[${index}]`),
  );
  if (args_mem_loc && args_mem_loc.length !== buffers.length) {
    fail('CL_INVALID_VALUE', `args_mem_loc has ${args_mem_loc.length} offsets for ${buffers.length} buffers`);
  }
  args_mem_loc?.forEach((offset, index) => {
    const bytes = checkHost(copy, checkSize(offset, `args_mem_loc[${index}]`) + 4, 'args');
    new DataView(bytes.buffer).setUint32(offset, buffers[index]?.address ?? 0, true);
  });
  const views = buffers.map((buffer) => buffer?.bytes ?? new Uint8Array());
  const held = buffers.filter((buffer) => buffer !== null);
  return submit(queue, cl.CL_COMMAND_NATIVE_KERNEL, event_wait_list, held, () => run(copy, views));
}
