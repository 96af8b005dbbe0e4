// `clwasm/cl`: the OpenCL host API. `api/` has its functions by chapter of the specification, and `objects/` the
// things that they work on.
export { CLError } from '../error.ts';
export { setPrintSink } from '../program/sink.ts';
export { type Threading, getThreading, setThreadCount } from '../schedule/threads.ts';
export * from './constants/index.ts';
export type * from './types.ts';

export * from './api/platform.ts';
export {
  clCreateContext,
  clCreateContextFromType,
  clGetContextInfo,
  clReleaseContext,
  clRetainContext,
  clSetContextDestructorCallback,
} from './api/contexts.ts';
export * from './api/queues.ts';
export {
  clCreateBuffer,
  clCreateBufferWithProperties,
  clCreateSubBuffer,
  clEnqueueCopyBuffer,
  clEnqueueCopyBufferRect,
  clEnqueueFillBuffer,
  clEnqueueMapBuffer,
  clEnqueueReadBuffer,
  clEnqueueReadBufferRect,
  clEnqueueWriteBuffer,
  clEnqueueWriteBufferRect,
} from './api/buffers.ts';
export * from './api/images.ts';
export * from './api/image-commands.ts';
export * from './api/pipes.ts';
export * from './api/memory-objects.ts';
export {
  clEnqueueSVMFree,
  clEnqueueSVMMap,
  clEnqueueSVMMemFill,
  clEnqueueSVMMemcpy,
  clEnqueueSVMMigrateMem,
  clEnqueueSVMUnmap,
  clSVMAlloc,
  clSVMFree,
} from './api/svm.ts';
export * from './api/samplers.ts';
export {
  type ProgramBinary,
  clCreateProgramWithBinary,
  clCreateProgramWithBuiltInKernels,
  clCreateProgramWithIL,
  clCreateProgramWithSource,
  clGetProgramBuildInfo,
  clGetProgramInfo,
  clReleaseProgram,
  clRetainProgram,
  clSetProgramReleaseCallback,
  clSetProgramSpecializationConstant,
} from './api/programs.ts';
export * from './api/building.ts';
export * from './api/kernels.ts';
export {
  type ArgumentValue,
  clSetKernelArg,
  clSetKernelArgSVMPointer,
  clSetKernelExecInfo,
} from './api/kernel-arguments.ts';
export * from './api/execution.ts';
export * from './api/events.ts';
export * from './api/extensions.ts';
export * from './api/promises.ts';
