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

/** A launch whose arguments are set. It may be run many times before it is collected, which releases it. */
export interface Prepared {
  run(): void;
  collect(): Uint8Array[];
}

/** Gives what `use` makes of a built module. The kernels that it creates keep the program alive. */
export function withProgram<Result>(wasm: Uint8Array, use: (program: Program) => Result): Result {
  const program = cl.clCreateProgramWithBinary(context, [device], [wasm]);
  cl.clBuildProgram(program);
  const result = use(program);
  cl.clReleaseProgram(program);
  return result;
}

export function prepare(program: Program, { kernel: name, args, offset, global, local }: Launch): Prepared {
  const kernel = cl.clCreateKernel(program, name);
  const created = args.map(create);
  created.forEach(({ value }, index) => cl.clSetKernelArg(kernel, index, value));
  return {
    run: () => cl.clWaitForEvents([cl.clEnqueueNDRangeKernel(queue, kernel, offset ?? null, global, local ?? null)]),
    collect() {
      cl.clReleaseKernel(kernel);
      return created.map(({ collect }) => collect?.() ?? new Uint8Array());
    },
  };
}

export function runLaunch(program: Program, launch: Launch): LaunchResult {
  try {
    const prepared = prepare(program, launch);
    prepared.run();
    return { memories: prepared.collect() };
  } catch (error) {
    if (error instanceof cl.CLError) return { error: error.message };
    throw error;
  }
}

/** `il` stands in for the source. Only a `CompileError` counts as a refusal: a crash of the compiler is thrown. */
export function runOnClwasm(job: Job, width?: Width, il?: Uint8Array): JobResult {
  try {
    const { wasm } = compile(il ?? job.source, { fileName: job.file, buildOptions: job.options, width });
    return withProgram(wasm, (program) => ({ launches: job.launches.map((launch) => runLaunch(program, launch)) }));
  } catch (error) {
    if (error instanceof CompileError) return { error: error.message };
    throw error;
  }
}
