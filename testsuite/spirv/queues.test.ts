// Pipes and device-side enqueue, in both addressing models. See fixtures/queues.cl.
import { beforeAll, describe, expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { createDeviceQueue, createPipe, load } from '../../runtime/index.ts';
import { fixture } from './fixtures.ts';

describe.each(['queues-32', 'queues-64'] as const)('%s', (name) => {
  let program, kernels;
  beforeAll(async () => {
    program = await load(compile(fixture(name), { width: 4 }).wasm, { deviceQueue: createDeviceQueue() });
    ({ kernels } = program);
  });

  test('the kernels of blocks are hidden', () => {
    expect(Object.keys(kernels)).toEqual(['produce', 'consume', 'parent']);
  });

  test("a pipe carries a group's packets in order", async () => {
    const [pipe, out] = [createPipe(program, 8, 16), new Int32Array(9)];
    await kernels.produce({ global: [5], local: [5] }, pipe);
    await kernels.consume({ global: [1] }, pipe, out);
    expect([...out]).toEqual([5, 16, 0, 0, 11, 22, 33, 44, 0]);
  });

  test('children wait for their events, and get their range, captures and local memory', async () => {
    const out = new Int32Array(7);
    await kernels.parent({ global: [1] }, out, 2);
    expect([...out]).toEqual([123, 202, 201, 200, 205, 204, 203]);
  });
});
