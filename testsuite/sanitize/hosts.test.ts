import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import * as cl from '../../runtime/cl/index.ts';
import { createDeviceQueue, load } from '../../runtime/index.ts';
import { clwasm, enterFolder } from '../cli/terminal.ts';

const SOURCE = `kernel void move(global int *to, global int *from, int shift) {
  to[get_global_id(0) + shift] = from[get_global_id(0)];
}`;
const { wasm } = compile(SOURCE, { sanitize: true });

const [device] = cl.clGetDeviceIDs(cl.clGetPlatformIDs()[0], cl.CL_DEVICE_TYPE_ALL);
const context = cl.clCreateContext(null, [device]);
const queue = cl.clCreateCommandQueue(context, device, 0);
const program = cl.clCreateProgramWithBinary(context, [device], [wasm]);
cl.clBuildProgram(program);
const kernel = cl.clCreateKernel(program, 'move');
const buffer = (flags = cl.CL_MEM_READ_WRITE, bytes = 16) => cl.clCreateBuffer(context, flags, bytes, null);

/** Moves four elements. A view stands for a pointer to shared virtual memory. */
function move(to, from, shift = 0) {
  (ArrayBuffer.isView(to) ? cl.clSetKernelArgSVMPointer : cl.clSetKernelArg)(kernel, 0, to);
  cl.clSetKernelArg(kernel, 1, from);
  cl.clSetKernelArg(kernel, 2, shift);
  cl.clWaitForEvents([cl.clEnqueueNDRangeKernel(queue, kernel, null, [4])]);
}

test("a buffer's flags say what a kernel may do with it", () => {
  const [readOnly, writeOnly] = [buffer(cl.CL_MEM_READ_ONLY), buffer(cl.CL_MEM_WRITE_ONLY)];
  expect(() => move(readOnly, buffer())).toThrow("forbidden write of 4 bytes to read-only global argument 'to'");
  expect(() => move(buffer(), writeOnly)).toThrow("forbidden read of 4 bytes from write-only global argument 'from'");
  expect(() => move(writeOnly, readOnly)).not.toThrow();
});

test('an argument that is set to null forgets its buffer', () => {
  move(buffer(), buffer());
  expect(() => move(null, buffer())).toThrow(
    "null pointer write of 4 bytes at byte offset 0 through global argument 'to'",
  );
});

test('a sub-buffer has its own bounds', () => {
  const part = cl.clCreateSubBuffer(buffer(0, 512), 0, cl.CL_BUFFER_CREATE_TYPE_REGION, { origin: 128, size: 16 });
  expect(() => move(part, buffer(), 1)).toThrow("'to' at index 4 (its size is 4, or 16 bytes)");
});

test('a pointer into shared virtual memory may reach all of its allocation', () => {
  const middle = cl.clSVMAlloc(context, cl.CL_MEM_READ_WRITE, 32).subarray(16);
  expect(() => move(middle, buffer(), -4)).not.toThrow();
  expect(() => move(middle, buffer(), 1)).toThrow("'to' at index 8 (its size is 8, or 32 bytes)");
});

test('the faulty write does not happen', async () => {
  const { kernels, allocate } = await load(wasm);
  const whole = allocate(Int32Array, 4);
  const launch = kernels.move({ global: [3] }, whole.subarray(0, 2), Int32Array.of(1, 2, 3), 0);
  await expect(launch).rejects.toThrow('out-of-bounds write');
  expect([...whole]).toEqual([1, 2, 0, 0]);
});

test('a long launch stays on one thread, also with a signal', async () => {
  const { kernels } = await load(wasm, { threads: 2 });
  const [to, from] = [new Int32Array(1 << 19), new Int32Array(1 << 19)];
  const launch = kernels.move({ global: [1 << 19], signal: new AbortController().signal }, to, from, 1);
  await expect(launch).rejects.toThrow(`by work-item ${(1 << 19) - 1} `);
});

test('`clwasm run` reports a fault of a source, or of a module that was compiled with --sanitize', async () => {
  enterFolder({ 'k.cl': SOURCE });
  expect((await clwasm('compile k.cl --sanitize -o k.wasm')).status).toBe(0);
  for (const subject of ['k.cl --sanitize', 'k.wasm']) {
    const { status, log } = await clwasm(`run ${subject} --global 4 zeros count 1`);
    expect([status, log]).toEqual([1, expect.stringMatching(/k\.cl:2:\d+: out-of-bounds write .* 'to' at index 4 /)]);
  }
  expect((await clwasm('run k.cl --sanitize --global 4 zeros count 0')).out).toContain('to = [0, 1, 2, 3]');
});

test('SPIR-V is checked too, also with 64-bit addresses', async () => {
  const spirv = readFileSync(new URL('../spirv/fixtures/wide-64.spv', import.meta.url));
  const { kernels } = await load(compile(spirv, { sanitize: true }).wasm);
  const run = (length) => kernels.strides({ global: [4] }, new Float32Array(16), new Float32Array(length), 0);
  await run(5);
  await expect(run(4)).rejects.toThrow(/out-of-bounds read of 4 bytes from global argument '\w+' at index 4 /);
});

test("SPIR-V's barriers order memory, and the local memory of a child is clean", async () => {
  const spirv = readFileSync(new URL('../spirv/fixtures/queues-32.spv', import.meta.url));
  const { kernels } = await load(compile(spirv, { sanitize: true }).wasm, { deviceQueue: createDeviceQueue() });
  const out = new Int32Array(7);
  await kernels.parent({ global: [1] }, out, 2);
  expect([...out]).toEqual([123, 202, 201, 200, 205, 204, 203]);
});
