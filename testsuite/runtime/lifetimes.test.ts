import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { Rig, counting, device, expectError, runScript } from './setup.ts';

const PIXEL = { image_channel_order: cl.CL_R, image_channel_data_type: cl.CL_UNORM_INT8 };
const createImage = ({ context }) => cl.clCreateImage2D(context, 0, PIXEL, 4, 4);

test.each([
  ['Context', 'CONTEXT', 'CONTEXT', ({ context }) => context],
  ['CommandQueue', 'QUEUE', 'COMMAND_QUEUE', ({ queue }) => queue],
  ['MemObject', 'MEM', 'MEM_OBJECT', (rig) => rig.buffer(counting(1))],
  ['Sampler', 'SAMPLER', 'SAMPLER', ({ context }) => cl.clCreateSamplerWithProperties(context)],
  ['Program', 'PROGRAM', 'PROGRAM', (rig) => rig.program()],
  ['Kernel', 'KERNEL', 'KERNEL', (rig) => rig.kernel('scale')],
  ['Event', 'EVENT', 'EVENT', ({ queue }) => cl.clEnqueueMarker(queue)],
])('a %s is counted, and refused once it is released or disposed', (name, prefix, error, create) => {
  const object = create(new Rig());
  const calls = [
    (subject) => cl[`clRetain${name}`](subject),
    (subject) => cl[`clRelease${name}`](subject),
    (subject) => cl[`clGet${name}Info`](subject, cl[`CL_${prefix}_REFERENCE_COUNT`]),
  ];
  const [retain, release, count] = calls;
  retain(object);
  expect(count(object)).toBe(2);
  release(object);
  expect(count(object)).toBe(1);
  object[Symbol.dispose]();
  for (const stale of [object, device, null])
    expectError(`CL_INVALID_${error}`, ...calls.map((call) => () => call(stale)));
});

test('an object is logged as its kind alone', () => {
  expect(inspect([device, new Rig().queue])).toBe('[ <OpenCL device>, <OpenCL queue> ]');
});

test('each function that takes a context, a program or a kernel first refuses anything else', () => {
  const firsts = {
    CL_INVALID_CONTEXT:
      /^cl(Create(CommandQueue|Buffer|Image|Pipe|Sampler|Program|UserEvent)|SVM|Link|GetSupported|SetContext|SetDef)/,
    CL_INVALID_PROGRAM: /^cl(Build|Compile|CreateKernel|[GS]etProgram)/,
    CL_INVALID_KERNEL: /^cl([GS]etKernel(?!Suggested)|Clone)/,
    CL_INVALID_COMMAND_QUEUE: /^cl(Enqueue|Flush|Finish|SetCommandQueue|GetKernelSuggested)(?!.*Async)/,
    CL_INVALID_EVENT: /^cl([GS]etEvent|SetUserEvent)/,
    CL_INVALID_MEM_OBJECT: /^cl(CreateSubBuffer|SetMemObject)/,
  };
  for (const [error, pattern] of Object.entries(firsts)) {
    const names = Object.keys(cl).filter((name) => pattern.test(name));
    expect(names.length).toBeGreaterThan(1);
    for (const name of names) expect(() => cl[name](device), name).toThrow(`${error}: `);
  }
});

