// The functions on kernels whose arguments depend on each other.
import { checkIndex, expectKernel } from '../cl/api/kernel-arguments.ts';
import { fail } from '../cl/error.ts';
import * as cl from '../cl/index.ts';
import { objectAt } from './handles.ts';
import { WORD_BYTES, allocateCopy, bytesAt, callC, free, putWord, withCopy, wordAt, wordsAt } from './instance.ts';
import { listAt } from './parameters.ts';
import { encode } from './queries.ts';
import { putBytes } from './results.ts';
import { svmViewAt } from './svm.ts';

/** Only the kernel's parameter tells whether the bytes are a handle. */
export function setArgument(kernel: cl.cl_kernel, index: number, size: number, address: number): void {
  const subject = expectKernel(kernel);
  const { kind } = checkIndex(subject, index);
  // For an object, `NULL` is the same as a pointer to a null handle.
  if (kind === (address ? 'local' : 'value')) {
    fail('CL_INVALID_ARG_VALUE', `arg_value must ${address ? '' : 'not '}be NULL for ${subject.nameOf(index)}`);
  }
  if (kind === 'local') return cl.clSetKernelArg(kernel, index, { localSize: size });
  if (kind === 'value') return cl.clSetKernelArg(kernel, index, bytesAt(address, size));
  if (size !== WORD_BYTES) {
    fail(
      'CL_INVALID_ARG_SIZE',
      `${subject.nameOf(index)} takes a handle of ${WORD_BYTES} bytes, and arg_size is ${size}`,
    );
  }
  cl.clSetKernelArg(kernel, index, objectAt(address && wordAt(address)));
}

export function setExecInfo(kernel: cl.cl_kernel, name: number, size: number, address: number): void {
  if (size % WORD_BYTES !== 0)
    fail('CL_INVALID_VALUE', `param_value_size (${size}) must be a multiple of ${WORD_BYTES}`);
  const words = size === 0 ? [] : wordsAt(address, size / WORD_BYTES);
  const isList = name === cl.CL_KERNEL_EXEC_INFO_SVM_PTRS || words.length !== 1;
  cl.clSetKernelExecInfo(kernel, name, isList ? words.map(svmViewAt) : words[0]);
}

/** The input is a count for one query and sizes for the others, and the room for that one's answer gives its length. */
export function subGroupInfo(
  ...values: [cl.cl_kernel, cl.cl_device_id, name: number, inputSize: number, input: number, ...output: number[]]
): void {
  const [kernel, device, name, inputSize, input, size, address, sizeOutput] = values;
  const takesCount = name === cl.CL_KERNEL_LOCAL_SIZE_FOR_SUB_GROUP_COUNT;
  const words = input && inputSize % WORD_BYTES === 0 ? wordsAt(input, inputSize / WORD_BYTES) : null;
  const given = takesCount && words?.length === 1 ? words[0] : words;
  const answer: unknown = cl.clGetKernelSubGroupInfo(kernel, device, name as never, given);
  const bytes = encode(Array.isArray(answer) && address ? fitted(answer, Math.floor(size / WORD_BYTES) || 1) : answer);
  putBytes(bytes, size, address);
  putWord(sizeOutput, bytes.length);
}

/** A local size in fewer dimensions, or zeros if it needs the others. */
function fitted(sizes: readonly number[], dimensions: number): number[] {
  const fits = sizes.slice(dimensions).every((size) => size <= 1);
  return sizes.slice(0, dimensions).map((size) => (fits ? size : 0));
}

/** The arrays of a range. One that is `NULL` stays so. */
function rangeAt(dimensions: number, ...addresses: number[]): (number[] | null)[] {
  if (dimensions < 1 || dimensions > 3) fail('CL_INVALID_WORK_DIMENSION', `work_dim (${dimensions}) must be 1, 2 or 3`);
  return addresses.map((address) => (address ? wordsAt(address, dimensions) : null));
}

type Range = [dimensions: number, offset: number, global: number, local: number];

export function enqueueRange(...values: [cl.cl_command_queue, cl.cl_kernel, ...Range, cl.WaitList]): cl.cl_event {
  const [queue, kernel, dimensions, offsetAddress, globalAddress, localAddress, waitList] = values;
  const [offset, global, local] = rangeAt(dimensions, offsetAddress, globalAddress, localAddress);
  // Since OpenCL 2.1, no global size means no work.
  return cl.clEnqueueNDRangeKernel(queue, kernel, offset, global ?? Array(dimensions).fill(0), local, waitList);
}

export function suggestLocalSize(...values: [cl.cl_command_queue, cl.cl_kernel, ...Range]): void {
  const [queue, kernel, dimensions, offsetAddress, globalAddress, output] = values;
  const [offset, global] = rangeAt(dimensions, offsetAddress, globalAddress);
  const sizes = global ?? fail('CL_INVALID_GLOBAL_WORK_SIZE', 'global_work_size must not be NULL');
  const bytes = encode(cl.clGetKernelSuggestedLocalWorkSize(queue, kernel, offset, sizes));
  bytesAt(output, bytes.length).set(bytes);
}

type NativeArguments = [run: number, args: number, size: number, count: number, buffers: number, places: number];

/** The function works on copies of its buffers, which are copied back when it returns. */
export function enqueueNative(...values: [cl.cl_command_queue, ...NativeArguments, cl.WaitList]): cl.cl_event {
  const [queue, run, args, size, count, list, places, waitList] = values;
  if (!run) fail('CL_INVALID_VALUE', 'user_func must not be NULL');
  if (!args !== !size) fail('CL_INVALID_VALUE', 'args must be NULL if cb_args is 0, and only then');
  const handles = listAt(count, list) ?? [];
  const offsets = (listAt(count, places) ?? []).map((place) => place - args);

  const call = (address: number, views: Uint8Array[]): void => {
    const buffers = new Map(views.map((view, index) => [handles[index], view]));
    const copies = new Map<number, number>();
    buffers.delete(0);
    try {
      for (const [handle, view] of buffers) copies.set(handle, allocateCopy(view));
      offsets.forEach((offset, index) => putWord(address + offset, copies.get(handles[index]) ?? 0));
      callC(run, address);
      for (const [handle, view] of buffers) view.set(bytesAt(copies.get(handle) ?? 0, view.length));
    } finally {
      for (const copy of copies.values()) free(copy);
    }
  };
  const work = (copy: Uint8Array | null, views: Uint8Array[]): void =>
    copy ? withCopy(copy, (address) => call(address, views)) : call(0, views);
  const given = args ? bytesAt(args, size) : null;
  return cl.clEnqueueNativeKernel(queue, work, given, handles.map(objectAt), offsets, waitList);
}
