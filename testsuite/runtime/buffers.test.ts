import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { Rig, counting, device, expectError } from './setup.ts';

const rig = new Rig();
const { context, queue } = rig;
const info = cl.clGetMemObjectInfo;
const part = (buffer, origin, size, flags = 0) =>
  cl.clCreateSubBuffer(buffer, flags, cl.CL_BUFFER_CREATE_TYPE_REGION, { origin, size });

describe('creating', () => {
  test('a buffer copies the host array, and reports how it was made', () => {
    const host = counting(8);
    const buffer = cl.clCreateBufferWithProperties(context, [0], cl.CL_MEM_COPY_HOST_PTR, 3, host.subarray(2));
    host.fill(0);
    expect(rig.read(buffer)).toEqual([2, 3, 4]);
    const names = [
      'TYPE',
      'FLAGS',
      'SIZE',
      'HOST_PTR',
      'OFFSET',
      'ASSOCIATED_MEMOBJECT',
      'PROPERTIES',
      'USES_SVM_POINTER',
    ];
    const answers = names.map((name) => info(buffer, cl[`CL_MEM_${name}`]));
    expect(answers).toEqual([cl.CL_MEM_OBJECT_BUFFER, cl.CL_MEM_COPY_HOST_PTR, 3, null, 0, null, [0], false]);
    expect(info(buffer, cl.CL_MEM_CONTEXT)).toBe(context);
    expectError('CL_INVALID_VALUE', () => info(buffer, cl.CL_IMAGE_WIDTH));
  });

  test('a buffer refuses bad flags, sizes and host arrays', () => {
    const create =
      (flags, size = 4, host = null) =>
      () =>
        cl.clCreateBuffer(context, flags, size, host);
    const { CL_MEM_USE_HOST_PTR: USE, CL_MEM_COPY_HOST_PTR: COPY } = cl;
    const limit = cl.clGetDeviceInfo(device, cl.CL_DEVICE_MAX_MEM_ALLOC_SIZE);
    const clashes = [USE | COPY, USE | cl.CL_MEM_ALLOC_HOST_PTR, cl.CL_MEM_READ_ONLY | cl.CL_MEM_WRITE_ONLY];
    clashes.push(cl.CL_MEM_HOST_READ_ONLY | cl.CL_MEM_HOST_NO_ACCESS, 1 << 6, 2 ** 32, 'read');
    expectError('CL_INVALID_VALUE', ...clashes.map((flags) => create(flags)));
    expectError('CL_INVALID_BUFFER_SIZE', create(0, 0), create(0, 1.5), create(0, limit + 1));
    expectError('CL_INVALID_BUFFER_SIZE', create(USE, 8, cl.clSVMAlloc(context, 0, 4)));
    expectError(
      'CL_INVALID_HOST_PTR',
      create(USE),
      create(0, 4, counting(4)),
      create(COPY, 8, counting(4)),
      create(COPY, 1, [1]),
    );
    expectError('CL_INVALID_PROPERTY', () => cl.clCreateBufferWithProperties(context, [1, 1], 0, 4));
  });

  test('a sub-buffer shares its bytes with its parent, and inherits its flags', () => {
    const parent = rig.buffer(new Float32Array(34).fill(1), cl.CL_MEM_HOST_READ_ONLY);
    const child = part(parent, 128, 4, cl.CL_MEM_READ_WRITE);
    rig.launch(rig.kernel('scale', child, 5), [1]);
    expect(rig.read(parent, Float32Array).slice(31)).toEqual([1, 5, 1]);
    expect(info(child, cl.CL_MEM_FLAGS)).toBe(
      cl.CL_MEM_READ_WRITE | cl.CL_MEM_HOST_READ_ONLY | cl.CL_MEM_COPY_HOST_PTR,
    );
    expect(info(child, cl.CL_MEM_OFFSET)).toBe(128);
    expect(info(child, cl.CL_MEM_ASSOCIATED_MEMOBJECT)).toBe(parent);
  });

  test('a sub-buffer refuses a bad region, and access that its parent forbids', () => {
    const parent = cl.clCreateBuffer(context, cl.CL_MEM_READ_ONLY | cl.CL_MEM_HOST_WRITE_ONLY, 256);
    for (const flags of [
      cl.CL_MEM_READ_WRITE,
      cl.CL_MEM_WRITE_ONLY,
      cl.CL_MEM_HOST_READ_ONLY,
      cl.CL_MEM_COPY_HOST_PTR,
    ]) {
      expectError('CL_INVALID_VALUE', () => part(parent, 0, 4, flags));
    }
    expectError(
      'CL_INVALID_VALUE',
      () => part(parent, 128, 129),
      () => cl.clCreateSubBuffer(parent, 0, 0, { origin: 0, size: 4 }),
    );
    expectError('CL_INVALID_VALUE', () => cl.clCreateSubBuffer(parent, 0, cl.CL_BUFFER_CREATE_TYPE_REGION, null));
    expectError('CL_INVALID_BUFFER_SIZE', () => part(parent, 0, 0));
    expectError('CL_MISALIGNED_SUB_BUFFER_OFFSET', () => part(parent, 64, 4));
    expectError('CL_INVALID_MEM_OBJECT', () => part(part(parent, 0, 4, cl.CL_MEM_HOST_NO_ACCESS), 0, 4));
  });
});

