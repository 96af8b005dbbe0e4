import { expect, test } from 'vitest';
import { reportOf, sanitized } from './harness.ts';

const { kernels, at } = await sanitized(`
kernel void reverse(global int *data, int flags) {
  local int tile[8];
  int i = get_local_id(0);
  tile[i] = data[get_global_id(0)]; // fill
  if (flags) barrier(flags == 1 ? CLK_LOCAL_MEM_FENCE : CLK_GLOBAL_MEM_FENCE);
  data[get_global_id(0)] = tile[7 - i]; // drain
}
kernel void count(global int *total) { *total += 1; } // count
kernel void across(global int *data) {
  int i = get_global_id(0);
  data[i] = i; // publish
  barrier(CLK_GLOBAL_MEM_FENCE);
  if (i == 4) data[8] = data[3]; // peek
}
kernel void shift(global const int *in, global int *out) {
  out[get_global_id(0)] = in[get_global_id(0) + 1]; // shift
}
kernel void last_writes(global int *data) {
  int seen = data[0]; // all read
  if (get_global_id(0) == 3) data[0] = seen + 1; // last writes
}
kernel void histogram(global int *out, int waits) {
  local int bins[2];
  int i = get_local_id(0);
  if (i < 2) bins[i] = 0; // clear
  if (waits) barrier(CLK_LOCAL_MEM_FENCE);
  atomic_inc(&bins[i % 2]); // tally
  barrier(CLK_LOCAL_MEM_FENCE);
  if (i < 2) atomic_add(&out[i], bins[i]);
}
kernel void raise(global int *flag, int step) { *flag = 1 + step * get_global_id(0); } // raise
kernel void bytes(global uchar *data, int stride) { vstore3((uchar3)(1, 2, 3), 0, data + stride * get_global_id(0)); }
kernel void locked(global int *lock, global int *total) {
  while (atomic_cmpxchg(lock, 0, 1) != 0) {}
  *total += 1;
  atomic_xchg(lock, 0);
}
kernel void accumulate(volatile global float *sum) {
  int old;
  do old = as_int(*sum);
  while (atomic_cmpxchg((volatile global int *)sum, old, as_int(as_float(old) + 0.5f)) != old);
}
kernel void lockstep(volatile global int *parts) {
  for (int i = get_global_id(0), half_size = 4; half_size > i; half_size /= 2) parts[i] += parts[i + half_size];
}
kernel void last_group(global int *parts, global int *done, global int *sum) {
  local bool is_last;
  int i = get_local_id(0);
  if (i == 0) {
    parts[get_group_id(0)] = 5;
    mem_fence(CLK_GLOBAL_MEM_FENCE);
    is_last = atomic_inc(done) == get_num_groups(0) - 1;
  }
  barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
  if (is_last && i < get_num_groups(0)) atomic_add(sum, parts[i]);
}
kernel void copied(global int *data, int waits) {
  local int tile[4];
  event_t event = async_work_group_copy(tile, data, 4, 0); // copy
  if (waits) wait_group_events(1, &event);
  int mine = tile[3 - get_local_id(0)]; // use
  data[4 + get_local_id(0)] = work_group_scan_inclusive_add(mine) + work_group_reduce_max(mine);
}`);

const GROUPS = { global: [8], local: [4] };
const ints = (length) => new Int32Array(length);

test('a missing barrier is a race in local memory, and the report names both sides', async () => {
  expect(await reportOf(kernels.reverse({ global: [8], local: [8] }, ints(8), 0))).toBe(
    `CL_OUT_OF_RESOURCES: the kernel reverse failed: ${at('fill')}: data race on local 'tile' at index 4 ` +
      '(its size is 8, or 32 bytes)\n' +
      `  written by work-item 4 (local id 4 in group 0) at ${at('fill')}\n` +
      `  read by work-item 3 (local id 3 in group 0) at ${at('drain')}`,
  );
});

