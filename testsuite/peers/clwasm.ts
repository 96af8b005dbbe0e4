// Runs a job on clwasm, through its public interface.
import { CompileError, type Width, compile } from '../../compiler/index.ts';
import * as cl from '../../runtime/cl/index.ts';
import type { Argument, Job, JobResult, Launch, LaunchResult } from './jobs.ts';

const [device] = cl.clGetDeviceIDs(cl.clGetPlatformIDs()[0], cl.CL_DEVICE_TYPE_ALL);
const context = cl.clCreateContext(null, [device]);
const queue = cl.clCreateCommandQueue(context, device, 0);
const COPY = cl.CL_MEM_READ_WRITE | cl.CL_MEM_COPY_HOST_PTR;
const EXPORTS = new Map<string, unknown>(Object.entries(cl));

type Program = ReturnType<typeof cl.clCreateProgramWithBinary>;

/** `collect` reads a memory object back and releases it. */
interface Created {
  readonly value: Parameters<typeof cl.clSetKernelArg>[2];
  readonly collect?: () => Uint8Array;
}

function constant(name: string): number {
  const value = EXPORTS.get(`CL_${name}`);
  if (typeof value !== 'number') throw new Error(`there is no constant CL_${name}`);
  return value;
}

function create(arg: Argument): Created {
  switch (arg.kind) {
    case 'null':
      return { value: null };
    case 'value':
      return { value: arg.bytes };
    case 'local':
      return { value: { localSize: arg.size } };
    case 'sampler': {
      const [addressing, filter] = [constant(`ADDRESS_${arg.addressing}`), constant(`FILTER_${arg.filter}`)];
      return { value: cl.clCreateSampler(context, arg.normalized, addressing, filter) };
    }
    case 'buffer': {
      const buffer = cl.clCreateBuffer(context, COPY, arg.bytes.length, arg.bytes);
      return memory(buffer, arg.bytes, (bytes) => cl.clEnqueueReadBuffer(queue, buffer, true, 0, bytes.length, bytes));
    }
    case 'image': {
      const { width, height } = arg;
      const format = { image_channel_order: constant(arg.order), image_channel_data_type: constant(arg.channel) };
      const shape = { image_type: cl.CL_MEM_OBJECT_IMAGE2D, image_width: width, image_height: height };
      const image = cl.clCreateImage(context, COPY, format, shape, arg.bytes);
      return memory(image, arg.bytes, (bytes) =>
        cl.clEnqueueReadImage(queue, image, true, [0, 0, 0], [width, height, 1], 0, 0, bytes),
      );
    }
  }
}

function memory(
  value: Parameters<typeof cl.clReleaseMemObject>[0],
  initial: Uint8Array,
  read: (bytes: Uint8Array) => unknown,
): Created {
  const collect = (): Uint8Array => {
    const bytes = new Uint8Array(initial.length);
    read(bytes);
    cl.clReleaseMemObject(value);
    return bytes;
  };
  return { value, collect };
}

function runLaunch(program: Program, launch: Launch): LaunchResult {
  try {
    const kernel = cl.clCreateKernel(program, launch.kernel);
    const args = launch.args.map(create);
    args.forEach(({ value }, index) => cl.clSetKernelArg(kernel, index, value));
    const event = cl.clEnqueueNDRangeKernel(queue, kernel, launch.offset ?? null, launch.global, launch.local ?? null);
    cl.clWaitForEvents([event]);
    cl.clReleaseKernel(kernel);
    return { memories: args.map(({ collect }) => collect?.() ?? new Uint8Array()) };
  } catch (error) {
    if (error instanceof cl.CLError) return { error: error.message };
    throw error;
  }
}

/** Only a `CompileError` counts as a refusal: a crash of the compiler is thrown. */
export function runOnClwasm(job: Job, width?: Width): JobResult {
  try {
    const { wasm } = compile(job.source, { fileName: job.file, buildOptions: job.options, width });
    const program = cl.clCreateProgramWithBinary(context, [device], [wasm]);
    cl.clBuildProgram(program);
    const launches = job.launches.map((launch) => runLaunch(program, launch));
    cl.clReleaseProgram(program);
    return { launches };
  } catch (error) {
    if (error instanceof CompileError) return { error: error.message };
    throw error;
  }
}
