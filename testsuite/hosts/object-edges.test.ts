// Kernels from object files, with each array at the very start and the very end of memory, beside the same kernels in
// the runtime. Each array has just the bytes that its kernel asks for.
import { expect, test } from 'vitest';
import { generateSample } from '../fuzz/generate/index.ts';
import { jobOf } from '../fuzz/peer.ts';
import { difference } from '../fuzz/sample.ts';
import { EVERY_WIDTH } from '../harness/kernels.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { bytesOf } from '../peers/jobs.ts';
import { runAtEdges } from '../peers/object.ts';

const BYTES = { uchar: 1, ushort: 2, uint: 4 };

/**
 * By name: the type of `in`, its length for `n` work-items, and the body. `i` is the id, `j` a shuffled one, `far` is
 * 1000, `one` is 1, and `on` is true for all but some work-items in the middle.
 */
const CASES = {
  masked: ['uint', (n) => n - 2, 'if (on && i < n - 2) out[i] = in[i];'],
  masked_bytes: ['uchar', (n) => n - 2, 'if (on && i < n - 2) out[i] = in[i];'],
  masked_before: ['uint', (n) => n - 3, 'if (on && i >= 3) out[i] = in[i - 3];'],
  masked_backwards: ['uint', (n) => n - 4, 'if (on && i >= 2 && i < n - 2) out[i] = in[n - 3 - i];'],
  masked_by_argument: ['uint', (n) => n - 4, 'if (on && i >= 2 && i < n - 2) out[i] = in[(i - 2) * one];'],
  masked_in_a_loop: ['uint', (n) => n, 'for (int k = 0; k < min(j % 4, n - i); k++) out[i] += in[i + k];'],
  clamped: ['uint', (n) => n, 'out[i] = in[max(i - 1, 0)] + in[min(i + 1, n - 1)];'],
  offset: ['uint', (n) => n + 1, 'out[i - far + 1000] = in[i - far + 1000] + in[i - far + 1001];'],
  offset_in_a_gather: ['uint', (n) => n, 'out[j - far / 10 + 100] = in[j - far / 10 + 100];'],
  offset_of_a_scalar: ['uint', () => 1, 'out[i] = in[1000 - far];'],
  offset_on_one_way: ['uint', (n) => n, 'out[i] = one ? in[i - far + 1000] : in[i - far + 1];'],
  every_second: ['uint', (n) => 2 * n - 1, 'out[i] = in[2 * i];'],
  every_third_byte: ['uchar', (n) => 3 * n - 2, 'out[i] = in[3 * i];'],
  three_fields_of_four: ['uint', (n) => 4 * n - 1, 'out[i] = in[4 * i] + in[4 * i + 1] * in[4 * i + 2];'],
  two_fields_of_five: ['uint', (n) => 5 * n - 3, 'out[i] = in[5 * i] * in[5 * i + 1];'],
  ...Object.fromEntries(
    Object.keys(BYTES).flatMap((type) =>
      ['i', 'j', 'n - 1'].map((index, position) => [
        `${type}3_${position}`,
        [type, (n) => 3 * n, `${type}3 v = vload3(${index}, in); out[i] = v.x + 3 * v.y + 5 * v.z;`],
      ]),
    ),
  ),
  table: ['uint', () => 3, 'out[i] = in[j % (3 * one) & 7];'],
  table_of_bytes: ['uchar', () => 3, 'out[i] = in[(j % (3 * one) + 4 & 15) - 4];'],
  speculated: ['uint', () => 1, 'out[i] = one ? in[0] : in[5];'],
  hoisted: ['uint', () => 1, 'for (int k = 0; k < n; k++) if (k > far + i) out[k] = in[9] / in[8];'],
};

const SOURCE = Object.entries(CASES)
  .map(
    ([name, [type, , body]], position) => `
      kernel void ${name}(global uint *out, ${position % 2 ? 'constant' : 'global'} ${type} *in, int far, int one) {
        int i = get_global_id(0), n = get_global_size(0), j = (i * 7 + n - 1) % n;
        bool on = i * i * one != 100;
        ${body}
      }`,
  )
  .join('');

const launches = [37, 48].flatMap((n) =>
  Object.entries(CASES).map(([kernel, [type, lengthFor]]) => {
    const input = Uint8Array.from({ length: BYTES[type] * lengthFor(n) }, (_, index) => 37 * index + 11);
    const numbers = [1000, 1].map((value) => ({ kind: 'value', bytes: bytesOf(Int32Array.of(value)) }));
    const arrays = [new Uint8Array(4 * n), input].map((bytes) => ({ kind: 'buffer', bytes }));
    return { kernel, global: [n], args: [...arrays, ...numbers] };
  }),
);

const byName = (result) => launches.map(({ kernel, global }, index) => [`${kernel} ${global}`, result.launches[index]]);

test.each(EVERY_WIDTH)('no access leaves its array by enough to trap, at width %s', (width) => {
  const job = { source: SOURCE, file: 'edges.cl', options: '', launches };
  const expected = Object.fromEntries(byName(runOnClwasm(job, 1)));
  for (const result of runAtEdges(job, { width })) expect(Object.fromEntries(byName(result))).toEqual(expected);
});

test.each(Array.from({ length: 24 }, (_, index) => index + 1))(
  'the kernel of seed %i agrees with its module',
  (seed) => {
    const sample = generateSample(seed);
    const [job, width] = [jobOf([sample], sample.buildOptions), EVERY_WIDTH[seed % EVERY_WIDTH.length]];
    const [expected] = runOnClwasm(job, width).launches;
    for (const {
      launches: [actual],
    } of runAtEdges(job, { width })) {
      expect(actual.error ?? difference(sample, actual.memories, expected.memories)).toBeUndefined();
    }
  },
);

test('a call with more arguments than an engine takes still links', () => {
  const names = Array.from({ length: 260 }, (_, index) => `v${index}`);
  const source = `__attribute__((noinline)) uint16 sum(${names.map((name) => `uint16 ${name}`)}) { return ${names.join('+')}; }
    kernel void k(global uint16 *x) { *x = sum(${names.map((_, index) => `*x + ${index}`)}); }`;
  const input = Uint32Array.from({ length: 16 }, (_, lane) => lane);
  const launch = { kernel: 'k', global: [1], args: [{ kind: 'buffer', bytes: bytesOf(input) }] };
  const [{ launches }] = runAtEdges({ source, file: 'k.cl', options: '', launches: [launch] }, { width: 1 });
  expect(launches).toEqual([{ memories: [bytesOf(input.map((lane) => 260 * lane + 130 * 259))] }]);
});
