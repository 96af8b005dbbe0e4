// Every function of the C API: what does its work, the kinds of its parameters, and the kind of its result. The
// two that give pointers to functions belong to the linker (bin/emscripten/library.ts).
import { fail } from '../cl/error.ts';
import * as cl from '../cl/index.ts';
import { type Row, row } from './calls.ts';
import { putLong } from './instance.ts';
import { enqueueNative, enqueueRange, setArgument, setExecInfo, subGroupInfo, suggestLocalSize } from './kernels.ts';
import { mapBuffer, mapImage, overHostPointer, unmap } from './memory-objects.ts';
import {
  type Parameter,
  bits,
  bufferRegion,
  bytesThenSize,
  contextProperties,
  deviceType,
  errorCallback,
  eventCallback,
  host,
  imageDescriptor,
  imageFormat,
  listAt,
  object,
  objectCallback,
  objects,
  partition,
  properties,
  signed,
  sizeThenBytes,
  text,
  triple,
  waitList,
  word,
  wordProperties,
} from './parameters.ts';
import { compile, createWithBinary, createWithSource, link, programInfo } from './programs.ts';
import { encoded } from './queries.ts';
import {
  allCreated,
  answered,
  created,
  done,
  enqueued,
  enqueuedUnseen,
  found,
  listed,
  long,
  mapped,
  nothing,
  pointer,
} from './results.ts';
import { enqueueSvmFree, svmAlloc, svmFree, svmMap, svmUnmap, svmViewAt } from './svm.ts';

const svm: Parameter<ArrayBufferView> = { types: 'i', read: svmViewAt };

/** A function of one object that gives only a status. */
const simple = (work: (subject: never) => void): Row => row(work, [object], done);

/** A `clGet…Info`. `more` is what comes between the object and the name. */
const info = (query: (...values: never[]) => unknown, ...more: Parameter<unknown>[]): Row =>
  row(encoded(query), [object, ...more, word], answered);

/** A `clEnqueue…`, by what comes between the queue and the wait list. */
function command<Values extends unknown[]>(
  work: (queue: cl.cl_command_queue, ...values: [...Values, cl.WaitList]) => cl.cl_event,
  ...parameters: { [Index in keyof Values]: Parameter<Values[Index]> }
): Row {
  return row<never[], cl.cl_event>(work as never, [object, ...parameters, waitList] as never, enqueued);
}

/** The origins and region of a box, and the pitches on both sides. */
const boxes = [triple, triple, triple, word, word, word, word] as const;

function readClocks(device: cl.cl_device_id, ...outputs: number[]): void {
  const now = cl.clGetHostTimer(device);
  if (outputs.includes(0)) fail('CL_INVALID_VALUE', 'the place for a timestamp must not be NULL');
  for (const output of outputs) putLong(output, now);
}

function markQueue(queue: cl.cl_command_queue, output: number): void {
  if (!output) fail('CL_INVALID_VALUE', 'event must not be NULL');
  enqueued.deliver(cl.clEnqueueMarker(queue), output);
}

function migrateSvm(
  ...values: [cl.cl_command_queue, count: number, pointers: number, sizes: number, flags: number, cl.WaitList]
): cl.cl_event {
  const [queue, count, pointers, sizes, flags, list] = values;
  const views = listAt(count, pointers)?.map(svmViewAt) ?? [];
  return cl.clEnqueueSVMMigrateMem(queue, views, sizes ? listAt(count, sizes) : null, flags, list);
}

/** Loaders export these, so programs link them whether or not the device shares with OpenGL. */
function withoutOpenGl(error: 'CL_INVALID_CONTEXT' | 'CL_INVALID_GL_OBJECT', types: string, result = done): Row {
  return row((_: unknown) => fail(error, 'the device does not share with OpenGL'), [{ types, read: Number }], result);
}

