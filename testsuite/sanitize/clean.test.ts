import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { translate } from '../../compiler/frontend.ts';
import { compile } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { linkProgram } from '../../compiler/units.ts';
import { createDeviceQueue, createPipe, load } from '../../runtime/index.ts';
import { failedAssertions, jobOf } from '../language/programs.ts';
import { reportOf, runSanitized, sanitized } from './harness.ts';

test.each(['pointers', 'structs', 'generic', 'local-memory', 'blocks'])(
  "the language's tests of %s hold, and nothing is reported",
  (name) => {
    const job = jobOf(`${name}.cl`);
    expect(failedAssertions(job, runSanitized(job))).toEqual([]);
  },
);

test('a pointer may leave its object if it is not used there, or pass through an integer', async () => {
  const { kernels } = await sanitized(`
    typedef struct { int *begin, *end; } Range;
    __attribute__((noinline)) int ends(Range *range) { return range->begin[0] + range->end[-1]; }
    kernel void k(global int *out, global int *other) {
      global int *from_one = out - 1;
      int first[4] = { 1, 0, 0, 2 }, second[4] = { 10, 0, 0, 20 }, third[4] = { 100, 0, 0, 200 };
      Range ranges[] = { { first, first + 4 }, { second, second + 4 }, { third, third + 4 } };
      for (int i = 1; i <= 3; i++) from_one[i] = ends(&ranges[i - 1]);
      *(global int *)(((uintptr_t)out & 3) + (uintptr_t)other) = 7;
    }`);
  const [out, other] = [new Int32Array(3), new Int32Array(1)];
  await kernels.k({ global: [1] }, out, other);
  expect([...out, ...other]).toEqual([3, 30, 300, 7]);
});

test('printing, pipes and children work, and are checked too', async () => {
  const source = `
    kernel void put(write_only pipe int p) { int value = get_global_id(0); write_pipe(p, &value); }
    kernel void take(read_only pipe int p, global int *out) { read_pipe(p, out + get_global_id(0)); }
    kernel void parent(global int *out, int by) {
      printf("%d\\n", out[1]);
      enqueue_kernel(get_default_queue(), CLK_ENQUEUE_FLAGS_NO_WAIT, ndrange_1D(3), ^{ out[get_global_id(0)] /= by; });
    }
    kernel void lender(int i) {
      enqueue_kernel(get_default_queue(), 0, ndrange_1D(1), ^(local void *bytes) { ((local char *)bytes)[i] = 1; }, 5u);
    }`;
  const { wasm } = compile(source, { buildOptions: '-cl-std=CL2.0', sanitize: true });
  let printed = '';
  const program = await load(wasm, { deviceQueue: createDeviceQueue(), print: (text) => (printed += text) });
  const { kernels } = program;
  const [pipe, out] = [createPipe(program, 4, 8), new Int32Array(3)];
  await kernels.put({ global: [8] }, pipe);
  await kernels.take({ global: [3] }, pipe, out);
  await kernels.parent({ global: [1] }, out, -1);
  expect([...out, printed]).toEqual([0, -1, -2, '1\n']);
  expect(await reportOf(kernels.take({ global: [4] }, pipe, out))).toContain("'out' at index 3 ");
  expect(await reportOf(kernels.parent({ global: [1] }, out, 0))).toMatch(/<source>:6:\d+: division by zero/);
  expect(await reportOf(kernels.lender({ global: [1] }, 5))).toContain('local argument at index 5 (its size is 5,');
});

// Engines take memory for each block and each value that is alive in it, which would grow with the square of the source.
test('checks add no block to a function', () => {
  const source = 'kernel void k(global int *p, int n) { int a[2]; a[n] = p[n] / n; if (a[0]) p[0] = a[1]; }';
  const blocks = (sanitize) => {
    const diagnostics = new Diagnostics();
    const module = translate(source, { fileName: 'k.cl', options: parseBuildOptions(), sanitize }, diagnostics);
    return linkProgram([module], { sanitize }, diagnostics).functions.get('k').blocks.length;
  };
  expect(blocks(true)).toBe(blocks(false));
});

test('an ordinary build holds no checker', () => {
  const source = readFileSync(new URL('../bench/kernels/core/reduce.cl', import.meta.url), 'utf8');
  const holdsChecker = (sanitize) =>
    /sanitize|data race/.test(Buffer.from(compile(source, { sanitize }).wasm).toString());
  expect([holdsChecker(false), holdsChecker(true)]).toEqual([false, true]);
});
