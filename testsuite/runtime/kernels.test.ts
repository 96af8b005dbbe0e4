import { describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { Rig, binaryOf, counting, device, expectError, kernelsBinary } from './setup.ts';

const rig = new Rig();
const { context, queue } = rig;

describe('a kernel', () => {
  test('is created by name, or with all the others, from a built program', () => {
    const program = rig.program();
    const names = cl
      .clCreateKernelsInProgram(program)
      .map((kernel) => cl.clGetKernelInfo(kernel, cl.CL_KERNEL_FUNCTION_NAME));
    expect(names.slice(0, 3)).toEqual(['scale', 'add', 'visit']);
    expect(names.join(';')).toBe(cl.clGetProgramInfo(program, cl.CL_PROGRAM_KERNEL_NAMES));
    expectError('CL_INVALID_KERNEL_NAME', () => cl.clCreateKernel(program, 'toString'));
    expectError('CL_INVALID_VALUE', () => cl.clCreateKernel(program, null));
    const unbuilt = cl.clCreateProgramWithIL(context, kernelsBinary());
    expectError(
      'CL_INVALID_PROGRAM_EXECUTABLE',
      () => cl.clCreateKernel(unbuilt, 'scale'),
      () => cl.clCreateKernelsInProgram(unbuilt),
    );
  });

  test('describes itself and its parameters', () => {
    const [required, add] = [rig.kernel('required'), rig.kernel('add')];
    expect(cl.clGetKernelInfo(add, cl.CL_KERNEL_NUM_ARGS)).toBe(3);
    expect(cl.clGetKernelInfo(add, cl.CL_KERNEL_CONTEXT)).toBe(context);
    expect(cl.clGetKernelInfo(required, cl.CL_KERNEL_ATTRIBUTES)).toBe('reqd_work_group_size(4,2,1)');
    const describeArgument = (kernel, index) =>
      ['NAME', 'TYPE_NAME', 'ADDRESS_QUALIFIER', 'TYPE_QUALIFIER'].map((name) =>
        cl.clGetKernelArgInfo(kernel, index, cl[`CL_KERNEL_ARG_${name}`]),
      );
    expect(describeArgument(required, 0)).toEqual([
      'out',
      'int*',
      cl.CL_KERNEL_ARG_ADDRESS_GLOBAL,
      cl.CL_KERNEL_ARG_TYPE_RESTRICT,
    ]);
    expect(describeArgument(add, 2)).toEqual([
      'b',
      'int*',
      cl.CL_KERNEL_ARG_ADDRESS_CONSTANT,
      cl.CL_KERNEL_ARG_TYPE_CONST,
    ]);
    expect(describeArgument(rig.kernel('values'), 3)).toEqual(['v', 'int3', cl.CL_KERNEL_ARG_ADDRESS_PRIVATE, 0]);
    expectError('CL_INVALID_ARG_INDEX', () => describeArgument(add, 3));
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clGetKernelInfo(add, 0),
      () => cl.clGetKernelArgInfo(add, 0, 0),
    );
  });

  test('describes its work-groups and sub-groups', () => {
    const required = rig.kernel('required');
    const reverse = rig.kernel('reverse', null, { localSize: 128 }, { localSize: 4 });
    const info = (kernel, name) => cl.clGetKernelWorkGroupInfo(kernel, null, cl[`CL_KERNEL_${name}`]);
    expect([required, reverse].map((kernel) => info(kernel, 'COMPILE_WORK_GROUP_SIZE'))).toEqual([
      [4, 2, 1],
      [0, 0, 0],
    ]);
    expect([required, reverse].map((kernel) => info(kernel, 'LOCAL_MEM_SIZE'))).toEqual([100, 132]);
    expect(info(reverse, 'WORK_GROUP_SIZE') % info(reverse, 'PREFERRED_WORK_GROUP_SIZE_MULTIPLE')).toBe(0);
    const subGroups = (name, input) => cl.clGetKernelSubGroupInfo(reverse, device, cl[`CL_KERNEL_${name}`], input);
    expect([
      subGroups('MAX_SUB_GROUP_SIZE_FOR_NDRANGE', [3, 3]),
      subGroups('SUB_GROUP_COUNT_FOR_NDRANGE', [3, 3]),
    ]).toEqual([4, 3]);
    const most = subGroups('MAX_NUM_SUB_GROUPS');
    expect([most, most + 1].map((count) => subGroups('LOCAL_SIZE_FOR_SUB_GROUP_COUNT', count))).toEqual([
      [4096, 1, 1],
      [0, 0, 0],
    ]);
    expectError(
      'CL_INVALID_VALUE',
      () => info(reverse, 'GLOBAL_WORK_SIZE'),
      () => subGroups('SUB_GROUP_COUNT_FOR_NDRANGE', null),
    );
    expectError(
      'CL_INVALID_DEVICE',
      () => cl.clGetKernelWorkGroupInfo(reverse, queue, cl.CL_KERNEL_WORK_GROUP_SIZE),
      () => cl.clGetKernelSubGroupInfo(reverse, queue, cl.CL_KERNEL_MAX_NUM_SUB_GROUPS),
    );
  });
});

