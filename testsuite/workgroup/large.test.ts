// Kernels that are large in one respect still compile and launch.
import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { decodeSection } from '../../runtime/format/decode.ts';
import { privateAreaBytes } from '../../runtime/format/launch.ts';
import { build } from '../harness/kernels.ts';
import { holdsAtEveryWidth } from './cases.ts';
import { groupsOf } from './groups.ts';

const keeping = (words) => `kernel void test(global int *out) {
  int i = get_global_id(0), kept[${words}];
  for (int k = 0; k < ${words}; k++) kept[k] = k + i;
  barrier(CLK_GLOBAL_MEM_FENCE);
  out[i] = kept[out[i]];
}`;

test('an array that crosses a barrier takes room in proportion to the group', async () => {
  const words = 4 << 20;
  const [section] = WebAssembly.Module.customSections(new WebAssembly.Module(compile(keeping(words)).wasm), 'clwasm');
  const [kernel] = decodeSection(new Uint8Array(section)).manifest.kernels;
  for (const items of [1, 3, 64]) expect(privateAreaBytes(kernel, items)).toBeLessThan(1.01 * items * 4 * words);
  const out = Int32Array.of(words - 1, 5, 0);
  await (await build(keeping(words))).test({ global: [3], local: [3] }, out);
  expect([...out]).toEqual([words - 1, 6, 2]);
});

test('interleaved and separate arrays cross a barrier side by side', () =>
  holdsAtEveryWidth({
    body: `int small[9], large[5000];
      struct { char tag; long wide; } mixed[3];
      for (int k = 0; k < 5000; k++) large[k] = k + i, small[k % 9] = k - i, mixed[k % 3].wide = 2 * i, mixed[k % 3].tag = k % 3;
      barrier(CLK_GLOBAL_MEM_FENCE);
      out[i] = large[in[i] * 50] + small[in[i] % 9] % 9 + mixed[in[i] % 3].wide + mixed[in[i] % 3].tag;`,
    ranges: [
      { global: [21], local: [21] },
      { global: [5, 3, 2], local: [5, 3, 2] },
    ],
    model(out, input, range) {
      for (const i of groupsOf(range).flat()) {
        const last = 4999 - ((4999 - input[i]) % 9);
        out[i] = input[i] * 50 + i + ((last - i) % 9) + 2 * i + (input[i] % 3);
      }
    },
  }));

test('a helper may have more parameters, once widened, than WebAssembly allows', async () => {
  const names = Array.from({ length: 63 }, (_, index) => `a${index}`);
  const { test } = await build(
    `__attribute__((noinline)) float16 sum(${names.map((name) => `float16 ${name}`)}) { return ${names.join(' + ')}; }
    kernel void test(global float16 *data) {
      float16 x = data[get_global_id(0)];
      data[get_global_id(0)] = sum(${names.map((_, index) => `x + ${index}.0f`)});
    }`,
    { width: 4 },
  );
  const data = Float32Array.from({ length: 16 * 9 }, (_, index) => index);
  await test({ global: [9] }, data);
  expect(data).toEqual(data.map((_, index) => 63 * index + 31 * 63));
});

test('a frame that is too large for a forced width runs at width 1', async () => {
  const { test } = await build(keeping(1 << 23).replace(/barrier.*/, ''), { width: 16 });
  const out = Int32Array.of(7, 1 << 22);
  await test({ global: [2] }, out);
  expect([...out]).toEqual([7, (1 << 22) + 1]);
});