describe('each command', () => {
  const [own, other] = [new Rig(), new Rig()];
  const objectsOf = (rig) => ({
    buffer: rig.buffer(counting(64)),
    image: createImage(rig),
    kernel: rig.kernel('is_null', rig.buffer(counting(4)), null),
  });
  const [objects, foreigners] = [objectsOf(own), objectsOf(other)];
  const [host, svm] = [counting(64), cl.clSVMAlloc(own.context, 0, 8)];
  const [start, one] = [
    [0, 0, 0],
    [1, 1, 1],
  ];
  const { buffer, image, kernel } = objects;
  const mapped = () => cl.clEnqueueMapBuffer(own.queue, buffer, true, cl.CL_MAP_READ, 0, 1).view;

  test.each([
    ['ReadBuffer', 'READ_BUFFER', [buffer, true, 0, 1, host]],
    ['WriteBuffer', 'WRITE_BUFFER', [buffer, true, 0, 1, host]],
    ['ReadBufferRect', 'READ_BUFFER_RECT', [buffer, true, start, start, one, 0, 0, 0, 0, host]],
    ['WriteBufferRect', 'WRITE_BUFFER_RECT', [buffer, true, start, start, one, 0, 0, 0, 0, host]],
    ['FillBuffer', 'FILL_BUFFER', [buffer, counting(1), 0, 1]],
    ['CopyBuffer', 'COPY_BUFFER', [buffer, buffer, 0, 1, 1]],
    ['CopyBufferRect', 'COPY_BUFFER_RECT', [buffer, buffer, start, one, one, 0, 0, 0, 0]],
    ['MapBuffer', 'MAP_BUFFER', [buffer, true, cl.CL_MAP_READ, 0, 1]],
    ['ReadImage', 'READ_IMAGE', [image, true, start, one, 0, 0, host]],
    ['WriteImage', 'WRITE_IMAGE', [image, true, start, one, 0, 0, host]],
    ['FillImage', 'FILL_IMAGE', [image, [0, 0, 0, 0], start, one]],
    ['CopyImage', 'COPY_IMAGE', [image, image, start, [1, 0, 0], one]],
    ['CopyImageToBuffer', 'COPY_IMAGE_TO_BUFFER', [image, buffer, start, one, 0]],
    ['CopyBufferToImage', 'COPY_BUFFER_TO_IMAGE', [buffer, image, 0, start, one]],
    ['MapImage', 'MAP_IMAGE', [image, true, cl.CL_MAP_READ, start, one]],
    ['UnmapMemObject', 'UNMAP_MEM_OBJECT', [buffer, [mapped(), mapped()][0]]],
    ['MigrateMemObjects', 'MIGRATE_MEM_OBJECTS', [[buffer], 0]],
    ['NDRangeKernel', 'NDRANGE_KERNEL', [kernel, null, [1], null]],
    ['Task', 'TASK', [kernel]],
    ['NativeKernel', 'NATIVE_KERNEL', [() => undefined, null, [buffer], null]],
    ['MarkerWithWaitList', 'MARKER', []],
    ['BarrierWithWaitList', 'BARRIER', []],
    ['SVMFree', 'SVM_FREE', [null, null]],
    ['SVMMemcpy', 'SVM_MEMCPY', [true, svm, host, 1]],
    ['SVMMemFill', 'SVM_MEMFILL', [svm, counting(1), 1]],
    ['SVMMap', 'SVM_MAP', [true, cl.CL_MAP_READ, svm, 1]],
    ['SVMUnmap', 'SVM_UNMAP', [svm]],
    ['SVMMigrateMem', 'SVM_MIGRATE_MEM', [[svm], null, 0]],
  ])('clEnqueue%s checks its objects and its wait list, and inherits a failure', (name, type, values) => {
    const enqueue =
      (list, given = values) =>
      () => {
        const result = cl[`clEnqueue${name}`](own.queue, ...given, list);
        return result.event ?? result;
      };
    for (const [kind, object] of Object.entries(objects)) {
      const swap = (value, stand) =>
        value === object ? stand : Array.isArray(value) ? value.map((each) => swap(each, stand)) : value;
      if (!values.flat().includes(object)) continue;
      expectError('CL_INVALID_CONTEXT', enqueue(null, swap(values, foreigners[kind])));
      expectError(
        kind === 'kernel' ? 'CL_INVALID_KERNEL' : 'CL_INVALID_MEM_OBJECT',
        enqueue(null, swap(values, device)),
      );
    }
    expectError('CL_INVALID_EVENT_WAIT_LIST', enqueue([null]), enqueue(cl.clCreateUserEvent(own.context)));
    expectError('CL_INVALID_CONTEXT', enqueue([cl.clCreateUserEvent(other.context)]));
    const failed = cl.clCreateUserEvent(own.context);
    cl.clSetUserEventStatus(failed, -1);
    const waited = () => cl.clWaitForEvents([enqueue([failed])()]);
    expectError('CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST', values.includes(true) ? enqueue([failed]) : waited);
    expect(cl.clGetEventInfo(enqueue([])(), cl.CL_EVENT_COMMAND_TYPE)).toBe(cl[`CL_COMMAND_${type}`]);
  });
});