describe('arguments', () => {
  test('are converted to the declared type, or taken as bytes', () => {
    const out = rig.buffer(new Float64Array(8));
    const particle = { position: 0.5, tag: 1, serial: -2, history: [0, 3] };
    rig.launch(rig.kernel('values', out, 257.9, -1, Int32Array.of(4, 5, 6, 0), particle), [1]);
    expect(rig.read(out, Float64Array)).toEqual([1, 2 ** 32 - 1, 4, 6, 0.5, 1, -2, 3]);
  });

  test('are captured by an enqueue and by a clone', () => {
    const buffer = rig.buffer(Float32Array.of(1));
    const kernel = rig.kernel('scale', buffer, 2);
    const clone = cl.clCloneKernel(kernel);
    rig.launch(kernel, [1]);
    cl.clSetKernelArg(kernel, 1, 3);
    rig.launch(kernel, [1]);
    cl.clSetKernelArg(kernel, 1, 1000);
    cl.clEnqueueTask(queue, clone);
    expect(rig.read(buffer, Float32Array)).toEqual([12]);
  });

  test('that are left out are null, but not those that are undefined', () => {
    for (const set of [cl.clSetKernelArg, cl.clSetKernelArgSVMPointer]) {
      const out = rig.buffer(new Int32Array(1));
      const kernel = rig.kernel('is_null', out, out);
      expect(() => set(kernel, 1, undefined)).toThrow('not undefined');
      set(kernel, 1);
      rig.launch(kernel, [1]);
      expect(rig.read(out, Int32Array)).toEqual([1]);
    }
  });

  test('that do not suit are refused, by name', () => {
    const [values, reverse] = [rig.kernel('values'), rig.kernel('reverse')];
    const set = (kernel, index, value) => () => cl.clSetKernelArg(kernel, index, value);
    expectError('CL_INVALID_ARG_INDEX', set(values, 5, 0), set(values, -1, 0), set(values, 'length', 0));
    expectError(
      'CL_INVALID_ARG_SIZE',
      set(values, 1, counting(4)),
      set(values, 3, [1, 2]),
      set(reverse, 1, { localSize: -1 }),
    );
    expectError(
      'CL_INVALID_ARG_VALUE',
      set(values, 1, null),
      set(values, 1, NaN),
      set(values, 4, {}),
      set(reverse, 1, counting(4)),
    );
    expectError('CL_INVALID_MEM_OBJECT', set(values, 0, counting(8)));
    expectError('CL_INVALID_CONTEXT', set(values, 0, new Rig().buffer(counting(8))));
    expect(set(values, 1, 'x')).toThrow('argument 1 of values (char c) is char, and cannot take the string "x"');
  });
});

