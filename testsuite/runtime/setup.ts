// What the runtime's tests share: one program of small kernels, and a fresh context for each test.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { compile } from '../../compiler/index.ts';
import * as cl from '../../runtime/cl/index.ts';

const SOURCE = `
typedef struct { float2 position; char tag; long serial; short history[2]; } Particle;
typedef struct Node { global struct Node *next; int value; } Node;
global int counter = 10;
global int *global counter_address = &counter;

kernel void scale(global float *data, float factor) { data[get_global_id(0)] *= factor; }
kernel void add(global int *sum, global const int *a, constant int *b) {
  size_t i = get_global_id(0);
  sum[i] = a[i] + b[i];
}
kernel void visit(global uint *counts) {
  size_t x = get_global_id(0) - get_global_offset(0), y = get_global_id(1) - get_global_offset(1);
  size_t z = get_global_id(2) - get_global_offset(2);
  counts[(z * get_global_size(1) + y) * get_global_size(0) + x] += 1 + get_global_offset(0);
}
kernel void group_sizes(global uint *sizes) { sizes[get_global_id(0)] = get_local_size(0); }
kernel void reverse(global int *data, local int *first, local int *second) {
  size_t i = get_local_id(0);
  first[i] = data[get_global_id(0)];
  second[i] = 1000;
  barrier(CLK_LOCAL_MEM_FENCE);
  data[get_global_id(0)] = first[get_local_size(0) - 1 - i] + second[0];
}
kernel __attribute__((reqd_work_group_size(4, 2, 1))) void required(global int *restrict out) {
  local int shared[25];
  shared[get_local_id(0) + 4 * get_local_id(1)] = get_local_size(0);
  barrier(CLK_LOCAL_MEM_FENCE);
  out[get_global_id(0)] = shared[out[8]];
}
kernel void values(global double *out, char c, ulong u, int3 v, Particle p) {
  double all[] = { c, u >> 32, v.x, v.z, p.position.y, p.tag, p.serial, p.history[1] };
  for (int i = 0; i < 8; i++) out[i] = all[i];
}
kernel void age(global Particle *particles) { particles[get_global_id(0)].serial += 1; }
kernel void count(global int *out) { *out = ++*counter_address; }
kernel void is_null(global int *out, global int *pointer) { *out = pointer == 0; }
kernel void walk(global int *sum, global Node *node) { for (*sum = 0; node; node = node->next) *sum += node->value; }
kernel void churn(global uint *out, uint rounds) {
  uint state = get_global_id(0);
  for (uint i = 0; i < rounds; i++) state = state * 1664525u + 1013904223u ^ state >> 13;
  out[get_global_id(0)] = state;
}
kernel void stray(global int *data, uint culprit) { data[get_global_id(0) == culprit ? 0x3f000000 : 0] = 1; }
kernel void await_flag(global volatile int *flags) {
  atomic_inc(flags + 1);
  while (atomic_add(flags, 0) == 0) {}
}
kernel void meet(global volatile int *arrived, int expected) {
  atomic_add(arrived, get_local_size(0));
  while (atomic_add(arrived, 0) < expected) {}
}
kernel void greet(int number) { printf("%d %s %v2hlf\\n", number, "é", (float2)(1.5f, 2)); }
`;

const IMAGE_SOURCE = `
kernel void sample(global float4 *out, read_only image2d_t image, sampler_t sampler, float2 at) {
  *out = read_imagef(image, sampler, at);
}
kernel void paint(write_only image2d_t image, float4 color) {
  write_imagef(image, (int2)(get_global_id(0), get_global_id(1)), color);
}
`;

const compiled = new Map<string, Uint8Array>();

/** Compiles a source once for all tests. */
export function binaryOf(source: string, buildOptions = ''): Uint8Array {
  const key = buildOptions + source;
  const wasm = compiled.get(key) ?? compile(source, { buildOptions }).wasm;
  compiled.set(key, wasm);
  return wasm;
}

