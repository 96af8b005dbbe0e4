// Setting a kernel's arguments (chapter 5.9.2).
import { describe, fail } from '../error.ts';
import { MAY_READ, MAY_WRITE, dataSize } from '../../format/launch.ts';
import type { DataType, Parameter } from '../../format/manifest.ts';
import { bytesOf } from '../../memory/heap.ts';
import { loanOf } from '../../memory/loans.ts';
import { type Value, explain, writeValue } from '../../program/values.ts';
import * as cl from '../constants/index.ts';
import { minorVersion } from '../objects/compiler.ts';
import type { Context } from '../objects/context.ts';
import { DeviceQueue } from '../objects/device-queue.ts';
import { type Handle, type HandleClass, expect } from '../objects/handle.ts';
import { Kernel } from '../objects/kernel.ts';
import { BufferObject, ImageObject, PipeObject } from '../objects/memory.ts';
import { Sampler } from '../objects/sampler.ts';
import type { cl_bool, cl_command_queue, cl_kernel, cl_mem, cl_sampler } from '../types.ts';
import { hex, isNull } from './arguments.ts';
import { checkSvm } from './svm.ts';

export type ArgumentValue =
  cl_mem | cl_sampler | cl_command_queue | null | ArrayBufferView | { readonly localSize: number } | Value;

export function expectKernel(kernel: cl_kernel): Kernel {
  return expect(Kernel, kernel, 'kernel');
}

export function checkIndex(kernel: Kernel, index: number): Parameter {
  const { name, parameters } = kernel.code.manifest;
  const parameter = Number.isInteger(index) ? parameters[index] : undefined;
  const count = parameters.length;
  return (
    parameter ??
    fail('CL_INVALID_ARG_INDEX', `${name} has ${count} parameters, so arg_index cannot be ${describe(index)}`)
  );
}

function setWord(kernel: Kernel, index: number, word: number, object: Handle | null): void {
  kernel.view.setUint32(kernel.code.offsets[index], word, true);
  kernel.bind(index, object);
}

function setValue(kernel: Kernel, index: number, type: DataType, value: unknown): void {
  const offset = kernel.code.offsets[index];
  if (ArrayBuffer.isView(value)) {
    const size = dataSize(type);
    if (value.byteLength !== size) {
      fail('CL_INVALID_ARG_SIZE', `${kernel.nameOf(index)} has ${size} bytes, and the view has ${value.byteLength}`);
    }
    bytesOf(kernel.block).set(bytesOf(value), offset);
    return kernel.bind(index, null);
  }
  const mismatch = writeValue(kernel.view, offset, type, value, 'convert');
  // A value that was refused halfway leaves the argument unset, not mixed with the old one.
  const isSpoiled = mismatch && mismatch.path !== '';
  if (!mismatch || isSpoiled) kernel.bind(index, mismatch ? undefined : null);
  if (!mismatch) return;
  const isWrongLength = mismatch.path === '' && Array.isArray(value);
  fail(isWrongLength ? 'CL_INVALID_ARG_SIZE' : 'CL_INVALID_ARG_VALUE', explain(kernel.nameOf(index), mismatch));
}

/** The argument, if it is a live object of the class and of the kernel's context. */
function objectFor<Kind extends Handle & { context: Context }>(
  kernel: Kernel,
  index: number,
  type: HandleClass<Kind>,
  value: unknown,
  error = type.error,
): Kind {
  if (value instanceof type && value.isValid && value.context === kernel.context) return value;
  return kernel.context.own(type, value, kernel.nameOf(index), error);
}

function setImage(kernel: Kernel, index: number, parameter: Parameter & { kind: 'image' }, value: unknown): void {
  const image = objectFor(kernel, index, ImageObject, value);
  const shape = image.geometry.shape + (image.layout.format.order === 'DEPTH' ? '_depth' : '');
  if (shape !== parameter.shape)
    fail('CL_INVALID_MEM_OBJECT', `${kernel.nameOf(index)} cannot take an image${shape}_t`);
  const { access } = parameter;
  const forbidden =
    (access === 'write_only' ? 0 : cl.CL_MEM_WRITE_ONLY) | (access === 'read_only' ? 0 : cl.CL_MEM_READ_ONLY);
  if (image.storage.flags & forbidden) {
    fail('CL_INVALID_ARG_VALUE', `${kernel.nameOf(index)} is ${access}, which the flags of the image do not allow`);
  }
  setWord(kernel, index, image.descriptor, image);
}

function setPipe(kernel: Kernel, index: number, packet: DataType | undefined, value: unknown): void {
  const pipe = objectFor(kernel, index, PipeObject, value);
  const { packetBytes } = pipe.layout;
  if (packet && packetBytes !== dataSize(packet)) {
    fail('CL_INVALID_MEM_OBJECT', `${kernel.nameOf(index)} cannot take a pipe with packets of ${packetBytes} bytes`);
  }
  setWord(kernel, index, pipe.address, pipe);
}

