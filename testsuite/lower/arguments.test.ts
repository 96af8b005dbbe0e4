import { expect, it } from 'vitest';
import { build } from '../harness/kernels.ts';

const TYPE = 'typedef struct { char tag; union { int whole; float real; }; short items[3]; } Settings;';
const SETTINGS = { tag: 1, whole: 20, items: [300, 400, 500] };

it.each([
  ['reads it', 's.tag + s.whole + s.items[id]', [321, 421, 521]],
  ['gives each work-item a copy to change', '(s.items[id] = 0, s.items[0] + s.items[1] + s.items[2])', [900, 800, 700]],
  ['passes it on', 'item(s, id)', [300, 400, 500]],
])('a kernel that takes a struct %s', async (_, expression, expected) => {
  const kernels = await build(`${TYPE}
    __attribute__((noinline)) int item(Settings s, int index) { return s.items[index]; }
    kernel void k(Settings s, global int *out) { int id = get_global_id(0); out[id] = ${expression}; }`);
  const out = new Int32Array(3);
  await kernels.k({ global: [3] }, SETTINGS, out);
  expect([...out]).toEqual(expected);
});