test('a barrier orders the memory that its flags name, and groups do not share local memory', async () => {
  const data = Int32Array.from({ length: 16 }, (_, index) => index);
  await kernels.reverse({ global: [16], local: [8] }, data, 1);
  expect([...data]).toEqual([7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
  expect(await reportOf(kernels.reverse({ global: [8], local: [8] }, data, 2))).toMatch(/data race.*its flags do not/s);
});

test('a plain update of one global word races, but not from launch to launch', async () => {
  const total = ints(1);
  expect(await reportOf(kernels.count({ global: [2] }, total))).toContain(
    `${at('count')}: data race on global argument 'total' at index 0`,
  );
  for (let launch = 0; launch < 3; launch++) await kernels.count({ global: [1] }, total);
  expect(total[0]).toBe(3);
});

test('a barrier does not order two groups', async () => {
  await kernels.across({ global: [8], local: [8] }, ints(9));
  expect(await reportOf(kernels.across(GROUPS, ints(9)))).toContain(
    `read by work-item 4 (local id 0 in group 1) at ${at('peek')}\n` +
      `  written by work-item 3 (local id 3 in group 0) at ${at('publish')}`,
  );
});

test('an input races with an output that is the same memory', async () => {
  const data = ints(9);
  await kernels.shift(GROUPS, data, ints(8));
  expect(await reportOf(kernels.shift(GROUPS, data, data))).toContain("data race on global argument 'out' at index 1");
});

test("a work-item's own read does not hide the others'", async () => {
  expect(await reportOf(kernels.last_writes({ global: [4] }, ints(1)))).toMatch(
    new RegExp(`written by work-item 3 .* at ${at('last writes')}\n  read by work-item 0 .* at ${at('all read')}`),
  );
});

test('atomics race with plain accesses, but not with each other', async () => {
  const out = ints(2);
  await kernels.histogram(GROUPS, out, 1);
  expect([...out]).toEqual([4, 4]);
  expect(await reportOf(kernels.histogram(GROUPS, out, 0))).toMatch(
    new RegExp(`updated atomically by work-item 2 .* at ${at('tally')}\n  written by work-item 0 .* at ${at('clear')}`),
  );
});

test('writes race only if their values differ', async () => {
  expect(await reportOf(kernels.raise(GROUPS, ints(1), 0))).toBe('clean');
  expect(await reportOf(kernels.raise(GROUPS, ints(1), 1))).toContain(`${at('raise')}: data race`);
});

test('neighbouring bytes are told apart', async () => {
  expect(await reportOf(kernels.bytes(GROUPS, new Uint8Array(24), 3))).toBe('clean');
  expect(await reportOf(kernels.bytes(GROUPS, new Uint8Array(24), 2))).toContain("'data' at index 2 ");
});

test('accesses that atomics order do not race', async () => {
  const [total, sum] = [ints(1), ints(1)];
  await kernels.locked(GROUPS, ints(1), total);
  await kernels.last_group({ global: [12], local: [4] }, ints(3), ints(1), sum);
  expect([total[0], sum[0]]).toEqual([8, 15]);
});

test('a volatile read may meet an atomic, but not a volatile write', async () => {
  const sum = new Float32Array(1);
  await kernels.accumulate(GROUPS, sum);
  expect(sum[0]).toBe(4);
  expect(await reportOf(kernels.lockstep(GROUPS, ints(8).fill(1)))).toContain("data race on global argument 'parts'");
});

test('collectives are clean, and a copy races with a use that does not wait for it', async () => {
  const data = Int32Array.of(1, 2, 3, 4, 0, 0, 0, 0);
  await kernels.copied({ global: [4], local: [4] }, data, 1);
  expect([...data.subarray(4)]).toEqual([8, 11, 13, 14]);
  expect(await reportOf(kernels.copied({ global: [4], local: [4] }, data, 0))).toMatch(
    new RegExp(`${at('use')}: data race on local 'tile'.*written by .* at ${at('copy')}`, 's'),
  );
});

test('a sub-group barrier orders its sub-group and no other', async () => {
  const { kernels } = await sanitized(`
    kernel void swap(global int *data, int distance) {
      local int tile[8];
      int i = get_local_id(0);
      tile[i] = i;
      sub_group_barrier(CLK_LOCAL_MEM_FENCE);
      int other = tile[i ^ distance];
      barrier(CLK_LOCAL_MEM_FENCE);
      data[get_global_id(0)] = other + 10 * sub_group_reduce_add(1);
    }`);
  const [range, data] = [{ global: [16], local: [8] }, ints(16)];
  await kernels.swap(range, data, 1);
  expect([...data.subarray(8)]).toEqual([41, 40, 43, 42, 45, 44, 47, 46]);
  expect(await reportOf(kernels.swap(range, data, 4))).toContain("data race on local 'tile'");
});

test('neighbours that run side by side in a sub-group race as any others do', async () => {
  const { kernels } = await sanitized(`__attribute__((intel_reqd_sub_group_size(8))) kernel void test(global int *out) {
    out[get_local_id(0) / 2] = sub_group_scan_inclusive_add(1);
  }`);
  expect(await reportOf(kernels.test({ global: [8], local: [8] }, new Int32Array(4)))).toMatch(
    /data race on global argument 'out' at index 0.*\n.*work-item 1 .*\n.*work-item 0 /,
  );
});
