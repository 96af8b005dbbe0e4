import { expect, test } from 'vitest';
import { reportOf, sanitized } from './harness.ts';

const { kernels, at } = await sanitized(`
kernel void early(int from, int to) {
  if (get_global_id(0) >= from && get_global_id(0) < to) return; // early
  barrier(CLK_LOCAL_MEM_FENCE); // after return
}
kernel void arms(int split) {
  if (get_global_id(0) < split) barrier(CLK_LOCAL_MEM_FENCE); // then
  else barrier(CLK_LOCAL_MEM_FENCE); // else
}
#define EITHER(c) if (c) barrier(CLK_LOCAL_MEM_FENCE); else barrier(CLK_LOCAL_MEM_FENCE)
kernel void macro(void) { EITHER(get_global_id(0) < 2); }
void wait(void) { barrier(CLK_LOCAL_MEM_FENCE); } // wait
kernel void rounds(global int *counts) {
  for (int round = 0; round < counts[get_global_id(0)]; round++) wait();
}
kernel void collective(global int *out) {
  if (get_local_id(0) != 1) out[get_global_id(0)] = work_group_reduce_add(1); // collective
}
kernel void divide(global int *out, global const int *by, int which) {
  int i = get_global_id(0), d = by[i];
  if (which == 0) out[i] = 12 / d; // quotient
  if (which == 1) out[i] = 12ul % d; // remainder
  if (which == 2) out[i] = ((int3)12 / (int3)(1, 1, d)).x; // vector
  if (which == 3) out[i] = (d ? 12 / d : -1) + (d != 0 && 12 % d) + isinf(1.0f / d);
}`);

const GROUPS = { global: [8], local: [4] };
const DIVERGENCE = 'barrier divergence: only part of a work-group reaches this barrier';

test('a return before a barrier is reported, whichever comes first', async () => {
  expect(await reportOf(kernels.early(GROUPS, 6, 8))).toBe(
    `CL_OUT_OF_RESOURCES: the kernel early failed: ${at('after return')}: ${DIVERGENCE}\n` +
      `  reached by work-item 4 (local id 0 in group 1) at ${at('after return')}\n` +
      `  missed, in leaving the kernel, by work-item 6 (local id 2 in group 1) at ${at('early')}`,
  );
  expect(await reportOf(kernels.early(GROUPS, 0, 1))).toMatch(/reached by work-item 1 .*kernel, by work-item 0 /s);
});

test('whole groups may go different ways, and the last may be smaller', async () => {
  expect(await reportOf(kernels.early({ global: [11], local: [4] }, 4, 8))).toBe('clean');
  expect(await reportOf(kernels.arms(GROUPS, 4))).toBe('clean');
});

test('two barriers do not stand in for each other', async () => {
  expect(await reportOf(kernels.arms(GROUPS, 2))).toContain(
    `at ${at('then')}\n  missed, for another barrier, by work-item 2 (local id 2 in group 0) at ${at('else')}`,
  );
});

test('barriers are told apart though they come from one macro', async () => {
  expect(await reportOf(kernels.macro(GROUPS))).toContain('missed, for another barrier, by work-item 2 ');
});

test('a barrier in a helper in a loop must be reached equally often', async () => {
  expect(await reportOf(kernels.rounds(GROUPS, Int32Array.of(2, 2, 2, 2, 3, 3, 3, 3)))).toBe('clean');
  const report = await reportOf(kernels.rounds(GROUPS, Int32Array.of(2, 2, 2, 2, 3, 3, 4, 3)));
  expect(report).toContain(`${at('wait')}: ${DIVERGENCE}\n  reached by work-item 6 `);
});

test('a collective counts as a barrier, at the line of its call', async () => {
  expect(await reportOf(kernels.collective(GROUPS, new Int32Array(8)))).toContain(`${at('collective')}: ${DIVERGENCE}`);
});

test.each(['quotient', 'remainder', 'vector'].map((mark, which) => [mark, which]))(
  'integer division by zero is reported: %s',
  async (mark, which) => {
    const launch = kernels.divide({ global: [3] }, new Int32Array(3), Int32Array.of(1, 2, 0), which);
    expect(await reportOf(launch)).toContain(`${at(mark)}: division by zero\n  by work-item 2 `);
  },
);

test('a guarded division, and one of floats, are clean', async () => {
  const out = new Int32Array(2);
  await kernels.divide({ global: [2] }, out, Int32Array.of(5, 0), 3);
  expect([...out]).toEqual([2 + 1 + 0, -1 + 0 + 1]);
});