describe('a launch', () => {
  test('names a size that only looks like a number', () => {
    const kernel = rig.kernel('visit', null);
    expect(() => rig.launch(kernel, [8n, '8'])).toThrow('[the bigint 8, the string "8"]');
  });

  test('of OpenCL C 2.0 has a smaller last group', () => {
    const sizes = rig.buffer(new Uint32Array(6));
    rig.launch(rig.kernel('group_sizes', sizes), [5], [3]);
    expect(rig.read(sizes, Uint32Array)).toEqual([3, 3, 3, 2, 2, 0]);
  });

  test('takes an offset, and does nothing over an empty range', () => {
    const counts = rig.buffer(new Uint32Array(3));
    const kernel = rig.kernel('visit', counts);
    cl.clEnqueueNDRangeKernel(queue, kernel, [4, 9], [1, 2]);
    rig.launch(kernel, [3, 0]);
    expect(rig.read(counts, Uint32Array)).toEqual([5, 5, 0]);
  });

  test('without a local size has the required one', () => {
    const out = rig.buffer(new Int32Array(9));
    rig.launch(rig.kernel('required', out), [8, 2]);
    expect(rig.read(out, Int32Array)).toEqual([4, 4, 4, 4, 4, 4, 4, 4, 0]);
  });

  test('refuses a bad range', () => {
    const buffer = rig.buffer(new Int32Array(9));
    const [visit, required] = [rig.kernel('visit', buffer), rig.kernel('required', buffer)];
    const uniform = cl.clCreateKernel(rig.program(binaryOf('kernel void k() {}')), 'k');
    const launch = (kernel, offset, global, local) => () =>
      cl.clEnqueueNDRangeKernel(queue, kernel, offset, global, local);
    expectError(
      'CL_INVALID_WORK_DIMENSION',
      ...[[], [1, 1, 1, 1], null, 8].map((global) => launch(visit, null, global)),
    );
    expectError('CL_INVALID_GLOBAL_WORK_SIZE', ...[2 ** 32, -1, 0.5, '1'].map((size) => launch(visit, null, [size])));
    expectError('CL_INVALID_GLOBAL_OFFSET', launch(visit, [2 ** 32 - 1], [2]), launch(visit, [0, 0], [2]));
    expectError('CL_INVALID_WORK_ITEM_SIZE', launch(visit, null, [8192], [8192]));
    expectError(
      'CL_INVALID_WORK_GROUP_SIZE',
      launch(uniform, null, [5], [3]),
      launch(visit, null, [128, 64], [128, 64]),
      launch(visit, null, [4], [0]),
      launch(visit, null, [4], [2, 2]),
      launch(required, null, [8, 2], [8, 1]),
      () => cl.clEnqueueTask(queue, required),
    );
  });

  test('refuses missing arguments, released ones, and too much local memory', () => {
    const buffer = rig.buffer(counting(4));
    const [half, stale] = [rig.kernel('scale', buffer), rig.kernel('scale', buffer, 1)];
    expectError(
      'CL_INVALID_KERNEL_ARGS',
      () => rig.launch(half, [1]),
      () => cl.clEnqueueTask(queue, half),
    );
    cl.clReleaseMemObject(buffer);
    expectError('CL_INVALID_MEM_OBJECT', () => rig.launch(stale, [1]));
    const localSize = cl.clGetDeviceInfo(device, cl.CL_DEVICE_LOCAL_MEM_SIZE);
    expectError('CL_OUT_OF_RESOURCES', () =>
      rig.launch(rig.kernel('reverse', null, { localSize }, { localSize: 1 }), [1]),
    );
  });

  describe('with a large private array and a barrier', () => {
    const source = `kernel void k(global int *out) {
      int big[1 << 20];
      big[*out] = get_local_size(0);
      barrier(CLK_LOCAL_MEM_FENCE);
      out[2] = big[out[1]];
    }`;

    function prepare() {
      const own = new Rig();
      const out = own.buffer(Int32Array.of(1, 1, 0));
      const kernel = cl.clCreateKernel(own.program(binaryOf(source)), 'k');
      cl.clSetKernelArg(kernel, 0, out);
      return { own, out, kernel, most: cl.clGetKernelWorkGroupInfo(kernel, device, cl.CL_KERNEL_WORK_GROUP_SIZE) };
    }

    test('runs at its CL_KERNEL_WORK_GROUP_SIZE, and at no larger size', () => {
      const { own, out, kernel, most } = prepare();
      own.launch(kernel, [4 * most], [most]);
      expect(own.read(out, Int32Array)[2]).toBe(most);
      expectError('CL_INVALID_WORK_GROUP_SIZE', () => own.launch(kernel, [most + 1], [most + 1]));
      expect(cl.clGetKernelSubGroupInfo(kernel, device, cl.CL_KERNEL_MAX_NUM_SUB_GROUPS)).toBe(most / 4);
    });

    test('gets a local size that fits', () => {
      const { own, out, kernel, most } = prepare();
      own.launch(kernel, [4096]);
      expect(own.read(out, Int32Array)[2]).toSatisfy((size) => size >= 1 && size <= most);
    });

    test('fails alone if buffers have taken its room', () => {
      const { own, out, kernel, most } = prepare();
      const ballast = [0, 1].map(() => cl.clCreateBuffer(own.context, 0, 2 ** 31 - 2 ** 24));
      own.launch(kernel, [most], [most]);
      expect(() => cl.clFinish(own.queue)).toThrow(/CL_OUT_OF_RESOURCES: .* private and local memory of k/);
      expect(own.read(out, Int32Array)).toEqual([1, 1, 0]);
      ballast.forEach((buffer) => cl.clReleaseMemObject(buffer));
    });
  });
});

