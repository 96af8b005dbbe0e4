import { afterEach, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { createPipe, load } from '../../runtime/index.ts';
import { Rig, binaryOf, counting, expectError } from './setup.ts';

const wasm = () =>
  binaryOf(
    `kernel void produce(write_only pipe int2 out, global int *refused) {
      int id = get_global_id(0);
      int2 packet = (int2)(id, id * id);
      if (write_pipe(out, &packet) != 0) atomic_inc(refused);
    }
    kernel void consume(read_only pipe int2 in, global int *squares) {
      int2 packet;
      while (read_pipe(in, &packet) == 0) squares[packet.x] += packet.y;
    }`,
    '-cl-std=CL2.0',
  );

afterEach(() => cl.setThreadCount(null));

test.each([1, 3])('a consumer gets each packet of a producer once, on %i threads', async (threads) => {
  cl.setThreadCount(threads);
  const COUNT = 5000;
  const rig = new Rig();
  const pipe = cl.clCreatePipe(rig.context, 0, 8, COUNT + 7);
  const [refused, squares] = [1, COUNT].map((length) => rig.buffer(new Int32Array(length)));
  const [produce, consume] = cl.clCreateKernelsInProgram(rig.program(wasm()));
  for (const kernel of [produce, consume]) cl.clSetKernelArg(kernel, 0, pipe);
  cl.clSetKernelArg(produce, 1, refused);
  cl.clSetKernelArg(consume, 1, squares);
  // The later rounds wrap around the ring.
  for (let round = 0; round < 3; round++) {
    rig.launch(produce, [COUNT]);
    rig.launch(consume, [256]);
  }
  await cl.clFinishAsync(rig.queue, { signal: new AbortController().signal });
  expect(rig.read(squares, Int32Array)).toEqual(Array.from({ length: COUNT }, (_, id) => 3 * id * id));
  expect(rig.read(refused, Int32Array)).toEqual([0]);

  expect(cl.clGetKernelArgInfo(consume, 0, cl.CL_KERNEL_ARG_TYPE_QUALIFIER)).toBe(cl.CL_KERNEL_ARG_TYPE_PIPE);
  expect(cl.clGetKernelArgInfo(produce, 0, cl.CL_KERNEL_ARG_ACCESS_QUALIFIER)).toBe(cl.CL_KERNEL_ARG_ACCESS_WRITE_ONLY);
  for (const [index, wrong] of [
    [0, squares],
    [0, cl.clCreatePipe(rig.context, 0, 4, 1)],
    [1, pipe],
  ]) {
    expectError('CL_INVALID_MEM_OBJECT', () => cl.clSetKernelArg(consume, index, wrong));
  }
});

test('a pipe of load() keeps its packets between launches, and refuses more than it holds', async () => {
  const program = await load(wasm());
  const pipe = createPipe(program, 8, 3);
  const [refused, squares] = [new Int32Array(1), new Int32Array(4)];
  await program.kernels.produce({ global: [3], offset: [1] }, pipe, refused);
  await program.kernels.produce({ global: [2] }, pipe, refused);
  await program.kernels.consume({ global: [1] }, pipe, squares);
  expect([...refused, ...squares]).toEqual([2, 0, 1, 4, 9]);
  await expect(program.kernels.consume({ global: [1] }, counting(999), squares)).rejects.toThrow(
    'a pipe of 8-byte packets',
  );
  expect(() => createPipe(program, 0, 1)).toThrow('CL_INVALID_VALUE');
  program.free(pipe);
});

test('a pipe reports its sizes, and is not for the host to read', () => {
  const rig = new Rig();
  const create = (flags, packetSize, packets, properties) => () =>
    cl.clCreatePipe(rig.context, flags, packetSize, packets, properties);
  const pipe = create(0, 12, 5)();
  const info = (name) => cl.clGetPipeInfo(pipe, cl[`CL_PIPE_${name}`]);
  expect(['PACKET_SIZE', 'MAX_PACKETS', 'PROPERTIES'].map(info)).toEqual([12, 5, []]);
  expect(cl.clGetMemObjectInfo(pipe, cl.CL_MEM_TYPE)).toBe(cl.CL_MEM_OBJECT_PIPE);
  expect(cl.clGetMemObjectInfo(pipe, cl.CL_MEM_FLAGS)).toBe(cl.CL_MEM_READ_WRITE | cl.CL_MEM_HOST_NO_ACCESS);
  expectError('CL_INVALID_VALUE', create(cl.CL_MEM_READ_ONLY, 4, 4), create(0, 4, 4, [1, 1]), () => info('SIZE'));
  expectError('CL_INVALID_PIPE_SIZE', create(0, 0, 4), create(0, 4, 0), create(0, 1 << 20, 4));
  expectError('CL_MEM_OBJECT_ALLOCATION_FAILURE', create(0, 1 << 16, 1 << 20));
  expectError(
    'CL_INVALID_MEM_OBJECT',
    () => rig.read(pipe),
    () => cl.clGetPipeInfo(rig.buffer(counting(1)), cl.CL_PIPE_PACKET_SIZE),
  );
});
