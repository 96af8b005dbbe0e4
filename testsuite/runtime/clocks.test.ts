// Cloudflare's clock does not move while code runs, and a test runner's may not move at all.
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { load } from '../../runtime/index.ts';
import { Rig, churned, kernelsBinary, runScript } from './setup.ts';

const wasm = kernelsBinary();
const ITEMS = 1 << 16;

beforeEach(() => {
  const time = performance.now();
  // Not a spy, which would record each of the calls.
  performance.now = () => time;
});

afterEach(() => {
  delete performance.now;
  vi.useRealTimers();
  cl.setThreadCount(null);
});

describe.each([1, 2])('under a clock that stands still, on %i threads', (threads) => {
  test('progress rises in steps, and the result is whole', async () => {
    const { kernels } = await load(wasm, { threads });
    const out = new Uint32Array(ITEMS);
    const fractions = [];
    // While workers run the launch, a timer reports on it, so it must outlast several ticks of that.
    const rounds = threads === 1 ? 300 : 20_000;
    await kernels.churn({ global: [ITEMS], onProgress: (part) => fractions.push(part) }, out, rounds);
    expect(fractions.length).toBeGreaterThan(threads === 1 ? 16 : 2);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(out.at(-1)).toBe(churned(ITEMS - 1, rounds));
  });

  test('a signal stops a launch that is far slower than its cost says', async () => {
    const { kernels } = await load(wasm, { threads });
    let done = 0;
    const options = { global: [ITEMS], signal: AbortSignal.timeout(1), onProgress: (part) => (done = part) };
    await expect(kernels.churn(options, new Uint32Array(ITEMS), 20_000)).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(done).toBeLessThan(0.5);
  });

  test('a signal stops a run of short launches', async () => {
    const { kernels } = await load(wasm, { threads });
    const options = { global: [1], signal: AbortSignal.timeout(1) };
    const run = async () => {
      for (let round = 0; round < 100_000; round++) await kernels.scale(options, new Float32Array(1), 1);
    };
    await expect(run()).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('a signal stops clFinishAsync', async () => {
    cl.setThreadCount(threads);
    const rig = new Rig();
    rig.launch(rig.kernel('churn', rig.buffer(new Uint32Array(ITEMS)), 20_000), [ITEMS]);
    const stopper = new AbortController();
    const onProgress = (part) => part > 0 && stopper.abort(part);
    expect(await cl.clFinishAsync(rig.queue, { signal: stopper.signal, onProgress }).catch(Number)).toBeLessThan(0.5);
  });
});

test('under a clock that stands still, a worker is taken out of a kernel that never ends', async () => {
  const program = await load(wasm, { threads: 2 });
  const flags = program.allocate(Int32Array, 2);
  const stopper = new AbortController();
  const options = { global: [1], signal: stopper.signal, onProgress: () => flags[1] && stopper.abort('enough') };
  await expect(program.kernels.await_flag(options, flags)).rejects.toBe('enough');
});

test('under a clock that is only coarse, a short launch is not cut into slices', async () => {
  const script = `let readings = 0;
    performance.now = () => Math.floor(readings++ / 3) / 1e6;
    const { kernels } = await load(wasm, { threads: 1 });
    const data = new Float32Array(1 << 12);
    const fractions = [];
    await kernels.scale({ global: [data.length] }, data, 1);
    await kernels.scale({ global: [data.length], onProgress: (part) => fractions.push(part) }, data, 1);
    console.log(fractions.join());`;
  expect(await runScript(script)).toBe('1');
});

test('a launch that nobody watches needs no timer under such a clock', async () => {
  const { kernels } = await load(wasm, { threads: 1 });
  vi.useFakeTimers({ toFake: ['setImmediate', 'setTimeout'] });
  const out = new Uint32Array(1 << 20);
  await kernels.churn({ global: [out.length] }, out, 2);
  expect(out[9]).toBe(churned(9, 2));
});