function setLocal(kernel: Kernel, index: number, value: unknown): void {
  const { localSize } = Object(value);
  if (localSize === undefined) {
    fail('CL_INVALID_ARG_VALUE', `${kernel.nameOf(index)} is local, and takes { localSize }, not ${describe(value)}`);
  }
  if (!(Number.isInteger(localSize) && localSize >= (minorVersion() ? 0 : 1))) {
    fail('CL_INVALID_ARG_SIZE', `the localSize of ${kernel.nameOf(index)} cannot be ${describe(localSize)}`);
  }
  setBounds(kernel, index, localSize);
  setWord(kernel, index, Math.min(localSize, 2 ** 32 - 1), null);
}

/** A null pointer has no size. */
function setBounds({ code, block }: Kernel, index: number, size: number | undefined, flags = 0, position = 0): void {
  const access = (flags & cl.CL_MEM_WRITE_ONLY ? 0 : MAY_READ) | (flags & cl.CL_MEM_READ_ONLY ? 0 : MAY_WRITE);
  code.bound(block, code.offsets[index], size ?? 0, size === undefined ? 0 : access, position);
}

/** A value that is left out is `NULL`. One that is `undefined` is a slip, and must not become a null pointer. */
const valueOrNull = <Given>(given: [Given?]): Given | null | undefined => (given.length > 0 ? given[0] : null);

/**
 * Sets an argument: a memory object, sampler, device queue or null; `{ localSize }` for a local pointer; a number,
 * bigint, array or object, converted to the declared type; or a view that holds the argument's bytes.
 */
export function clSetKernelArg(kernel: cl_kernel, arg_index: number, ...given: [arg_value?: ArgumentValue]): void {
  const arg_value = valueOrNull(given);
  const subject = expectKernel(kernel);
  const parameter = checkIndex(subject, arg_index);
  switch (parameter.kind) {
    case 'value':
      return setValue(subject, arg_index, parameter.type, arg_value);
    case 'local':
      return setLocal(subject, arg_index, arg_value);
    case 'image':
      return setImage(subject, arg_index, parameter, arg_value);
    case 'sampler':
      return setWord(subject, arg_index, objectFor(subject, arg_index, Sampler, arg_value).settings.bits, null);
    case 'queue': {
      const { size } = objectFor(subject, arg_index, DeviceQueue, arg_value, 'CL_INVALID_DEVICE_QUEUE');
      return setWord(subject, arg_index, size, null);
    }
    case 'pipe':
      return setPipe(subject, arg_index, parameter.packet, arg_value);
    case 'global':
    case 'constant': {
      const buffer = arg_value === null ? null : objectFor(subject, arg_index, BufferObject, arg_value);
      setBounds(subject, arg_index, buffer?.storage.size, buffer?.storage.flags);
      return setWord(subject, arg_index, buffer?.address ?? 0, buffer);
    }
  }
}

/** Sets a pointer argument to a place in shared virtual memory, or to null. */
export function clSetKernelArgSVMPointer(
  kernel: cl_kernel,
  arg_index: number,
  ...given: [arg_value?: ArrayBufferView | null]
): void {
  const arg_value = valueOrNull(given);
  const subject = expectKernel(kernel);
  const { kind } = checkIndex(subject, arg_index);
  if (kind !== 'global' && kind !== 'constant') {
    fail('CL_INVALID_ARG_VALUE', `${subject.nameOf(arg_index)} is not a pointer to global or constant memory`);
  }
  const loan = loanOf(subject.context.heap, arg_value);
  if (arg_value !== null && !loan) {
    fail('CL_INVALID_ARG_VALUE', `${subject.nameOf(arg_index)} takes SVM of its context, not ${describe(arg_value)}`);
  }
  const address = arg_value?.byteOffset ?? 0;
  const start = loan?.block.address ?? 0;
  setBounds(subject, arg_index, loan && loan.end - start, 0, address - start);
  setWord(subject, arg_index, address, null);
}

/** Declares the SVM that a kernel reaches through stored pointers. It can reach all of it here, so this only checks. */
export function clSetKernelExecInfo(
  kernel: cl_kernel,
  param_name: number,
  param_value?: readonly ArrayBufferView[] | cl_bool | null,
): void {
  const { context } = expectKernel(kernel);
  if (param_name === cl.CL_KERNEL_EXEC_INFO_SVM_PTRS && (isNull(param_value) || Array.isArray(param_value))) {
    param_value?.forEach((pointer, index) => checkSvm(context, pointer, 1, `param_value[${index}]`));
  } else if (param_name === cl.CL_KERNEL_EXEC_INFO_SVM_FINE_GRAIN_SYSTEM && !isNull(param_value)) {
    if (param_value) fail('CL_INVALID_OPERATION', 'the device has no fine-grained system SVM');
  } else {
    fail('CL_INVALID_VALUE', `param_name (${hex(param_name)}) is unknown, or does not take ${describe(param_value)}`);
  }
}
