// The ways in which a step reaches memory without a gather.
import { expect, test } from 'vitest';
import { listing } from '../harness/kernels.ts';
import { holdsAtEveryWidth } from './cases.ts';

const ranges = [{ global: [77] }];
const each = (result) => (out, input) => {
  for (let i = 0; i < 77; i++) out[i] = result(input[i], i, input);
};
const wide = (body, helpers = '') =>
  listing(
    'wide-ir',
    `${helpers} kernel void test(global int *out, global int *in) { int i = get_global_id(0); ${body} }`,
    { width: 16 },
  );

test.each([
  ['int', 4],
  ['int', 7],
  ['short', 20],
  ['uchar', 16],
  ['char', 100],
])('a table of %s[%i] is looked up', async (type, length) => {
  const entries = Array.from({ length }, (_, index) => (index * 37 + 5) % 120);
  const [helpers, body] = [`constant ${type} table[] = {${entries}};`, `out[i] = table[in[i] % ${length}];`];
  expect(wide(body, helpers)).toContain('lookup');
  await holdsAtEveryWidth({ body, helpers, ranges, model: each((x) => entries[x % length]) });
});

test('so are a few neighbouring elements of a buffer, by an index that may be negative', async () => {
  const body = 'out[i] = in[i] & 64 ? in[200 + clamp(in[i] % 9 - 4, -3, 3)] : 0;';
  expect(wide(body)).toContain('lookup');
  await holdsAtEveryWidth({
    body,
    ranges,
    model: each((x, _, input) => (x & 64 ? input[200 + Math.max(-3, Math.min((x % 9) - 4, 3))] : 0)),
  });
});

test.each([0, 1, 3])('a stride of %i that is known only at run time is tested for being 1', async (stride) => {
  const body = `int stride = in[0] / 100 + ${stride}; out[i * max(stride, 1)] = in[i * stride];`;
  expect(wide(body)).toContain('i32x16 = load global');
  await holdsAtEveryWidth({
    body,
    ranges,
    model(out, input) {
      for (let i = 0; i < 77; i++) out[i * Math.max(stride, 1)] = input[i * stride];
    },
  });
});

test('the length of a row is not taken for such a stride', () => {
  const body = 'int n = in[0], sum = 0; for (int k = 0; k < n; k++) sum += in[i * n + k]; out[i] = sum;';
  expect(wide(body)).not.toContain('i32x16 = load global');
});

test('pixels of three bytes are gathered as words', async () => {
  const body = 'uchar3 pixel = vload3(in[i], (global const uchar *)in); out[i] = pixel.x + 2 * pixel.y + 3 * pixel.z;';
  expect(wide(body)).toContain('i32x16 = gather');
  const model = each((x, _, input) =>
    new Uint8Array(input.buffer, 3 * x, 3).reduce((sum, byte, at) => sum + (at + 1) * byte, 0),
  );
  await holdsAtEveryWidth({ body, ranges, model });
});

test('lanes lie along y where groups are one work-item wide', () => {
  const source = `kernel __attribute__((reqd_work_group_size(1, 64, 1))) void test(global float *out) {
    out[get_global_id(1)] = exp(out[get_global_id(1)] + get_local_id(1));
  }`;
  expect(listing('report', source)).toContain('lanes along dimension 1');
});

test('so they do where work-items share memory by their ids in y alone', () => {
  const source = (id) => `kernel void test(global float *out, local float *line) {
    int at = get_global_id(1) * 512 + get_global_id(0);
    line[${id}] = out[at];
    barrier(CLK_LOCAL_MEM_FENCE);
    out[at] = line[${id} + 1];
  }`;
  expect(listing('report', source('get_local_id(1)'))).toContain('lanes along dimension 1');
  expect(listing('report', source('get_local_id(1) * 16 + get_local_id(0)'))).toContain('lanes along dimension 0');
});

test('a private array that a helper reaches is interleaved, unless the helper lets its address go', () => {
  const body = 'int a[9]; for (int k = 0; k < 9; k++) a[k] = in[i]; step(a, out); out[i] = a[in[0]];';
  const step = (more) => `__attribute__((noinline)) void step(int *a, global int *out) { a[3] += a[5]; ${more} }`;
  expect(wide(body, step(''))).toContain('i32x16 = load private');
  expect(wide(body, step('out[1] = (int)a;'))).not.toContain('i32x16 = load private');
});
