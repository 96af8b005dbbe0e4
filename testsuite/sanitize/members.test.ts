import { beforeAll, expect, test } from 'vitest';
import { reportOf, sanitized } from './harness.ts';

const SOURCE = `
typedef struct { int count; short taps[3], after; } Filter;
typedef struct { Filter pair[2]; int rest[8]; } Bank;
typedef struct { int length, items[1]; } List;
typedef struct { short *to; } Holder;
__attribute__((noinline)) void put(Holder *holder, int i) { holder->to[i] = 1; } // put
kernel void own(global int *out, int i) { Filter f = {0}; f.taps[i] = 1; out[0] = f.after; } // own
kernel void buffer(global Filter *filters, int i) { filters[1].taps[i] = 1; } // buffer
kernel void nested(global Bank *bank, int i) { bank->pair[i - 1].taps[0] = 1; } // nested
kernel void held(global Filter *filters, int i) { put(&(Holder){ filters->taps }, i); }

__attribute__((noinline)) uintptr_t distance_of(int *a, int *b) { return (uintptr_t)b - (uintptr_t)a; }
kernel void idioms(global int *out, int one) {
  union { int word[1]; char bytes[8]; } either = {0};
  struct { int x, y; } point = {0};
  Filter filter = {0};
  int a[2] = {0}, b[2] = {0};
  uintptr_t kept[] = { distance_of(b, a), 0 };
  ((global List *)out)->items[one] = 1;
  either.word[one] = (&point.x)[one] = 1;
  ((Filter *)((char *)filter.taps - 4))->count = 1;
  *(int *)((uintptr_t)a + distance_of(a, b)) = 2;
  *(int *)((char *)b + kept[one - 1]) = 3;
  out[0] = 10 * a[0] + b[0];
}
kernel void sum(global int *out, int i) { *(global int *)((uintptr_t)out + 4 * i) = 1; } // sum`;

let kernels, at;
beforeAll(async () => ({ kernels, at } = await sanitized(SOURCE)));
const ONE = { global: [1] };
const TAPS = "member 'taps' at index 3 (its size is 3, or 6 bytes) of";

test.each([
  ['own', 'own', `${TAPS} private 'f' at index 0`],
  ['buffer', 'buffer', `${TAPS} global argument 'filters' at index 1`],
  ['nested', 'nested', "member 'pair' at index 2 (its size is 2, or 24 bytes) of global argument 'bank'"],
  ['held', 'put', `${TAPS} global argument 'filters' at index 0`],
])('an overrun into the next member is found: %s', async (name, mark, what) => {
  const run = (i) => reportOf(kernels[name](ONE, new Int32Array(42), i));
  expect(await run(3)).toContain(`${at(mark)}: out-of-bounds write of 2 bytes to ${what}`);
  expect(await run(2)).toBe('clean');
});

test('the idioms that leave a member or an object on purpose are clean', async () => {
  const out = new Int32Array(3);
  await kernels.idioms(ONE, out, 1);
  expect([...out]).toEqual([32, 0, 1]);
});

test('an integer sum is still held to its object', async () => {
  expect(await reportOf(kernels.sum(ONE, new Int32Array(2), 2))).toContain(`${at('sum')}: out-of-bounds write`);
});
