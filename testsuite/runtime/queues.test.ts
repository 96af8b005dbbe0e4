import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { Rig, device, expectError, statusOf } from './setup.ts';

const { CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE: OUT_OF_ORDER, CL_QUEUE_PROFILING_ENABLE: PROFILING } = cl;
const INHERITED = cl.CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST;
const run = (queue, action, waitList) => cl.clEnqueueNativeKernel(queue, action, null, null, null, waitList);

describe('a queue', () => {
  const { context, queue } = new Rig();

  test('reports how it was made', () => {
    const made = cl.clCreateCommandQueueWithProperties(context, device, [cl.CL_QUEUE_PROPERTIES, PROFILING]);
    const info = (name) => cl.clGetCommandQueueInfo(made, name);
    expect(info(cl.CL_QUEUE_CONTEXT)).toBe(context);
    expect(info(cl.CL_QUEUE_DEVICE)).toBe(device);
    expect(info(cl.CL_QUEUE_PROPERTIES_ARRAY)).toEqual([cl.CL_QUEUE_PROPERTIES, PROFILING, 0]);
    expect(info(cl.CL_QUEUE_DEVICE_DEFAULT)).toBeNull();
    expect(cl.clSetCommandQueueProperty(made, OUT_OF_ORDER, true)).toBe(PROFILING);
    cl.clSetCommandQueueProperty(made, PROFILING, false);
    expect(info(cl.CL_QUEUE_PROPERTIES)).toBe(OUT_OF_ORDER);
    expectError('CL_INVALID_COMMAND_QUEUE', () => info(cl.CL_QUEUE_SIZE));
    expectError(
      'CL_INVALID_VALUE',
      () => info(0),
      () => cl.clSetCommandQueueProperty(made, 64, true),
    );
  });

  test.each([
    (owner, target, bits) => cl.clCreateCommandQueue(owner, target, bits),
    (owner, target, bits) => cl.clCreateCommandQueueWithProperties(owner, target, [cl.CL_QUEUE_PROPERTIES, bits]),
  ])('refuses a bad context, device or property (%#)', (create) => {
    const parts = cl.clCreateSubDevices(device, [cl.CL_DEVICE_PARTITION_EQUALLY, 1]);
    expectError('CL_INVALID_CONTEXT', () => create(queue, device, 0));
    expectError(
      'CL_INVALID_DEVICE',
      () => create(context, null, 0),
      () => create(cl.clCreateContext(null, parts), device, 0),
    );
    expectError('CL_INVALID_VALUE', () => create(context, device, 1 << 8));
  });

  test('refuses an unknown property, and those of a device queue', () => {
    const onDevice = cl.CL_QUEUE_ON_DEVICE | OUT_OF_ORDER;
    expectError('CL_INVALID_QUEUE_PROPERTIES', () => cl.clCreateCommandQueue(context, device, onDevice));
    const create = (name) => () => cl.clCreateCommandQueueWithProperties(context, device, [name, 16]);
    expectError('CL_INVALID_VALUE', create(7), create(cl.CL_QUEUE_SIZE));
  });

  test('runs flushed commands on the event loop, also once it is released', async () => {
    await new Promise((resolve) => {
      run(queue, resolve);
      cl.clFlush(queue);
    });
    const other = cl.clCreateCommandQueue(context, device);
    const ran = new Promise((resolve) => run(other, () => resolve(true)));
    cl.clReleaseCommandQueue(other);
    expect(await ran).toBe(true);
  });

  test('advances on status queries, so that polling ends', () => {
    const rig = new Rig();
    const event = rig.launch(rig.kernel('churn', rig.buffer(new Uint32Array(1 << 16)), 1000), [1 << 16]);
    const seen = new Set([statusOf(event)]);
    while (!seen.has(cl.CL_COMPLETE)) seen.add(statusOf(event));
    expect([...seen]).toEqual([cl.CL_RUNNING, cl.CL_COMPLETE]);
  });

  test('of the 1.1 kind orders by markers, barriers and waits', () => {
    const loose = cl.clCreateCommandQueue(context, device, OUT_OF_ORDER);
    const [first, second] = [cl.clCreateUserEvent(context), cl.clCreateUserEvent(context)];
    const log = [];
    run(loose, () => log.push('held'), [first]);
    const marker = cl.clEnqueueMarker(loose);
    run(loose, () => log.push('free'));
    cl.clEnqueueBarrier(loose);
    const middle = run(loose, () => log.push('after barrier'));
    cl.clEnqueueWaitForEvents(loose, [second]);
    run(loose, () => log.push('after wait'));
    expect([statusOf(marker), statusOf(middle)]).toEqual([cl.CL_SUBMITTED, cl.CL_SUBMITTED]);
    cl.clSetUserEventStatus(first, cl.CL_COMPLETE);
    cl.clWaitForEvents([marker, middle]);
    expect(log).toEqual(['free', 'held', 'after barrier']);
    cl.clSetUserEventStatus(second, cl.CL_COMPLETE);
    cl.clFinish(loose);
    expect(log.at(-1)).toBe('after wait');
    expectError('CL_INVALID_VALUE', () => cl.clEnqueueWaitForEvents(loose, []));
    expectError('CL_INVALID_EVENT', () => cl.clEnqueueWaitForEvents(loose, [loose]));
  });
});