export const kernelsBinary = (): Uint8Array => binaryOf(SOURCE, '-cl-std=CL2.0');
export const imagesBinary = (): Uint8Array => binaryOf(IMAGE_SOURCE);

/** What `churn` computes. */
export function churned(id: number, rounds: number): number {
  let state = id;
  for (let round = 0; round < rounds; round++) state = (Math.imul(state, 1664525) + 1013904223) ^ (state >>> 13);
  return state >>> 0;
}

export const [platform] = cl.clGetPlatformIDs();
export const [device] = cl.clGetDeviceIDs(platform, cl.CL_DEVICE_TYPE_ALL);

/** A context with a queue, and short forms of the calls that most tests make. */
export class Rig {
  readonly context: cl.cl_context;
  readonly queue: cl.cl_command_queue;

  constructor(queueProperties = 0, devices = [device]) {
    this.context = cl.clCreateContext(null, devices);
    this.queue = cl.clCreateCommandQueue(this.context, devices[0], queueProperties);
  }

  program(wasm = kernelsBinary()): cl.cl_program {
    const program = cl.clCreateProgramWithIL(this.context, wasm);
    cl.clBuildProgram(program);
    return program;
  }

  kernel(name: string, ...values: cl.ArgumentValue[]): cl.cl_kernel {
    const program = this.program(['sample', 'paint'].includes(name) ? imagesBinary() : kernelsBinary());
    const kernel = cl.clCreateKernel(program, name);
    cl.clReleaseProgram(program);
    values.forEach((value, index) => cl.clSetKernelArg(kernel, index, value));
    return kernel;
  }

  buffer(contents: ArrayBufferView, flags = 0): cl.cl_mem {
    return cl.clCreateBuffer(this.context, flags | cl.CL_MEM_COPY_HOST_PTR, contents.byteLength, contents);
  }

  read(buffer: cl.cl_mem, type: new (bytes: ArrayBuffer) => Iterable<number> = Uint8Array): number[] {
    const bytes = new Uint8Array(cl.clGetMemObjectInfo(buffer, cl.CL_MEM_SIZE));
    cl.clEnqueueReadBuffer(this.queue, buffer, true, 0, bytes.length, bytes);
    return [...new type(bytes.buffer)];
  }

  launch(kernel: cl.cl_kernel, global: number[], local?: number[]): cl.cl_event {
    return cl.clEnqueueNDRangeKernel(this.queue, kernel, null, global, local);
  }
}

export const statusOf = (event: cl.cl_event): number => cl.clGetEventInfo(event, cl.CL_EVENT_COMMAND_EXECUTION_STATUS);

export const counting = (length: number): Uint8Array => Uint8Array.from({ length }, (_, index) => index);

/** Each call must throw a `CLError` with the code of that constant, and a message that names it. */
export function expectError(constant: keyof typeof cl, ...calls: (() => unknown)[]): void {
  for (const call of calls) {
    const expected = { name: 'CLError', code: cl[constant], message: expect.stringMatching(`^${constant}: .`) };
    expect(call, String(call)).toThrow(expect.objectContaining(expected));
  }
}

/** Runs a module in a new process, with `cl`, `load` and the bytes `wasm` of the kernels. Gives what it prints. */
export async function runScript(body: string, environment: Record<string, string> = {}): Promise<string> {
  const built = (path: string): string => JSON.stringify(new URL(`../../dist/runtime/${path}`, import.meta.url));
  const preamble = `import * as cl from ${built('cl/index.js')};
    import { load } from ${built('index.js')};
    const wasm = process.getBuiltinModule('node:fs').readFileSync(0);
    const [device] = cl.clGetDeviceIDs(null, cl.CL_DEVICE_TYPE_ALL);`;
  const flags = ['--expose-gc', '--input-type=module', '--eval', `${preamble}\n${body}`];
  const run = promisify(execFile)(process.execPath, flags, {
    env: { ...process.env, ...environment },
    timeout: 100_000,
  });
  run.child.stdin?.end(kernelsBinary());
  return (await run).stdout.trim();
}
