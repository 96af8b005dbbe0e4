import { describe, expect, test } from 'vitest';
import { buildWithAll } from './dialect.ts';
import { combinations } from './lanewise.ts';
import { edgesOf, fromBytes, toBytes, wrap } from './numbers.ts';

const TYPES = ['int', 'uint', 'long', 'ulong'] as const;

type Update = (old: bigint, x: bigint) => bigint;

const KEYS: Record<string, Update> = {
  add: (old, x) => old + x,
  sub: (old, x) => old - x,
  and: (old, x) => old & x,
  or: (old, x) => old | x,
  xor: (old, x) => old ^ x,
  min: (old, x) => (x < old ? x : old),
  max: (old, x) => (x > old ? x : old),
};

/** Expressions that give the old value, on a plain pointer `p` or an atomic one `a`, with what they leave behind. */
function updates(prefix: string): [string, Update][] {
  const swapIfOne: Update = (old, x) => (old === 1n ? x : old);
  const relaxed = 'memory_order_relaxed';
  return [
    ...Object.entries(KEYS).flatMap(([key, update], index): [string, Update][] => [
      [`${prefix}_${key}(p, x)`, update],
      [`atomic_fetch_${key}${index % 2 ? '(a, x)' : `_explicit(a, x, ${relaxed}, memory_scope_device)`}`, update],
    ]),
    [`${prefix}_inc(p)`, (old) => old + 1n],
    [`${prefix}_dec(p)`, (old) => old - 1n],
    [`${prefix}_xchg(p, x)`, (_, x) => x],
    [`${prefix}_cmpxchg(p, 1, x)`, swapIfOne],
    ['atomic_exchange(a, x)', (_, x) => x],
    ['atomic_load_explicit(a, memory_order_acquire)', (old) => old],
    ['(seen = *p, atomic_store(a, x), seen)', (_, x) => x],
    ['(seen = *p, atomic_init(a, x), seen)', (_, x) => x],
    ['(atomic_compare_exchange_strong(a, &seen, x) ? 1 : seen)', swapIfOne],
    [`(atomic_compare_exchange_strong_explicit(a, &seen, x, ${relaxed}, ${relaxed}), seen)`, swapIfOne],
  ];
}

describe.each([1, 8] as const)('at width %i', (width) => {
  test.each(TYPES)('each atomic function on %s gives the old value and leaves the new one', async (type) => {
    const cases = updates(type.includes('long') ? 'atom' : 'atomic');
    const pairs = combinations([edgesOf(type), edgesOf(type)]).map((pair) => pair.map(BigInt));
    const kernel = (space: string) => `kernel void in_${space}(global uchar *bytes, global const uchar *in) {
      local ${type} cells[${pairs.length}];
      size_t i = get_global_id(0);
      global ${type} *out = (global ${type} *)bytes + i * ${2 * cases.length};
      ${type}2 pair = ((global const ${type}2 *)in)[i];
      ${cases
        .map(
          ([expression]) => `{
        ${space} ${type} *p = ${space === 'local' ? 'cells + i' : 'out + 1'};
        ${space} atomic_${type} *a = (${space} atomic_${type} *)p;
        ${type} x = pair.y, seen = 1;
        *p = pair.x;
        out[0] = ${expression};
        out[1] = *p;
        out += 2;
      }`,
        )
        .join('')}
    }`;
    const kernels = await buildWithAll(kernel('global') + kernel('local'), width);
    const expected = pairs.flatMap(([old, x]) => cases.flatMap(([, update]) => [old, wrap(type, update(old, x))]));
    for (const name of ['in_global', 'in_local']) {
      const out = toBytes(type, expected).fill(0);
      await kernels[name]({ global: [pairs.length], local: [pairs.length] }, out, toBytes(type, pairs.flat()));
      const wrong = fromBytes(type, out).findIndex((value, index) => value !== expected[index]);
      expect(wrong < 0 ? undefined : cases[(wrong >> 1) % cases.length][0], name).toBeUndefined();
    }
  });

  test('no update is lost when all work-items contend for one object', async () => {
    const kernels = await buildWithAll(
      `kernel void contend(global uint *tickets, global uint *counts, global ulong *wide, global float *sum) {
        local atomic_uint in_group;
        if (get_local_id(0) == 0) atomic_init(&in_group, 0);
        work_group_barrier(CLK_LOCAL_MEM_FENCE);
        tickets[atomic_inc(counts)] = get_global_id(0);
        atomic_fetch_add_explicit(&in_group, 1, memory_order_relaxed, memory_scope_work_group);
        atomic_max(counts + 1, get_global_id(0));
        atom_add(wide, 0x100000001ul);
        if (!atomic_flag_test_and_set((global atomic_flag *)counts + 2)) atomic_inc(counts + 3);
        global atomic_float *total = (global atomic_float *)sum;
        float seen = atomic_load(total);
        while (!atomic_compare_exchange_weak(total, &seen, seen + 0.5f)) {}
        atomic_work_item_fence(CLK_GLOBAL_MEM_FENCE, memory_order_seq_cst, memory_scope_device);
        work_group_barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE, memory_scope_device);
        if (get_local_id(0) == 0) atomic_add(counts + 4, atomic_load(&in_group));
      }`,
      width,
    );
    const items = 100_000;
    const [tickets, counts] = [new Uint32Array(items), new Uint32Array(5)];
    const [wide, sum] = [new BigUint64Array(1), new Float32Array(1)];
    await kernels.contend({ global: [items], local: [50] }, tickets, counts, wide, sum);
    expect(tickets.sort().every((id, index) => id === index)).toBe(true);
    const [last, highest, , flagWinners, groupTotal] = counts;
    expect([last, highest, flagWinners, groupTotal]).toEqual([items, items - 1, 1, items]);
    expect([wide[0], sum[0]]).toEqual([BigInt(items) * 0x100000001n, items / 2]);
  });

  test('floating atomics compare and move bits, and a cleared flag can be set again', async () => {
    const kernels = await buildWithAll(
      `kernel void bits(global double *d, global float *f, global int *out) {
        global atomic_double *cell = (global atomic_double *)d;
        double expected = 0.0;
        out[0] = atomic_compare_exchange_strong(cell, &expected, 9.0);
        d[1] = expected;
        d[2] = atomic_exchange(cell, (double)NAN);
        expected = atomic_load(cell);
        out[1] = atomic_compare_exchange_strong(cell, &expected, 2.5);
        f[1] = atomic_xchg(f, 0.25f);
        global atomic_flag *flag = (global atomic_flag *)out + 4;
        out[2] = atomic_flag_test_and_set(flag);
        atomic_flag_clear_explicit(flag, memory_order_release);
        out[3] = atomic_flag_test_and_set(flag);
      }`,
      width,
    );
    const [doubles, floats, out] = [Float64Array.of(-0, 1, 1), Float32Array.of(1.5, 0), Int32Array.of(7, 7, 7, 7, 1)];
    await kernels.bits({ global: [1] }, doubles, floats, out);
    expect([[...doubles], [...floats], [...out.slice(0, 4)]]).toEqual([
      [2.5, -0, -0],
      [0.25, 1.5],
      [0, 1, 1, 0],
    ]);
  });
});