test('in any graph, a command runs once, after all it follows, and not at all if its wait list failed', () => {
  const { context } = new Rig();
  const step = fc.record({
    kind: fc.constantFrom('work', 'work', 'work', 'throw', 'marker', 'barrier', 'user'),
    queue: fc.nat(2),
    waits: fc.array(fc.nat(), { maxLength: 2 }),
    rank: fc.nat(9),
  });
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
    const queues = [0, OUT_OF_ORDER, OUT_OF_ORDER].map((bits) => cl.clCreateCommandQueue(context, device, bits));
    const nodes = [];
    const ended = [];
    for (const { kind, queue, waits, rank } of steps) {
      const awaited = nodes.length && kind !== 'user' ? waits.map((index) => nodes[index % nodes.length]) : [];
      const followsAll = queue === 0 || (['marker', 'barrier'].includes(kind) && awaited.length === 0);
      const earlier = nodes.filter((other) => kind !== 'user' && other.kind !== 'user' && other.queue === queue);
      const after = [...awaited, ...earlier.filter((other) => followsAll || other.kind === 'barrier')];
      const inherits = awaited.some(({ fails }) => fails);
      const fails = inherits || kind === 'throw' || (kind === 'user' && rank === 0);
      const node = { kind, queue, rank, after, inherits, fails, runs: 0 };
      const list = awaited.map(({ event }) => event);
      const work = () => {
        node.runs++;
        if (kind === 'throw') throw new Error('a fault');
      };
      if (kind === 'user') node.event = cl.clCreateUserEvent(context);
      else if (kind === 'marker') node.event = cl.clEnqueueMarkerWithWaitList(queues[queue], list);
      else if (kind === 'barrier') node.event = cl.clEnqueueBarrierWithWaitList(queues[queue], list);
      else node.event = run(queues[queue], work, list);
      cl.clSetEventCallback(node.event, cl.CL_COMPLETE, () => ended.push(node));
      nodes.push(node);
    }
    for (const { event, fails } of nodes.filter(({ kind }) => kind === 'user').sort((a, b) => b.rank - a.rank)) {
      statusOf(nodes.at(-1).event);
      cl.clSetUserEventStatus(event, fails ? -99 : cl.CL_COMPLETE);
    }
    queues.forEach((queue) => cl.clFinish(queue));
    expect(ended.length).toBe(nodes.length);
    for (const node of nodes) {
      expect(node.after.every((other) => ended.indexOf(other) < ended.indexOf(node))).toBe(true);
      expect(statusOf(node.event) < 0).toBe(node.fails);
      expect(node.runs).toBe(['work', 'throw'].includes(node.kind) && !node.inherits ? 1 : 0);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

describe('an event', () => {
  const { context, queue } = new Rig();

  test('knows its command', () => {
    const [marker, user] = [cl.clEnqueueMarker(queue), cl.clCreateUserEvent(context)];
    const info = (name) => [marker, user].map((event) => cl.clGetEventInfo(event, name));
    expect(info(cl.CL_EVENT_COMMAND_TYPE)).toEqual([cl.CL_COMMAND_MARKER, cl.CL_COMMAND_USER]);
    expect(info(cl.CL_EVENT_COMMAND_QUEUE).map((owner) => owner === queue)).toEqual([true, false]);
    expect(info(cl.CL_EVENT_CONTEXT)[1]).toBe(context);
    expect(info(cl.CL_EVENT_COMMAND_EXECUTION_STATUS)).toEqual([cl.CL_COMPLETE, cl.CL_SUBMITTED]);
    expectError('CL_INVALID_VALUE', () => info(0));
  });

  test('calls back at each status in turn, at once if it is past, and with a failure', () => {
    const user = cl.clCreateUserEvent(context);
    const log = [];
    const listen = (event, status) => cl.clSetEventCallback(event, status, (_, reached) => log.push(reached));
    const event = run(queue, () => log.push('ran'));
    [cl.CL_COMPLETE, cl.CL_RUNNING, cl.CL_SUBMITTED].forEach((status) => listen(event, status));
    listen(cl.clEnqueueMarkerWithWaitList(queue, [user]), cl.CL_COMPLETE);
    cl.clSetUserEventStatus(user, -1);
    cl.clFinish(queue);
    expect(log).toEqual([cl.CL_SUBMITTED, cl.CL_RUNNING, 'ran', cl.CL_COMPLETE, INHERITED]);
    expectError(
      'CL_INVALID_VALUE',
      () => listen(event, cl.CL_QUEUED),
      () => cl.clSetEventCallback(event, 0, null),
    );
  });

  test('may be used in its callback after its release, and the callback may block', () => {
    const rig = new Rig();
    const buffer = rig.buffer(Uint8Array.of(9));
    const event = cl.clEnqueueMarker(rig.queue);
    let seen;
    cl.clSetEventCallback(event, cl.CL_COMPLETE, (own) => (seen = [statusOf(own), ...rig.read(buffer)]));
    cl.clReleaseEvent(event);
    cl.clFinish(rig.queue);
    expect(seen).toEqual([cl.CL_COMPLETE, 9]);
  });

  test('of the user is set once, to an end', () => {
    const user = cl.clCreateUserEvent(context);
    expectError('CL_INVALID_VALUE', () => cl.clSetUserEventStatus(user, cl.CL_RUNNING));
    expectError('CL_INVALID_EVENT', () => cl.clSetUserEventStatus(cl.clEnqueueMarker(queue), cl.CL_COMPLETE));
    cl.clSetUserEventStatus(user, -7);
    expect(statusOf(user)).toBe(-7);
    expectError('CL_INVALID_OPERATION', () => cl.clSetUserEventStatus(user, cl.CL_COMPLETE));
    expectError('CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST', () => cl.clWaitForEvents([user]));
  });

  test('is waited for only in a sound list', () => {
    const [own, foreign] = [queue, new Rig().queue].map((each) => cl.clEnqueueMarker(each));
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clWaitForEvents([]),
      () => cl.clWaitForEvents(null),
    );
    expectError('CL_INVALID_EVENT', () => cl.clWaitForEvents([own, null]));
    expectError(
      'CL_INVALID_CONTEXT',
      () => cl.clWaitForEvents([own, foreign]),
      () => cl.clEnqueueWaitForEvents(queue, [foreign]),
    );
  });

  test('has times once it is complete, if its queue profiles', () => {
    const profiled = cl.clCreateCommandQueue(context, device, PROFILING);
    let during;
    const event = run(profiled, () => (during = cl.clGetHostTimer(device)));
    const time = (name, subject = event) => cl.clGetEventProfilingInfo(subject, cl[`CL_PROFILING_COMMAND_${name}`]);
    const plain = cl.clEnqueueMarker(queue);
    expectError(
      'CL_PROFILING_INFO_NOT_AVAILABLE',
      () => time('QUEUED'),
      () => time('END', cl.clCreateUserEvent(context)),
    );
    cl.clWaitForEvents([event, plain]);
    const times = [time('QUEUED'), time('SUBMIT'), time('START'), during, time('END'), time('COMPLETE')];
    expect(times.every((each, index) => each >= (times[index - 1] ?? 1))).toBe(true);
    expectError('CL_PROFILING_INFO_NOT_AVAILABLE', () => time('END', plain));
    expectError('CL_INVALID_VALUE', () => time('NEVER'));
  });
});

describe('a wait', () => {
  test('that could never end throws, and its command does not run later', () => {
    const rig = new Rig();
    const user = cl.clCreateUserEvent(rig.context);
    const bytes = new Uint8Array(1);
    const read = () => cl.clEnqueueReadBuffer(rig.queue, rig.buffer(Uint8Array.of(1)), true, 0, 1, bytes, [user]);
    expectError('CL_INVALID_OPERATION', read, () => cl.clWaitForEvents([user]));
    expect(() => cl.clFinish(rig.queue)).toThrow('a user event that only this thread could set');
    cl.clSetUserEventStatus(user, cl.CL_COMPLETE);
    cl.clFinish(rig.queue);
    expect(bytes[0]).toBe(0);
    run(rig.queue, () => cl.clFinish(rig.queue));
    expect(() => cl.clFinish(rig.queue)).toThrow('the command that it was made from');
  });

  test('by promise lets a user event be set meanwhile, or a signal end it', async () => {
    const { context, queue } = new Rig();
    const user = cl.clCreateUserEvent(context);
    await expect(cl.clWaitForEventsAsync([user], { signal: AbortSignal.timeout(1) })).rejects.toThrow('timeout');
    const marker = cl.clEnqueueMarkerWithWaitList(queue, [user]);
    setTimeout(() => cl.clSetUserEventStatus(user, cl.CL_COMPLETE));
    await Promise.all([cl.clWaitForEventsAsync([marker]), cl.clFinishAsync(queue)]);
    expect(statusOf(user)).toBe(cl.CL_COMPLETE);
    await expect(cl.clWaitForEventsAsync([])).rejects.toThrow('CL_INVALID_VALUE');
  });
});

describe('a trap', () => {
  function trap(rig) {
    return rig.launch(rig.kernel('stray', rig.buffer(new Int32Array(1)), 0), [1]);
  }

  test('fails its event and those that wait for it, with the cause', () => {
    const rig = new Rig();
    const event = trap(rig);
    const marker = cl.clEnqueueMarkerWithWaitList(rig.queue, [event]);
    expect(() => cl.clWaitForEvents([marker])).toThrow(
      /^CL_EXEC_STATUS_ERROR.*stray failed: memory access out of bounds/,
    );
    cl.clFinish(rig.queue);
    expect([statusOf(event), statusOf(marker)]).toEqual([cl.CL_OUT_OF_RESOURCES, INHERITED]);
  });

  test('that nobody waited for is thrown once, by the next blocking call', async () => {
    const rig = new Rig();
    const buffer = rig.buffer(Uint8Array.of(5));
    for (const block of [() => cl.clFinish(rig.queue), () => rig.read(buffer)]) {
      trap(rig);
      expectError('CL_OUT_OF_RESOURCES', block);
      expect(rig.read(buffer)).toEqual([5]);
    }
    trap(rig);
    await expect(cl.clFinishAsync(rig.queue, null)).rejects.toThrow('stray failed');
  });

  test('reaches the callback of the context', () => {
    const messages = [];
    const context = cl.clCreateContext(null, [device], (message) => messages.push(message));
    const event = run(cl.clCreateCommandQueue(context, device), () => JSON.parse('{'));
    expect(statusOf(event)).toBe(cl.CL_OUT_OF_RESOURCES);
    expect(messages).toEqual([expect.stringContaining('JSON')]);
  });
});
