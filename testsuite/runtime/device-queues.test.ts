import { afterEach, describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { createDeviceQueue, load } from '../../runtime/index.ts';
import { Rig, binaryOf, device, expectError, statusOf } from './setup.ts';

const SOURCE = `
#define ENQUEUE(queue, range, ...) enqueue_kernel(queue, CLK_ENQUEUE_FLAGS_WAIT_KERNEL, range, __VA_ARGS__)
#define ONE ndrange_1D(1)

kernel void quicksort(global int *a, int low, int high) {
  int pivot = a[(low + high) / 2], i = low, j = high;
  while (i <= j) {
    while (a[i] < pivot) i++;
    while (a[j] > pivot) j--;
    if (i <= j) { int t = a[i]; a[i++] = a[j]; a[j--] = t; }
  }
  if (low < j) ENQUEUE(get_default_queue(), ONE, ^{ quicksort(a, low, j); });
  if (i < high) ENQUEUE(get_default_queue(), ONE, ^{ quicksort(a, i, high); });
}
kernel void flood(global int *counts, queue_t queue) {
  int result = ENQUEUE(queue, ndrange_1D(8, 4), ^(local void *scratch) {
    local int *shared = scratch;
    shared[get_local_id(0)] = 1;
    barrier(CLK_LOCAL_MEM_FENCE);
    atomic_add(counts, shared[3 - get_local_id(0)]);
  }, 16u);
  atomic_inc(counts + (result == CLK_SUCCESS ? 1 : 2));
}
void append(global int *digits, int digit) { *digits = 10 * *digits + digit; }
kernel void ordered(global int *digits, global ulong *times, int status) {
  queue_t queue = get_default_queue();
  clk_event_t gate = create_user_event(), second, marker;
  ENQUEUE(queue, ONE, 1, &gate, &second, ^{
    append(digits, 2);
    ENQUEUE(get_default_queue(), ONE, ^{ append(digits, 3); });
  });
  capture_event_profiling_info(second, CLK_PROFILING_COMMAND_EXEC_TIME, times);
  enqueue_marker(queue, 1, &second, &marker);
  ENQUEUE(queue, ONE, 1, &marker, NULL, ^{ append(digits, 4); });
  ENQUEUE(queue, ONE, ^{
    append(digits, 1);
    if (status <= 0) set_user_event_status(gate, status);
    release_event(gate);
  });
  release_event(second);
  release_event(marker);
}
kernel void stray_child(global int *data) { ENQUEUE(get_default_queue(), ONE, ^{ data[0x3f000000 + *data] = 1; }); }
kernel void endless(global int *count) { ENQUEUE(get_default_queue(), ONE, ^{ ++*count; endless(count); }); }
`;

const wasm = () => binaryOf(SOURCE, '-cl-std=CL2.0');
const ON_DEVICE = cl.CL_QUEUE_ON_DEVICE | cl.CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE;
const DEFAULT = ON_DEVICE | cl.CL_QUEUE_ON_DEVICE_DEFAULT;
const one = { global: [1] };

const createQueue = ({ context }, bits, ...more) =>
  cl.clCreateCommandQueueWithProperties(context, device, [cl.CL_QUEUE_PROPERTIES, bits, ...more]);

function launch(rig, name, items, ...values) {
  const kernel = cl.clCreateKernel(rig.program(wasm()), name);
  values.forEach((value, index) => cl.clSetKernelArg(kernel, index, value));
  return rig.launch(kernel, [items]);
}

afterEach(() => cl.setThreadCount(null));

describe('a device queue', () => {
  test('may be the default, of which there is one until it is replaced or released', () => {
    const rig = new Rig();
    const current = () => cl.clGetCommandQueueInfo(rig.queue, cl.CL_QUEUE_DEVICE_DEFAULT);
    const plain = createQueue(rig, ON_DEVICE, cl.CL_QUEUE_SIZE, 4096);
    expect([cl.clGetCommandQueueInfo(plain, cl.CL_QUEUE_SIZE), current()]).toEqual([4096, null]);
    const first = createQueue(rig, DEFAULT);
    expect(createQueue(rig, DEFAULT)).toBe(first);
    expect(cl.clGetCommandQueueInfo(current(), cl.CL_QUEUE_REFERENCE_COUNT)).toBe(2);
    cl.clSetDefaultDeviceCommandQueue(rig.context, device, plain);
    expect(current()).toBe(plain);
    cl.clReleaseCommandQueue(plain);
    expect(current()).toBeNull();
  });

  test('needs sound properties, and takes no commands of the host', () => {
    const rig = new Rig();
    const most = cl.clGetDeviceInfo(device, cl.CL_DEVICE_QUEUE_ON_DEVICE_MAX_SIZE);
    const cases = [[cl.CL_QUEUE_ON_DEVICE], [DEFAULT - cl.CL_QUEUE_ON_DEVICE], [ON_DEVICE, cl.CL_QUEUE_SIZE, most + 1]];
    expectError('CL_INVALID_VALUE', ...cases.map((values) => () => createQueue(rig, ...values)));
    const [own, foreign] = [rig, new Rig()].map((each) => createQueue(each, ON_DEVICE));
    const setDefault =
      (queue, target = device) =>
      () =>
        cl.clSetDefaultDeviceCommandQueue(rig.context, target, queue);
    expectError(
      'CL_INVALID_COMMAND_QUEUE',
      () => cl.clEnqueueMarker(own),
      () => cl.clFinish(own),
      setDefault(rig.queue),
      setDefault(foreign),
    );
    expectError('CL_INVALID_DEVICE', setDefault(own, null));
  });
});

describe.each([1, 3])('kernels that enqueue, on %i threads', (threads) => {
  test('sort by recursion in a small queue, and complete after their children', () => {
    cl.setThreadCount(threads);
    const rig = new Rig(cl.CL_QUEUE_PROFILING_ENABLE);
    createQueue(rig, DEFAULT, cl.CL_QUEUE_SIZE, 8192);
    const values = Int32Array.from({ length: 5000 }, (_, index) => Math.imul(index, 2654435761));
    const buffer = rig.buffer(values);
    const event = launch(rig, 'quicksort', 1, buffer, 0, values.length - 1);
    expect(rig.read(buffer, Int32Array)).toEqual([...values.sort()]);
    const time = (name) => cl.clGetEventProfilingInfo(event, name);
    expect(time(cl.CL_PROFILING_COMMAND_END)).toBeLessThan(time(cl.CL_PROFILING_COMMAND_COMPLETE));
  });

  test('are refused by a full queue, and all that it took runs', async () => {
    cl.setThreadCount(threads);
    const rig = new Rig();
    const counts = rig.buffer(new Int32Array(3));
    launch(rig, 'flood', 1000, counts, createQueue(rig, ON_DEVICE, cl.CL_QUEUE_SIZE, 4096));
    await cl.clFinishAsync(rig.queue, { signal: new AbortController().signal });
    const [ran, taken, refused] = rig.read(counts, Int32Array);
    expect([ran, taken + refused]).toEqual([8 * taken, 1000]);
    expect(taken > 40 && taken < 4096 / 56).toBe(true);
    expectError('CL_INVALID_DEVICE_QUEUE', () => launch(rig, 'flood', 1, counts, rig.queue));
  });

  test('are ordered by events and markers, and timed', async () => {
    const { kernels } = await load(wasm(), { threads, deviceQueue: createDeviceQueue() });
    const [digits, times] = [new Int32Array(1), new BigUint64Array(2)];
    await kernels.ordered(one, digits, times, 0);
    expect(digits[0]).toBe(1234);
    expect(times[0] > 0n && times[1] > times[0]).toBe(true);
    await expect(kernels.ordered(one, digits, times, -5)).rejects.toThrow('an event that was set to an error');
    await expect(kernels.ordered(one, digits, times, 1)).rejects.toThrow('an event that no kernel is left to set');
  });

  test('can be aborted, though their chain never ends', async () => {
    const program = await load(wasm(), { threads, deviceQueue: createDeviceQueue() });
    const count = program.allocate(Int32Array, 1);
    const controller = new AbortController();
    const onProgress = () => count[0] > 20 && controller.abort('enough');
    await expect(program.kernels.endless({ ...one, signal: controller.signal, onProgress }, count)).rejects.toBe(
      'enough',
    );
  });
});

test('without a default queue, a kernel is refused its children', () => {
  const rig = new Rig();
  const count = rig.buffer(new Int32Array(1));
  launch(rig, 'endless', 1, count);
  expect(rig.read(count, Int32Array)).toEqual([0]);
});

test("a child's trap fails the launch of the host", () => {
  const rig = new Rig();
  createQueue(rig, DEFAULT);
  const event = launch(rig, 'stray_child', 1, rig.buffer(new Int32Array(1)));
  expect(() => cl.clFinish(rig.queue)).toThrow('memory access out of bounds');
  expect(statusOf(event)).toBe(cl.CL_OUT_OF_RESOURCES);
});

test('the kernels of blocks are hidden, and load() asks for a device queue', async () => {
  const names = ['quicksort', 'flood', 'ordered', 'stray_child', 'endless'];
  const { kernels } = await load(wasm());
  expect(Object.keys(kernels)).toEqual(names);
  expect(cl.clGetProgramInfo(new Rig().program(wasm()), cl.CL_PROGRAM_KERNEL_NAMES)).toBe(names.join(';'));
  await expect(kernels.endless(one, null)).rejects.toThrow('{ deviceQueue: createDeviceQueue() }');
});