test('an object is destroyed after all that needs it, and calls its destructors last to first', () => {
  const rig = new Rig();
  const log = [];
  const parent = rig.buffer(new Float32Array(64));
  const child = cl.clCreateSubBuffer(parent, 0, cl.CL_BUFFER_CREATE_TYPE_REGION, { origin: 0, size: 4 });
  const kernel = rig.kernel('scale', child, 1);
  const event = rig.launch(kernel, [1]);
  cl.clSetContextDestructorCallback(rig.context, () => log.push('context'));
  for (const [name, object] of [
    ['parent 1', parent],
    ['parent 2', parent],
    ['child', child],
  ]) {
    cl.clSetMemObjectDestructorCallback(object, (given) => log.push(given === object && name));
  }
  expectError(
    'CL_INVALID_VALUE',
    () => cl.clSetMemObjectDestructorCallback(child),
    () => cl.clSetContextDestructorCallback(rig.context),
  );
  for (const object of [rig.context, rig.queue, parent, child, kernel]) object[Symbol.dispose]();
  expect(log).toEqual([]);
  cl.clWaitForEvents([event]);
  expect(log).toEqual(['child', 'parent 2', 'parent 1', 'context']);
});

test('a released program that a query hands out again can be used while its kernel lives', () => {
  const kernel = new Rig().kernel('scale');
  const program = cl.clGetKernelInfo(kernel, cl.CL_KERNEL_PROGRAM);
  expect(cl.clGetProgramInfo(program, cl.CL_PROGRAM_NUM_DEVICES)).toBe(1);
  cl.clReleaseKernel(kernel);
  expectError('CL_INVALID_PROGRAM', () => cl.clRetainProgram(program));
});

test('buffers above 2 GiB work, running out is an error, and freed memory is used again', () => {
  const rig = new Rig();
  const gibibyte = () => cl.clCreateBuffer(rig.context, 0, 1 << 30);
  const ballast = [gibibyte(), gibibyte(), gibibyte()];
  expectError('CL_MEM_OBJECT_ALLOCATION_FAILURE', gibibyte, () =>
    cl.clCreateImage2D(rig.context, 0, PIXEL, 1 << 15, 1 << 15),
  );
  const data = rig.buffer(Int32Array.of(1, 2));
  rig.launch(rig.kernel('reverse', data, { localSize: 8 }, { localSize: 8 }), [2], [2]);
  const { view } = cl.clEnqueueMapBuffer(rig.queue, data, true, cl.CL_MAP_READ, 0, 8);
  expect(view.byteOffset).toBeGreaterThan(3 * 2 ** 30);
  expect(rig.read(data, Int32Array)).toEqual([1002, 1001]);
  cl.clReleaseMemObject(ballast[1]);
  expect(cl.clGetMemObjectInfo(gibibyte(), cl.CL_MEM_SIZE)).toBe(1 << 30);
});

test('forgotten buffers are reclaimed, unless they are mapped', async () => {
  const script = `const context = cl.clCreateContext(null, [device]);
    const queue = cl.clCreateCommandQueue(context, device);
    const map = () => cl.clEnqueueMapBuffer(queue, cl.clCreateBuffer(context, 0, 1 << 30), true, 0, 0, 4).view;
    const view = map();
    for (let round = 0; round < 8; round++) {
      cl.clCreateBuffer(context, 0, 1 << 30);
      await new Promise(setImmediate);
      gc();
      await new Promise(setTimeout);
    }
    console.log(map().byteOffset > view.byteOffset);`;
  expect(await runScript(script)).toBe('true');
});

test('a million launches and 100,000 buffers leave memory flat', async () => {
  const script = `const context = cl.clCreateContext(null, [device]);
    const queue = cl.clCreateCommandQueue(context, device);
    const program = cl.clCreateProgramWithIL(context, wasm);
    cl.clBuildProgram(program);
    const kernel = cl.clCreateKernel(program, 'visit');
    const counts = cl.clSVMAlloc(context, 0, 4).fill(0);
    cl.clSetKernelArgSVMPointer(kernel, 0, counts);
    function work(scale) {
      for (let i = 0; i < 10 * scale; i++) cl.clEnqueueNDRangeKernel(queue, kernel, null, [1]);
      for (let i = 0; i < scale; i++) cl.clReleaseMemObject(cl.clCreateBuffer(context, 0, 1 + (i % 50_000)));
      gc();
      return process.memoryUsage().heapUsed + cl.clSVMAlloc(context, 0, 1).buffer.byteLength;
    }
    const growth = -work(1000) + work(100_000);
    cl.clFinish(queue);
    console.log(new Uint32Array(counts.buffer, counts.byteOffset)[0], growth < 2e6 || growth);`;
  expect(await runScript(script)).toBe('1010000 true');
});