describe('transfers', () => {
  test('write, fill, copy and read take bytes', async () => {
    const buffer = rig.buffer(new Uint8Array(12));
    const pattern = Uint8Array.of(8, 9);
    cl.clEnqueueWriteBuffer(queue, buffer, false, 1, 2, Uint16Array.of(0x0201, 0xffff));
    cl.clEnqueueFillBuffer(queue, buffer, pattern, 4, 6);
    pattern.fill(0);
    cl.clEnqueueCopyBuffer(queue, buffer, buffer, 1, 10, 2);
    cl.clEnqueueMigrateMemObjects(queue, [buffer], cl.CL_MIGRATE_MEM_OBJECT_HOST);
    await cl.clEnqueueWriteBufferAsync(queue, buffer, 0, 1, Uint8Array.of(7));
    const bytes = new Uint8Array(13);
    await cl.clEnqueueReadBufferAsync(queue, buffer, 0, 12, new DataView(bytes.buffer, 1));
    expect([...bytes]).toEqual([0, 7, 1, 2, 0, 8, 9, 8, 9, 8, 9, 1, 2]);
  });

  test('refuse what lies outside the buffer or the host array', () => {
    const buffer = rig.buffer(counting(8));
    for (const move of [cl.clEnqueueReadBuffer, cl.clEnqueueWriteBuffer]) {
      const call = (offset, size, host) => () => move(queue, buffer, true, offset, size, host);
      expectError(
        'CL_INVALID_VALUE',
        call(5, 4, counting(4)),
        call(-1, 1, counting(4)),
        call(0, 4, null),
        call(0, 8, counting(4)),
      );
    }
    const fill = (length, offset, size) => () => cl.clEnqueueFillBuffer(queue, buffer, counting(length), offset, size);
    expectError(
      'CL_INVALID_VALUE',
      fill(3, 0, 6),
      fill(0, 0, 8),
      fill(256, 0, 0),
      fill(2, 1, 2),
      fill(2, 0, 3),
      fill(1, 0, 9),
    );
    const copy = (from, to) => () => cl.clEnqueueCopyBuffer(queue, buffer, rig.buffer(counting(8)), from, to, 4);
    expectError('CL_INVALID_VALUE', copy(5, 0), copy(0, 5));
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clEnqueueMigrateMemObjects(queue, [], 0),
      () => cl.clEnqueueMigrateMemObjects(queue, [buffer], 4),
    );
  });

  test('respect the CL_MEM_HOST_ flags', () => {
    const rect = [[0], [0], [1], 0, 0, 0, 0, counting(1)];
    for (const flag of [cl.CL_MEM_HOST_WRITE_ONLY, cl.CL_MEM_HOST_NO_ACCESS]) {
      const buffer = cl.clCreateBuffer(context, flag, 4);
      expectError(
        'CL_INVALID_OPERATION',
        () => rig.read(buffer),
        () => cl.clEnqueueReadBufferRect(queue, buffer, true, ...rect),
        () => cl.clEnqueueMapBuffer(queue, buffer, true, cl.CL_MAP_READ, 0, 4),
      );
    }
    for (const flag of [cl.CL_MEM_HOST_READ_ONLY, cl.CL_MEM_HOST_NO_ACCESS]) {
      const buffer = cl.clCreateBuffer(context, flag, 4);
      expectError(
        'CL_INVALID_OPERATION',
        () => cl.clEnqueueWriteBuffer(queue, buffer, true, 0, 1, counting(1)),
        () => cl.clEnqueueWriteBufferRect(queue, buffer, true, ...rect),
        () => cl.clEnqueueMapBuffer(queue, buffer, true, cl.CL_MAP_WRITE_INVALIDATE_REGION, 0, 4),
      );
    }
  });

  test('a copy may not overlap itself, also through sub-buffers', () => {
    const parent = cl.clCreateBuffer(context, 0, 512);
    expectError(
      'CL_MEM_COPY_OVERLAP',
      () => cl.clEnqueueCopyBuffer(queue, parent, parent, 0, 3, 4),
      () => cl.clEnqueueCopyBuffer(queue, part(parent, 0, 256), part(parent, 128, 256), 128, 0, 4),
    );
  });

  test('the rect forms move boxes between different pitches', async () => {
    // Two slices of three rows of four bytes.
    const buffer = rig.buffer(counting(24));
    const host = new Uint8Array(7);
    cl.clEnqueueReadBufferRect(queue, buffer, true, [1, 1, 1], [1, 0, 0], [2, 2, 1], 4, 12, 4, 0, host);
    expect([...host]).toEqual([0, 17, 18, 0, 0, 21, 22]);
    cl.clEnqueueWriteBufferRect(
      queue,
      buffer,
      false,
      [0, 0, 0],
      [0, 0, 0],
      [1, 1, 2],
      4,
      12,
      0,
      0,
      Uint8Array.of(50, 51),
    );
    await cl.clEnqueueWriteBufferRectAsync(
      queue,
      buffer,
      [0, 1, 1],
      [1, 0, 0],
      [1, 1, 1],
      4,
      12,
      0,
      0,
      Uint8Array.of(0, 52),
    );
    const column = rig.buffer(new Uint8Array(4));
    cl.clEnqueueCopyBufferRect(queue, buffer, column, [0, 0, 0], [0, 0, 0], [1, 2, 2], 4, 12, 0, 0);
    await cl.clEnqueueReadBufferRectAsync(queue, column, [0, 0, 0], [0, 0, 0], [4, 1, 1], 0, 0, 0, 0, host);
    expect([...host.subarray(0, 4)]).toEqual([50, 4, 51, 52]);
  });

  test('the rect forms refuse bad regions and pitches', () => {
    const [buffer, other] = [rig.buffer(counting(24)), rig.buffer(counting(24))];
    const cases = [
      [[0, 1, 1], 0, 0],
      [[2, 2, 1], 1, 0],
      [[2, 2, 1], 2, 2],
      [[2, 2, 1], 2, 5],
      [[4, 7, 1], 0, 0],
      [null, 0, 0],
    ];
    for (const [region, row, slice] of cases) {
      expectError(
        'CL_INVALID_VALUE',
        () => cl.clEnqueueReadBufferRect(queue, buffer, true, [0], [0], region, row, slice, 0, 0, counting(99)),
        () => cl.clEnqueueWriteBufferRect(queue, buffer, true, [0], [0], region, 0, 0, row, slice, counting(99)),
        () => cl.clEnqueueCopyBufferRect(queue, buffer, other, [0], [0], region, 0, 0, row, slice),
      );
    }
    expectError('CL_INVALID_VALUE', () =>
      cl.clEnqueueCopyBufferRect(queue, buffer, buffer, [0], [9], [1, 2], 2, 0, 3, 0),
    );
  });

  test('a rect copy within a buffer is refused just when the boxes share a byte', () => {
    const buffer = cl.clCreateBuffer(context, 0, 512);
    const triple = (min) => fc.tuple(...[4, 3, 2].map((max) => fc.integer({ min, max })));
    const bytes = ([x, y, z], [width, height, depth]) =>
      Array.from(
        { length: width * height * depth },
        (_, i) =>
          x + (i % width) + 5 * (y + (Math.floor(i / width) % height)) + 20 * (z + Math.floor(i / width / height)),
      );
    const property = fc.property(triple(0), triple(0), triple(1), (from, to, region) => {
      const copy = () => cl.clEnqueueCopyBufferRect(queue, buffer, buffer, from, to, region, 5, 20, 5, 20);
      if (bytes(from, region).some((byte) => bytes(to, region).includes(byte)))
        expectError('CL_MEM_COPY_OVERLAP', copy);
      else copy();
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('mapping', () => {
  test('gives the memory that kernels use', async () => {
    const buffer = rig.buffer(Float32Array.of(1, 2));
    const { view, event } = await cl.clEnqueueMapBufferAsync(queue, buffer, cl.CL_MAP_READ | cl.CL_MAP_WRITE, 4, 4);
    const floats = new Float32Array(view.buffer, view.byteOffset, 1).fill(5);
    expect([info(buffer, cl.CL_MEM_MAP_COUNT), cl.clGetEventInfo(event, cl.CL_EVENT_COMMAND_TYPE)]).toEqual([
      1,
      cl.CL_COMMAND_MAP_BUFFER,
    ]);
    cl.clEnqueueUnmapMemObject(queue, buffer, floats);
    rig.launch(rig.kernel('scale', buffer, 2), [2]);
    expect([...rig.read(buffer, Float32Array), floats[0], info(buffer, cl.CL_MEM_MAP_COUNT)]).toEqual([2, 10, 10, 0]);
  });

  test('under CL_MEM_USE_HOST_PTR gives the host array, in step at map and unmap', () => {
    const host = new Float32Array(34).fill(1);
    const buffer = cl.clCreateBuffer(context, cl.CL_MEM_USE_HOST_PTR, host.byteLength, host);
    const child = part(buffer, 128, 8);
    rig.launch(rig.kernel('scale', buffer, 3), [34]);
    const { view } = cl.clEnqueueMapBuffer(queue, child, true, cl.CL_MAP_WRITE, 4, 4);
    expect([view.buffer === host.buffer, view.byteOffset, host[32], host[33]]).toEqual([true, 132, 1, 3]);
    host[33] = 7;
    cl.clEnqueueUnmapMemObject(queue, child, view);
    expect(rig.read(child, Float32Array)).toEqual([3, 7]);
    expect(info(buffer, cl.CL_MEM_HOST_PTR)).toBe(host);
  });

  test('refuses bad flags and regions, overlap for writing, and a view that is not mapped', () => {
    const buffer = rig.buffer(counting(8));
    const map = (flags, offset, size) => () => cl.clEnqueueMapBuffer(queue, buffer, true, flags, offset, size);
    expectError(
      'CL_INVALID_VALUE',
      map(1, 0, 0),
      map(1, 4, 5),
      map(8, 0, 1),
      map(cl.CL_MAP_WRITE_INVALIDATE_REGION | 1, 0, 1),
    );
    const { view } = map(cl.CL_MAP_WRITE, 0, 4)();
    expectError('CL_INVALID_OPERATION', map(cl.CL_MAP_WRITE, 3, 2));
    expect([...map(cl.CL_MAP_WRITE, 4, 2)().view]).toEqual([4, 5]);
    cl.clEnqueueUnmapMemObject(queue, buffer, view);
    for (const stale of [view, counting(4), null]) {
      expectError('CL_INVALID_VALUE', () => cl.clEnqueueUnmapMemObject(queue, buffer, stale));
    }
  });
});

describe('shared virtual memory', () => {
  const words = (bytes) => new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

  test('holds pointers that kernels follow, and is seen by the host without a map', () => {
    const flags = cl.CL_MEM_SVM_FINE_GRAIN_BUFFER | cl.CL_MEM_SVM_ATOMICS;
    const [head, tail, sum] = [8, 8, 8].map((size) => words(cl.clSVMAlloc(context, flags, size, 8)));
    head.set([tail.byteOffset, 30]);
    tail.set([0, 12]);
    const kernel = rig.kernel('walk');
    cl.clSetKernelArgSVMPointer(kernel, 0, sum.subarray(1));
    cl.clSetKernelArgSVMPointer(kernel, 1, head);
    for (const list of [null, [], [tail]]) cl.clSetKernelExecInfo(kernel, cl.CL_KERNEL_EXEC_INFO_SVM_PTRS, list);
    cl.clWaitForEvents([cl.clEnqueueTask(queue, kernel)]);
    expect(sum[1]).toBe(42);
  });

  test('is filled, copied, mapped and wrapped in a buffer', async () => {
    const block = cl.clSVMAlloc(context, cl.CL_MEM_READ_WRITE, 6);
    const buffer = cl.clCreateBuffer(context, cl.CL_MEM_USE_HOST_PTR, 6, block);
    cl.clEnqueueSVMMemFill(queue, block, Uint8Array.of(1, 2), 6);
    cl.clEnqueueSVMMemcpy(queue, false, block.subarray(1), Uint8Array.of(7, 8), 1);
    cl.clEnqueueSVMMigrateMem(queue, [block], [6], 0);
    cl.clEnqueueSVMMap(queue, true, cl.CL_MAP_WRITE, block, 6);
    expect([...block]).toEqual([1, 7, 1, 2, 1, 2]);
    cl.clEnqueueSVMUnmap(queue, block);
    await cl.clEnqueueSVMMemcpyAsync(queue, block.subarray(4), block, 2);
    await cl.clEnqueueSVMMapAsync(queue, cl.CL_MAP_READ, block, 6);
    expect([rig.read(buffer), info(buffer, cl.CL_MEM_USES_SVM_POINTER)]).toEqual([[1, 7, 1, 2, 1, 7], true]);
  });

  test('is freed at once, in order, or by a callback', () => {
    const blocks = [4, 4, 4].map((size) => cl.clSVMAlloc(context, 0, size));
    cl.clSVMFree(context, blocks[0]);
    cl.clSVMFree(context, null);
    cl.clEnqueueSVMFree(queue, [blocks[1]]);
    cl.clEnqueueSVMFree(queue, [blocks[2]], (_, [pointer]) => cl.clSVMFree(context, pointer));
    cl.clFinish(queue);
    expectError('CL_INVALID_VALUE', ...blocks.map((block) => () => cl.clSVMFree(context, block)));
  });

  test('refuses what is not SVM of this context', () => {
    const block = cl.clSVMAlloc(context, 0, 8);
    const kernel = rig.kernel('scale');
    for (const stray of [null, counting(8), cl.clSVMAlloc(new Rig().context, 0, 8)]) {
      expectError(
        'CL_INVALID_VALUE',
        () => cl.clEnqueueSVMMemFill(queue, stray, counting(1), 1),
        () => cl.clEnqueueSVMMap(queue, true, cl.CL_MAP_READ, stray, 1),
        () => cl.clEnqueueSVMUnmap(queue, stray),
        () => cl.clEnqueueSVMMigrateMem(queue, [stray], null, 0),
        () => cl.clSetKernelExecInfo(kernel, cl.CL_KERNEL_EXEC_INFO_SVM_PTRS, [stray]),
      );
    }
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clSVMAlloc(context, cl.CL_MEM_SVM_ATOMICS, 4),
      () => cl.clSVMAlloc(context, 0, 4, 3),
      () => cl.clEnqueueSVMFree(queue, []),
      () => cl.clEnqueueSVMMemcpy(queue, true, null, block, 1),
      () => cl.clEnqueueSVMMemFill(queue, block.subarray(1), counting(2), 2),
      () => cl.clEnqueueSVMMap(queue, true, cl.CL_MAP_READ, block, 0),
      () => cl.clEnqueueSVMMigrateMem(queue, [block], [9], 0),
      () => cl.clSetKernelExecInfo(kernel, 0, true),
    );
    expectError('CL_INVALID_BUFFER_SIZE', () => cl.clSVMAlloc(context, 0, 0));
    expectError('CL_MEM_COPY_OVERLAP', () => cl.clEnqueueSVMMemcpy(queue, true, block.subarray(1), block, 2));
    expectError(
      'CL_INVALID_ARG_VALUE',
      () => cl.clSetKernelArgSVMPointer(kernel, 0, counting(4)),
      () => cl.clSetKernelArgSVMPointer(kernel, 1, block),
    );
    expectError('CL_INVALID_ARG_INDEX', () => cl.clSetKernelArgSVMPointer(kernel, 2, block));
    expectError('CL_INVALID_OPERATION', () =>
      cl.clSetKernelExecInfo(kernel, cl.CL_KERNEL_EXEC_INFO_SVM_FINE_GRAIN_SYSTEM, true),
    );
  });
});

test('a map that fails leaves no mapping', async () => {
  const { context, queue } = new Rig();
  const buffer = cl.clCreateBuffer(context, 0, 64);
  const gate = cl.clCreateUserEvent(context);
  const mapping = cl.clEnqueueMapBufferAsync(queue, buffer, cl.CL_MAP_WRITE, 0, 64, [gate]);
  cl.clSetUserEventStatus(gate, -1);
  await expect(mapping).rejects.toMatchObject({ code: cl.CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST });
  expect(cl.clGetMemObjectInfo(buffer, cl.CL_MEM_MAP_COUNT)).toBe(0);
});