test('a native kernel gets a copy of its arguments, and its buffers', () => {
  const buffer = rig.buffer(counting(2));
  const args = Uint32Array.of(7, 0);
  const work = (copy, [bytes]) => bytes.set([copy[0], new Uint32Array(copy.buffer)[1] === bytes.byteOffset]);
  cl.clEnqueueNativeKernel(queue, work, args, [buffer], [4]);
  args[0] = 0;
  expect(rig.read(buffer)).toEqual([7, 1]);
  const withNull = (copy, [none, bytes]) => bytes.set([copy[4], none.length]);
  cl.clEnqueueNativeKernel(queue, withNull, Uint32Array.of(0, 9), [null, buffer], [4, 0]);
  expect(rig.read(buffer)).toEqual([0, 0]);
  expectError(
    'CL_INVALID_VALUE',
    () => cl.clEnqueueNativeKernel(queue, null),
    () => cl.clEnqueueNativeKernel(queue, work, null, [buffer], [0]),
    () => cl.clEnqueueNativeKernel(queue, work, args, null, [0]),
  );
  expectError('CL_INVALID_MEM_OBJECT', () => cl.clEnqueueNativeKernel(queue, work, args, [queue], [0]));
});

test('the suggested local size is the one that a launch gets, and is valid for any kernel', () => {
  const suggest = (kernel, global) => cl.clGetKernelSuggestedLocalWorkSize(queue, kernel, null, global);
  const out = rig.buffer(new Uint32Array(10_007));
  const observing = rig.kernel('group_sizes', out);
  for (const size of [1, 96, 1000, 10_007]) {
    rig.launch(observing, [size]);
    expect(suggest(observing, [size])).toEqual(rig.read(out, Uint32Array).slice(0, 1));
  }
  expect(suggest(rig.kernel('required', out), [8, 4])).toEqual([4, 2]);
  const blind = cl.clCreateKernel(rig.program(binaryOf('kernel void k() {}')), 'k');
  const global = [1_000_003, 6, 5];
  expect(suggest(blind, global).map((size, axis) => global[axis] % size)).toEqual([0, 0, 0]);
  expectError('CL_INVALID_KERNEL_ARGS', () => suggest(rig.kernel('scale'), [4]));
  expectError('CL_INVALID_GLOBAL_WORK_SIZE', () => suggest(observing, [4, 0]));
  expectError('CL_INVALID_WORK_DIMENSION', () => suggest(observing, []));
  expectError('CL_INVALID_CONTEXT', () => suggest(new Rig().kernel('scale'), [4]));
});
