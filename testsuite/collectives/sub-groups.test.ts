// The sizes of sub-groups, and which work-items are active together.
import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import * as cl from '../../runtime/cl/index.ts';
import { build } from '../harness/kernels.ts';
import { withProgram } from '../peers/clwasm.ts';
import { holdsAtEveryWidth } from '../workgroup/cases.ts';
import { groupsOf } from '../workgroup/groups.ts';

const buildOptions = '-cl-std=CL3.0';
const sized = (size) => `__attribute__((intel_reqd_sub_group_size(${size})))`;

const QUERIES = `__attribute__((noinline)) void ask(global int *out) {
    int8 answers = (int8)(get_max_sub_group_size(), get_sub_group_size(), get_sub_group_id(), get_sub_group_local_id(),
      get_num_sub_groups(), get_enqueued_num_sub_groups(), sub_group_reduce_add(1), 0);
    vstore8(answers, get_global_linear_id(), out);
  }
  kernel void usual(global int *out) { ask(out); }
  ${sized(16)} kernel void sixteen(global int *out) { ask(out); }
  ${sized(64)} kernel void calls(global int *out) { sixteen(out); }`;

test.each([
  ['', { usual: 4, sixteen: 16, calls: 64 }],
  ['-cl-sub-group-size=8', { usual: 8, sixteen: 16, calls: 64 }],
])('with "%s", kernels that share a helper each keep their size, in every query', async (option, sizes) => {
  const options = { buildOptions: `${buildOptions} ${option}` };
  const [kernels, { wasm }] = [await build(QUERIES, options), compile(QUERIES, options)];
  for (const [name, size] of Object.entries(sizes)) {
    for (const range of [
      { global: [2], local: [2] },
      { global: [25, 9], local: [10, 7] },
    ]) {
      const enqueued = Math.ceil(range.local.reduce((product, each) => product * each) / size);
      const [out, expected] = [0, 1].map(() => new Int32Array(8 * 25 * 9));
      await kernels[name](range, out);
      for (const group of groupsOf(range)) {
        group.forEach((i, l) => {
          const own = Math.min(size, group.length - l + (l % size));
          expected.set(
            [size, own, Math.floor(l / size), l % size, Math.ceil(group.length / size), enqueued, own],
            8 * i,
          );
        });
      }
      expect(out).toEqual(expected);
      withProgram(wasm, (program) => {
        const ask = (query, input) =>
          cl.clGetKernelSubGroupInfo(cl.clCreateKernel(program, name), null, cl[`CL_KERNEL_${query}`], input);
        expect(ask('MAX_SUB_GROUP_SIZE_FOR_NDRANGE', range.local)).toBe(size);
        expect(ask('SUB_GROUP_COUNT_FOR_NDRANGE', range.local)).toBe(enqueued);
        expect(ask('LOCAL_SIZE_FOR_SUB_GROUP_COUNT', 3)).toEqual([3 * size, 1, 1]);
        expect(ask('MAX_NUM_SUB_GROUPS')).toBe(4096 / size);
        expect(ask('COMPILE_SUB_GROUP_SIZE_INTEL')).toBe(size === 4 ? 0 : size);
      });
    }
  }
});

test.each(['-cl-sub-group-size=12', '-cl-sub-group-size', '-cl-sub-group-size=0x10'])(
  '%s is refused, with the sizes',
  (option) => expect(() => compile('', { buildOptions: option })).toThrow('4, 8, 16, 32, 64'),
);

/** `model` gives a work-item's result from the `x` of its sub-group, its id in that, and the number of that. */
const holdsAt = (size, body, model) =>
  holdsAtEveryWidth({
    helpers: `#define kernel kernel ${sized(size)}
      int peers_of(int x) { for (;;) if (x == sub_group_broadcast_first(x)) return sub_group_non_uniform_reduce_add(1); }`,
    body: `int x = in[i] % 5, lane = get_sub_group_local_id(); ${body} out[i] = x;`,
    buildOptions,
    widths: [size === 4 ? 16 : undefined],
    ranges: [{ global: [100], local: [70] }],
    model(out, input, range) {
      for (const group of groupsOf(range)) {
        group.forEach((i, l) => {
          const members = group.slice(l - (l % size), l - (l % size) + size);
          out[i] = model(
            members.map((each) => input[each] % 5),
            l % size,
            Math.floor(l / size),
          );
        });
      }
    },
  });