const ROWS: Readonly<Record<string, Row>> = {
  clGetPlatformIDs: row(cl.clGetPlatformIDs, [], found),
  clGetPlatformInfo: info(cl.clGetPlatformInfo),
  clGetDeviceIDs: row(cl.clGetDeviceIDs, [object, deviceType], found),
  clGetDeviceInfo: info(cl.clGetDeviceInfo),
  clCreateSubDevices: row(cl.clCreateSubDevices, [object, partition], allCreated),
  clRetainDevice: simple(cl.clRetainDevice),
  clReleaseDevice: simple(cl.clReleaseDevice),
  clGetDeviceAndHostTimer: row(readClocks, [object, word, word], done),
  clGetHostTimer: row(readClocks, [object, word], done),
  clUnloadPlatformCompiler: simple(cl.clUnloadPlatformCompiler),
  clUnloadCompiler: row(cl.clUnloadCompiler, [], done),

  clCreateContext: row(cl.clCreateContext, [contextProperties, objects, errorCallback], created),
  clCreateContextFromType: row(cl.clCreateContextFromType, [contextProperties, deviceType, errorCallback], created),
  clRetainContext: simple(cl.clRetainContext),
  clReleaseContext: simple(cl.clReleaseContext),
  clGetContextInfo: info(cl.clGetContextInfo),
  clSetContextDestructorCallback: row(cl.clSetContextDestructorCallback, [object, objectCallback], done),

  clCreateCommandQueueWithProperties: row(cl.clCreateCommandQueueWithProperties, [object, object, properties], created),
  clCreateCommandQueue: row(cl.clCreateCommandQueue, [object, object, bits], created),
  clSetDefaultDeviceCommandQueue: row(cl.clSetDefaultDeviceCommandQueue, [object, object, object], done),
  clSetCommandQueueProperty: row(cl.clSetCommandQueueProperty, [object, bits, word], long),
  clRetainCommandQueue: simple(cl.clRetainCommandQueue),
  clReleaseCommandQueue: simple(cl.clReleaseCommandQueue),
  clGetCommandQueueInfo: info(cl.clGetCommandQueueInfo),
  clEnqueueMarkerWithWaitList: command(cl.clEnqueueMarkerWithWaitList),
  clEnqueueBarrierWithWaitList: command(cl.clEnqueueBarrierWithWaitList),
  clEnqueueMarker: row(markQueue, [object, word], done),
  clEnqueueBarrier: row(cl.clEnqueueBarrier, [object], enqueuedUnseen),
  clEnqueueWaitForEvents: row(cl.clEnqueueWaitForEvents, [object, objects], enqueuedUnseen),
  clFlush: simple(cl.clFlush),
  clFinish: simple(cl.clFinish),

  clCreateBuffer: row(overHostPointer(cl.clCreateBuffer), [object, bits, word, host], created),
  clCreateBufferWithProperties: row(
    overHostPointer(cl.clCreateBufferWithProperties, 2),
    [object, properties, bits, word, host],
    created,
  ),
  clCreateSubBuffer: row(cl.clCreateSubBuffer, [object, bits, word, bufferRegion], created),
  clEnqueueReadBuffer: command(cl.clEnqueueReadBuffer, object, word, word, word, host),
  clEnqueueWriteBuffer: command(cl.clEnqueueWriteBuffer, object, word, word, word, host),
  clEnqueueReadBufferRect: command(cl.clEnqueueReadBufferRect, object, word, ...boxes, host),
  clEnqueueWriteBufferRect: command(cl.clEnqueueWriteBufferRect, object, word, ...boxes, host),
  clEnqueueFillBuffer: command(cl.clEnqueueFillBuffer, object, bytesThenSize, word, word),
  clEnqueueCopyBuffer: command(cl.clEnqueueCopyBuffer, object, object, word, word, word),
  clEnqueueCopyBufferRect: command(cl.clEnqueueCopyBufferRect, object, object, ...boxes),
  clEnqueueMapBuffer: row(mapBuffer, [object, object, word, bits, word, word, waitList], mapped),

  clCreateImage: row(overHostPointer(cl.clCreateImage), [object, bits, imageFormat, imageDescriptor, host], created),
  clCreateImageWithProperties: row(
    overHostPointer(cl.clCreateImageWithProperties, 2),
    [object, properties, bits, imageFormat, imageDescriptor, host],
    created,
  ),
  clCreateImage2D: row(
    overHostPointer(cl.clCreateImage2D),
    [object, bits, imageFormat, word, word, word, host],
    created,
  ),
  clCreateImage3D: row(
    overHostPointer(cl.clCreateImage3D),
    [object, bits, imageFormat, word, word, word, word, word, host],
    created,
  ),
  clGetSupportedImageFormats: row(cl.clGetSupportedImageFormats, [object, bits, word], listed),
  clGetImageInfo: info(cl.clGetImageInfo),
  clEnqueueReadImage: command(cl.clEnqueueReadImage, object, word, triple, triple, word, word, host),
  clEnqueueWriteImage: command(cl.clEnqueueWriteImage, object, word, triple, triple, word, word, host),
  clEnqueueFillImage: command(cl.clEnqueueFillImage, object, host, triple, triple),
  clEnqueueCopyImage: command(cl.clEnqueueCopyImage, object, object, triple, triple, triple),
  clEnqueueCopyImageToBuffer: command(cl.clEnqueueCopyImageToBuffer, object, object, triple, triple, word),
  clEnqueueCopyBufferToImage: command(cl.clEnqueueCopyBufferToImage, object, object, word, triple, triple),
  clEnqueueMapImage: row(mapImage, [object, object, word, bits, triple, triple, word, word, waitList], mapped),

  clCreatePipe: row(cl.clCreatePipe, [object, bits, word, word, wordProperties], created),
  clGetPipeInfo: info(cl.clGetPipeInfo),

  clRetainMemObject: simple(cl.clRetainMemObject),
  clReleaseMemObject: simple(cl.clReleaseMemObject),
  clGetMemObjectInfo: info(cl.clGetMemObjectInfo),
  clSetMemObjectDestructorCallback: row(cl.clSetMemObjectDestructorCallback, [object, objectCallback], done),
  clEnqueueUnmapMemObject: command(unmap, object, word),
  clEnqueueMigrateMemObjects: command(cl.clEnqueueMigrateMemObjects, objects, bits),

  clSVMAlloc: row(svmAlloc, [object, bits, word, word], pointer),
  clSVMFree: row(svmFree, [object, word], nothing),
  clEnqueueSVMFree: command(enqueueSvmFree, word, word, word, word),
  clEnqueueSVMMemcpy: command(cl.clEnqueueSVMMemcpy, word, host, host, word),
  clEnqueueSVMMemFill: command(cl.clEnqueueSVMMemFill, svm, bytesThenSize, word),
  clEnqueueSVMMap: command(svmMap, word, bits, svm, word),
  clEnqueueSVMUnmap: command(svmUnmap, svm),
  clEnqueueSVMMigrateMem: command(migrateSvm, word, word, word, bits),

  clCreateSamplerWithProperties: row(cl.clCreateSamplerWithProperties, [object, properties], created),
  clCreateSampler: row(cl.clCreateSampler, [object, word, word, word], created),
  clRetainSampler: simple(cl.clRetainSampler),
  clReleaseSampler: simple(cl.clReleaseSampler),
  clGetSamplerInfo: info(cl.clGetSamplerInfo),

  clCreateProgramWithSource: row(createWithSource, [object, word, word, word], created),
  clCreateProgramWithBinary: row(createWithBinary, [object, objects, word, word, word], created),
  clCreateProgramWithIL: row(cl.clCreateProgramWithIL, [object, bytesThenSize], created),
  clCreateProgramWithBuiltInKernels: row(cl.clCreateProgramWithBuiltInKernels, [object, objects, text], created),
  clRetainProgram: simple(cl.clRetainProgram),
  clReleaseProgram: simple(cl.clReleaseProgram),
  clBuildProgram: row(cl.clBuildProgram, [object, objects, text, objectCallback], done),
  clCompileProgram: row(compile, [object, objects, text, word, word, word, objectCallback], done),
  clLinkProgram: row(link, [object, objects, text, objects, objectCallback], created),
  clSetProgramReleaseCallback: row(cl.clSetProgramReleaseCallback, [object, objectCallback], done),
  clSetProgramSpecializationConstant: row(cl.clSetProgramSpecializationConstant, [object, word, sizeThenBytes], done),
  clGetProgramInfo: row(programInfo, [object, word], answered),
  clGetProgramBuildInfo: info(cl.clGetProgramBuildInfo, object),

  clCreateKernel: row(cl.clCreateKernel, [object, text], created),
  clCreateKernelsInProgram: row(cl.clCreateKernelsInProgram, [object], allCreated),
  clCloneKernel: row(cl.clCloneKernel, [object], created),
  clRetainKernel: simple(cl.clRetainKernel),
  clReleaseKernel: simple(cl.clReleaseKernel),
  clSetKernelArg: row(setArgument, [object, word, word, word], done),
  clSetKernelArgSVMPointer: row(cl.clSetKernelArgSVMPointer, [object, word, svm], done),
  clSetKernelExecInfo: row(setExecInfo, [object, word, word, word], done),
  clGetKernelInfo: info(cl.clGetKernelInfo),
  clGetKernelArgInfo: info(cl.clGetKernelArgInfo, word),
  clGetKernelWorkGroupInfo: info(cl.clGetKernelWorkGroupInfo, object),
  clGetKernelSubGroupInfo: row(subGroupInfo, [object, object, word, word, word, word, word, word], done),
  clGetKernelSuggestedLocalWorkSize: row(suggestLocalSize, [object, object, word, word, word, word], done),
  clEnqueueNDRangeKernel: command(enqueueRange, object, word, word, word, word),
  clEnqueueTask: command(cl.clEnqueueTask, object),
  clEnqueueNativeKernel: command(enqueueNative, word, word, word, word, word, word),

  clWaitForEvents: row(cl.clWaitForEvents, [objects], done),
  clGetEventInfo: info(cl.clGetEventInfo),
  clCreateUserEvent: row(cl.clCreateUserEvent, [object], created),
  clSetUserEventStatus: row(cl.clSetUserEventStatus, [object, signed], done),
  clSetEventCallback: row(cl.clSetEventCallback, [object, signed, eventCallback], done),
  clRetainEvent: simple(cl.clRetainEvent),
  clReleaseEvent: simple(cl.clReleaseEvent),
  clGetEventProfilingInfo: info(cl.clGetEventProfilingInfo),

  clCreateFromGLBuffer: withoutOpenGl('CL_INVALID_CONTEXT', 'iji', created),
  clCreateFromGLRenderbuffer: withoutOpenGl('CL_INVALID_CONTEXT', 'iji', created),
  clCreateFromGLTexture: withoutOpenGl('CL_INVALID_CONTEXT', 'ijiii', created),
  clCreateFromGLTexture2D: withoutOpenGl('CL_INVALID_CONTEXT', 'ijiii', created),
  clCreateFromGLTexture3D: withoutOpenGl('CL_INVALID_CONTEXT', 'ijiii', created),
  clEnqueueAcquireGLObjects: withoutOpenGl('CL_INVALID_CONTEXT', 'iiiiii'),
  clEnqueueReleaseGLObjects: withoutOpenGl('CL_INVALID_CONTEXT', 'iiiiii'),
  clGetGLObjectInfo: withoutOpenGl('CL_INVALID_GL_OBJECT', 'iii'),
  clGetGLTextureInfo: withoutOpenGl('CL_INVALID_GL_OBJECT', 'iiiii'),
};

/** An extension's function that has become core shares its row. */
const aliases = Object.entries(ROWS).flatMap(([name, each]) => (`${name}KHR` in cl ? [[`${name}KHR`, each]] : []));

export const FUNCTIONS: typeof ROWS = { ...ROWS, ...Object.fromEntries(aliases) };
