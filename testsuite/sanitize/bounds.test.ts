import { describe, expect, test } from 'vitest';
import { reportOf, sanitized } from './harness.ts';

const SOURCE = `
kernel void copy(global float *out, global const float *in, int shift) {
  int i = get_global_id(0);
  float x = in[i + shift]; // read
  out[i] = x; // write
}
kernel void plane(global int4 *out) { out[get_global_id(1) * 4 + get_global_id(0)].w = 1; } // plane
kernel void hop(global int *a, global int *b) { a[b - a] = 1; } // hop
kernel void unused(global int *a) { int x = a[9]; } // unused
kernel void tile(global int *out, local short *given, int i, int j) {
  local int declared[2][4];
  declared[1][i] = 1; // declared
  given[j] = 2; // given
}
constant int primes[] = { 2, 3, 5 };
global long total[2];
kernel void tables(global int *out, constant int *weights, int i, int j, int k) {
  out[0] = primes[i]; // primes
  out[1] = weights[j]; // weights
  total[k] = 1; // total
}
__attribute__((noinline)) int *beyond(int *p, int n) { return p + n; }
__attribute__((noinline)) int get(int *p) { return *p; } // get
kernel void own(global int *out, int pick, int n) {
  int small[2] = { 1, 2 }, large[8] = { 3, 4, 5, 6 };
  out[0] = get(beyond(pick ? small : large, n));
}
kernel void walk(global char *text, global int *length) {
  global char *p = text;
  while (*p) p++; // walk
  *length = p - text;
}
typedef struct { global int *data; int *scratch; } View;
__attribute__((noinline)) void put(View *view, int i, int j) {
  view->data[i] = 1; // stored
  view->scratch[j] = 1; // scratch
}
kernel void stored(global int *a, int i, int j) {
  int scratch[3];
  View view = { a, scratch }, twin = view;
  put(&twin, i, j);
}
typedef struct { int taps[3]; } Filter;
kernel void by_value(global int *out, Filter filter, int i) { *out = filter.taps[i]; } // taps
kernel void optional(global int *out, global int *maybe, int i) { *out = maybe[i]; } // maybe
kernel void made_null(global int *out, int pick) { *(pick ? out : 0) = 1; } // null
kernel void cast_away(global const int *in) { ((global int *)in)[1] = 1; } // cast
kernel void builtins(global float *a, global int *counts, int which) {
  local float tile[4];
  if (which == 0) a[0] = vload4(1, a).x; // vload
  if (which == 1) vstore_half(1.0f, 12, (global half *)a); // vstore
  if (which == 2) atomic_inc(counts + 2); // atomic
  if (which == 3) a[0] = fract(1.5f, a + 6); // fract
  if (which == 4) { event_t e = async_work_group_copy(tile, a, 5, 0); wait_group_events(1, &e); } // async
}`;

const ONE = { global: [1] };
const ints = (length) => new Int32Array(length);