const peers = (values, me) => values.filter((value) => value === values[me]).length;

test.each([
  ['a break', 4, 'for (;;) if (x == sub_group_broadcast_first(x)) { x = sub_group_non_uniform_reduce_add(1); break; }'],
  [
    'a flag',
    32,
    'for (bool done = false; !done;) if (x == sub_group_broadcast_first(x)) x = sub_group_non_uniform_reduce_add(1), done = true;',
  ],
  ['a return', 16, 'x = peers_of(x);'],
  [
    'a goto out of two loops',
    8,
    'for (int k = 0;; k += 2) for (int m = 0; m < 2; m++) if (x == k + m) { x = sub_group_non_uniform_reduce_add(1); goto end; } end:',
  ],
])('work-items that leave a loop by %s act among those of their own trip', (_, size, body) =>
  holdsAt(size, body, peers),
);

test('work-items that have left a loop are together again', () =>
  holdsAt(
    8,
    'for (int k = 0;; k++) if (k == x) break; x = sub_group_non_uniform_reduce_add(1);',
    (values) => values.length,
  ));

test('equal calls in the two arms of a branch stay apart', () =>
  holdsAt(
    4,
    'if (x & 1) x = sub_group_non_uniform_reduce_add(1); else x = sub_group_non_uniform_reduce_add(1);',
    (values, me) =>
      peers(
        values.map((value) => value & 1),
        me,
      ),
  ));

test('those that have returned are not active, also after a barrier', () =>
  holdsAt(
    32,
    'out[i] = 0; if (x == 0) return; barrier(CLK_LOCAL_MEM_FENCE); x = sub_group_non_uniform_reduce_add(1);',
    (values, me) => values[me] && values.filter(Boolean).length,
  ));

test('in a step of 64, the last active work-item stores, and each makes its atomic operation', () =>
  holdsAt(
    64,
    `local int cells[4]; local int *ours = cells + 2 * get_sub_group_id();
    ours[0] = ours[1] = 0;
    sub_group_barrier(CLK_LOCAL_MEM_FENCE);
    if (lane == sub_group_reduce_max(x ? lane : 0)) ours[0] = lane;
    if (x) atomic_xchg(ours + 1, atomic_add(ours + 1, 0) | 1);
    sub_group_barrier(CLK_LOCAL_MEM_FENCE);
    x = ours[0] + 100 * ours[1];`,
    (values) => values.findLastIndex(Boolean) + 100,
  ));

test('sub-groups go their own ways, and meet at their own barriers', () =>
  holdsAt(
    4,
    `local int cells[72]; local int *ours = cells + 4 * get_sub_group_id();
    for (uint turn = 0; turn < get_sub_group_id(); turn++) {
      ours[lane] = x;
      sub_group_barrier(CLK_LOCAL_MEM_FENCE);
      x = ours[(lane + 1) % get_sub_group_size()];
      sub_group_barrier(CLK_LOCAL_MEM_FENCE, memory_scope_sub_group);
    }`,
    (values, me, number) => values[(me + number) % values.length],
  ));

test('a minimum passes over NaN, and a sum of negative zeros keeps its sign', async () => {
  const { test: run } = await build(
    `kernel void test(global float4 *out, global const float *in) {
      float x = in[get_global_id(0)];
      out[get_global_id(0)] = (float4)(sub_group_reduce_min(x), sub_group_scan_inclusive_max(x), sub_group_reduce_add(-0.0f), sub_group_scan_exclusive_add(-0.0f));
    }`,
    { buildOptions },
  );
  const out = new Float32Array(12);
  await run({ global: [3], local: [3] }, out, Float32Array.of(NaN, 2, NaN));
  expect([...out]).toEqual([2, NaN, -0, 0, 2, 2, -0, 0, 2, 2, -0, 0]);
});
