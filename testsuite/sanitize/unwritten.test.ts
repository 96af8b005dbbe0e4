import { beforeAll, expect, test } from 'vitest';
import { reportOf, sanitized } from './harness.ts';

const SOURCE = `
typedef struct { char tag; int value, spare; } Item;
#define KERNEL(name) kernel void name(global int *out, int n)
int fetch(int *p, int i) { return p[i]; } // fetch
int twice(int x) { return 2 * x; }
Item make(int value) { Item item; item.value = value; return item; }
int spare_of(Item item) { return item.spare; } // spare

KERNEL(array) {
  int a[4];
  a[0] = a[1] = 1;
  int x = twice(fetch(a, n)) + 1; // call
  out[0] = x; // array use
}
KERNEL(scalar) { int x; if (n == 0) x = 1; out[0] = x; } // scalar
KERNEL(trips) { for (int i = 0; i <= n; i++) { int x; if (i == 0) x = 1; if (x) out[0]++; } } // trips
KERNEL(lanes) { int4 v; v.xy = 1; int4 w = abs(v * 2) > 0; out[0] = n ? w.z : w.y; } // lanes
KERNEL(index) { int at[2]; at[0] = 0; out[at[n]] = 1; } // index
KERNEL(copied) { Item first = make(1), second = first; out[0] = n ? spare_of(second) : second.value; }
KERNEL(whole) { Item items[2]; items[0] = make(1); *(global Item *)out = items[n]; } // whole
KERNEL(summed) {
  local int sums[2];
  if (get_local_id(0) == 0) sums[0] = 0;
  barrier(CLK_LOCAL_MEM_FENCE);
  if (get_local_id(0) == 1) sums[n] += 1; // summed
  barrier(CLK_LOCAL_MEM_FENCE);
  out[get_global_id(0)] = sums[n];
}
KERNEL(counted) {
  local int count;
  if (get_group_id(0) >= n) count = 0;
  barrier(CLK_LOCAL_MEM_FENCE);
  atomic_inc(&count); // counted
}
kernel void given(global int *out, local short *tile) { tile[0] = 1; if (get_global_id(0) == 2) out[0] = tile[1]; } // given

KERNEL(dropped) {
  local int tile[4];
  int i = get_local_id(0), mine, sent;
  tile[i] = i;
  if (i == 0) mine = sent = 5;
  barrier(CLK_LOCAL_MEM_FENCE);
  int next = twice(tile[i + 1]), inside = i + 1 < get_local_size(0);
  int sum = (inside ? next : 0) + (inside & (next > 0)) + select(0, next, inside) + work_group_broadcast(sent, 0);
  out[get_global_id(0)] = i == 0 ? sum + mine : sum;
}
KERNEL(partial) {
  Item padded;
  int4 three;
  union { char byte; int word; } either;
  padded.tag = padded.value = padded.spare = either.byte = 1;
  three.xyz = either.word & 0xff;
  for (int i = 0; i < sizeof(Item); i++) ((global char *)out)[i] = ((char *)&padded)[i];
  *(global Item *)out = make(n);
  vstore4(three, 0, out);
}
KERNEL(side_by_side) {
  local char bytes[4];
  bytes[get_local_id(0)] = sub_group_reduce_add(1);
  barrier(CLK_LOCAL_MEM_FENCE);
  out[get_global_id(0)] = bytes[3 - get_local_id(0)];
}`;

let kernels, at;
beforeAll(async () => ({ kernels, at } = await sanitized(SOURCE)));
const ONE = { global: [1] };
const PAIRS = { global: [4], local: [2] };

test('a report names the read, its calls and the use', async () => {
  expect(await reportOf(kernels.array(ONE, new Int32Array(1), 2))).toContain(
    `${at('fetch')}: uninitialized read of 4 bytes from private 'a' at index 2 (its size is 4, or 16 bytes), which nothing has written
  by work-item 0 (local id 0 in group 0) at ${at('fetch')}
    in fetch, called at ${at('call')}
  its value is used by work-item 0 (local id 0 in group 0) at ${at('array use')}`,
  );
});

test.each([
  ['scalar', ONE, 'scalar', "4 bytes from private 'x'"],
  ['trips', ONE, 'trips', "4 bytes from private 'x'"],
  ['lanes', ONE, 'lanes', "4 bytes from private 'v'"],
  ['index', ONE, 'index', "4 bytes from private 'at' at index 1"],
  ['copied', ONE, 'spare', '4 bytes from private'],
  ['whole', ONE, 'whole', "12 bytes from private 'items' at index 1"],
  ['summed', PAIRS, 'summed', "4 bytes from local 'sums' at index 1"],
  ['counted', PAIRS, 'counted', "4 bytes from local 'count'"],
])('%s is reported only where it reads what nothing wrote', async (name, range, mark, what) => {
  const run = (n) => reportOf(kernels[name](range, new Int32Array(4), n));
  expect(await run(1)).toContain(`${at(mark)}: uninitialized read of ${what}`);
  expect(await run(0)).toBe('clean');
});

test('a local argument is unwritten for each group', async () => {
  expect(await reportOf(kernels.given(PAIRS, new Int32Array(1), { localSize: 4 }))).toContain(
    `${at('given')}: uninitialized read of 2 bytes from local argument 'tile' at index 1`,
  );
});

test.each([
  ['dropped', PAIRS, [15, 5, 15, 5]],
  ['partial', ONE, [1, 1, 1, expect.any(Number)]],
  ['side_by_side', { global: [4], local: [4] }, [4, 4, 4, 4]],
])('%s is clean', async (name, range, expected) => {
  const out = new Int32Array(4);
  expect(await reportOf(kernels[name](range, out, 1))).toBe('clean');
  expect([...out]).toEqual(expected);
});