describe.each(['', '-cl-opt-disable'])('with options "%s"', async (options) => {
  const { kernels, at } = await sanitized(SOURCE, { buildOptions: `-cl-std=CL3.0 ${options}` });
  const expectReport = async (launch, mark, text) => expect(await reportOf(launch)).toContain(`${at(mark)}: ${text}`);

  test('a report gives the kernel, line, work-item, argument, index and size', async () => {
    const launch = kernels.copy({ global: [12], local: [4] }, new Float32Array(10), new Float32Array(12), 0);
    expect(await reportOf(launch)).toBe(
      `CL_OUT_OF_RESOURCES: the kernel copy failed: ${at('write')}: out-of-bounds write of 4 bytes ` +
        `to global argument 'out' at index 10 (its size is 10, or 40 bytes)\n` +
        `  by work-item 10 (local id 2 in group 2) at ${at('write')}`,
    );
  });

  test('ids have all dimensions and the offset, also in a smaller last group', async () => {
    const launch = kernels.plane({ global: [3, 3], local: [2, 2], offset: [1, 1] }, ints(4 * 15));
    const report = await reportOf(launch);
    expect(report).toContain("'out' at index 15 (its size is 15, or 240 bytes)");
    expect(report).toContain('work-item (3, 3) (local id (0, 0) in group (1, 1))');
  });

  test('a buffer that ends within an element is said to', async () => {
    expect(await reportOf(kernels.plane({ global: [2, 1] }, ints(7)))).toContain(
      "'out' at index 1 (its size is 28 bytes, which is no multiple of an element's 16)",
    );
  });

  test('a negative index is reported, and the program then still runs', async () => {
    const [out, input] = [new Float32Array(2), Float32Array.of(1, 2, 3)];
    const text = "out-of-bounds read of 4 bytes from global argument 'in' at index -1 ";
    await expectReport(kernels.copy({ global: [2] }, out, input, -1), 'read', text);
    await kernels.copy({ global: [2] }, out, input, 1);
    expect([...out]).toEqual([2, 3]);
  });

  test('an index beyond all memory is reported like any other', async () => {
    const launch = kernels.copy(ONE, new Float32Array(1), new Float32Array(1), 500_000_000);
    await expectReport(launch, 'read', "out-of-bounds read of 4 bytes from global argument 'in' at index 500000000 ");
  });

  test('an index that lands in another buffer is reported', () =>
    expectReport(kernels.hop(ONE, ints(4), ints(4)), 'hop', "out-of-bounds write of 4 bytes to global argument 'a'"));

  test('a read whose value is unused is reported', () =>
    expectReport(kernels.unused(ONE, ints(9)), 'unused', 'out-of-bounds read'));

  test('local arrays and arguments have their exact sizes', async () => {
    const run = (i, j) => kernels.tile(ONE, ints(1), { localSize: 6 }, i, j);
    await run(3, 2);
    await expectReport(
      run(4, 0),
      'declared',
      "out-of-bounds write of 4 bytes to local 'declared' at index 8 (its size is 8,",
    );
    await expectReport(
      run(0, 3),
      'given',
      "out-of-bounds write of 2 bytes to local argument 'given' at index 3 (its size is 3,",
    );
  });

  test('constant memory and program-scope variables are checked', async () => {
    const run = (...indices) => kernels.tables(ONE, ints(2), ints(5), ...indices);
    await run(2, 4, 1);
    await expectReport(run(3, 0, 0), 'primes', "out-of-bounds read of 4 bytes from constant 'primes' at index 3 ");
    await expectReport(
      run(0, 5, 0),
      'weights',
      "out-of-bounds read of 4 bytes from constant argument 'weights' at index 5 ",
    );
    await expectReport(run(0, 0, 2), 'total', "out-of-bounds write of 8 bytes to global 'total' at index 2 ");
  });

  test('a pointer keeps its array through choices, arguments and results', async () => {
    const out = ints(1);
    await kernels.own(ONE, out, 0, 2);
    expect(out[0]).toBe(5);
    await expectReport(
      kernels.own(ONE, out, 1, 2),
      'get',
      "out-of-bounds read of 4 bytes from private 'small' at index 2 ",
    );
  });

  test('a pointer keeps its buffer round a loop', () =>
    expectReport(
      kernels.walk(ONE, Int8Array.of(1, 2, 3), ints(1)),
      'walk',
      "out-of-bounds read of 1 byte from global argument 'text' at index 3 ",
    ));

  test('a pointer keeps its object in a struct that is copied', async () => {
    await kernels.stored(ONE, ints(4), 3, 2);
    await expectReport(
      kernels.stored(ONE, ints(4), 4, 0),
      'stored',
      "out-of-bounds write of 4 bytes to global argument 'a' at index 4 ",
    );
    await expectReport(
      kernels.stored(ONE, ints(4), 0, 3),
      'scratch',
      "out-of-bounds write of 4 bytes to private 'scratch' at index 3 ",
    );
  });

  test('a struct argument is checked', async () => {
    const run = (i) => kernels.by_value(ONE, ints(1), { taps: [1, 2, 3] }, i);
    await run(2);
    await expectReport(run(3), 'taps', "out-of-bounds read of 4 bytes from argument 'filter'");
  });

  test('null pointers are reported', async () => {
    const text = "null pointer read of 4 bytes at byte offset 400000 through global argument 'maybe'";
    await expectReport(kernels.optional(ONE, ints(1), null, 100_000), 'maybe', text);
    await expectReport(kernels.made_null(ONE, ints(1), 0), 'null', 'null pointer write of 4 bytes');
  });

  test('an array that load() does not copy back is read-only', () =>
    expectReport(
      kernels.cast_away(ONE, ints(2)),
      'cast',
      "forbidden write of 4 bytes to read-only global argument 'in' at index 1 ",
    ));

  test.each([
    [0, 'vload', "read of 16 bytes from global argument 'a' at index 4 "],
    [1, 'vstore', "write of 2 bytes to global argument 'a' at index 6 "],
    [2, 'atomic', "write of 4 bytes to global argument 'counts' at index 2 "],
    [3, 'fract', "write of 4 bytes to global argument 'a' at index 6 "],
    [4, 'async', "write of 4 bytes to local 'tile' at index 4 "],
  ])('a built-in is checked at the line of its call: %i, %s', (which, mark, text) =>
    expectReport(kernels.builtins(ONE, new Float32Array(6), ints(2), which), mark, `out-of-bounds ${text}`),
  );
});
