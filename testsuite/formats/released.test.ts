// A binary of each released format version must load and run, whole, in today's runtime.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../runtime/format/section.ts';
import { createDeviceQueue, createPipe, load } from '../../runtime/index.ts';

const file = (name) => new URL(`${name}.wasm`, import.meta.url);
const open = async (name, options) => (await load(readFileSync(file(name)), options)).kernels;

test('the current format version has a fixture', () => {
  expect(existsSync(file(`version-${FORMAT_VERSION}`))).toBe(true);
});

const VERSIONS = [1, 2, 3];

describe.each(VERSIONS.flatMap((version) => [`version-${version}`, `version-${version}-sanitized`]))('%s', (name) => {
  test('program-scope data is initialised once, with its pointers', async () => {
    const [{ data }, out] = [await open(name), new Int32Array(2)];
    await data({ global: [1] }, out);
    await data({ global: [1] }, out);
    expect([...out]).toEqual([12, 14]);
  });

  test('arguments of every size arrive', async () => {
    const [{ values }, out] = [await open(name), new Float64Array(8)];
    const record = { tag: -2, big: 2n ** 40n, place: [1, 2, 3] };
    await values({ global: [1, 1] }, out, 200, record, [1, 2, 3, -4], 0.1, Float32Array.of(8, 9));
    expect([...out]).toEqual([200, -2, 2 ** 40, 3, -4, 0.1, 9, 2]);
  });

  test('whole rows cover a range with an offset once, on workers too', async () => {
    const [{ rows }, out] = [await open(name), new Int32Array(4 * 50)];
    await rows({ global: [3, 50], offset: [1, 0], signal: new AbortController().signal }, out, 50);
    expect(out).toEqual(out.map((_, at) => (at < 50 ? 0 : at)));
  });

  test('groups have local memory, private memory across a barrier, and a smaller last one', async () => {
    const [{ groups }, out] = [await open(name), new Int32Array(50).fill(10_000)];
    await groups({ global: [50], local: [21] }, out, { localSize: 84 });
    const expected = (id) => 13_000 + 100 * Math.floor(id / 21) + ((id < 42 ? 20 : 7) - (id % 21));
    expect(out).toEqual(out.map((_, id) => expected(id)));
  });

  test('images are read through a sampler, and written', async () => {
    const { pictures } = await open(name);
    const out = { data: new Float32Array(2), size: [2, 1], format: { order: 'R', type: 'FLOAT' } };
    const input = {
      data: Uint8Array.of(9, 9, 9, 9, 0, 0, 255, 0),
      size: [2, 1],
      format: { order: 'BGRA', type: 'UNORM_INT8' },
    };
    await pictures({ global: [2, 1] }, out, input, { normalized: false, addressing: 'clamp', filter: 'nearest' });
    expect([...out.data]).toEqual([1, 0]);
  });

  test('printf prints', async () => {
    let text = '';
    await (await open(name, { print: (more) => (text += more) })).prints({ global: [1] });
    expect(text).toBe('text -3 0.500000,2.000000\n');
  });

  test('a pipe carries packets', async () => {
    const program = await load(readFileSync(file(name)));
    const [{ produce, consume }, pipe, sum] = [program.kernels, createPipe(program, 4, 16), new Int32Array(1)];
    await produce({ global: [10] }, pipe);
    await consume({ global: [12] }, sum, pipe);
    expect(sum[0]).toBe(55);
  });

  test('enqueued blocks run in the order of their events', async () => {
    const [{ enqueues }, out] = [await open(name, { deviceQueue: createDeviceQueue() }), new Int32Array(4)];
    await enqueues({ global: [1] }, out, 7);
    expect([...out]).toEqual([7, 7, 7, 21]);
  });
});

test.each(VERSIONS)('a sanitized binary of version %i reports a stray index', async (version) => {
  const { rows } = await open(`version-${version}-sanitized`);
  await expect(rows({ global: [1, 5] }, new Int32Array(4), 5)).rejects.toThrow(/version-1\.cl:\d+/);
});

test('a binary with a relaxed twin rounds fma once, whichever twin the host takes', async () => {
  const [{ fuses }, x] = [await open('version-2'), new Float32Array(21).fill(1 + 2 ** -12)];
  await fuses({ global: [21] }, x, 1 + 2 ** -12, -1 - 2 ** -11);
  expect(x).toEqual(x.map(() => 2 ** -24));
});

test.each(['version-3', 'version-3-sanitized'])('%s has sub-groups of its own size, across rows too', async (name) => {
  const { counts } = await open(name);
  for (const local of [[16], [5, 3]]) {
    const out = new Int32Array(local[0] * (local[1] ?? 1));
    await counts({ global: local, local }, out);
    expect(out).toEqual(out.map((_, at) => (at % 8) + 1));
  }
});
