// Warp-synchronous code gives a GPU's answers with -cl-sub-group-size, and gets a warning without it.
import { describe, expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { build, listing } from '../harness/kernels.ts';

const GROUP = 128;
const INPUT = Int32Array.from({ length: 2 * GROUP }, (_, index) => (Math.imul(index + 1, 0x9e37_79b1) >>> 9) % 100);
const sum = (values) => values.reduce((total, value) => total + value, 0);

const sourceOf = (body, size = 32) => `#define WARP ${size}
  #define FENCE mem_fence(CLK_LOCAL_MEM_FENCE)
  __attribute__((noinline)) void fold(volatile local int *cells, int l, int by) { if (l % WARP < by) cells[l] += cells[l + by]; }
  kernel void test(global int *out, global const int *in) {
    local int plain[4 * ${GROUP}];
    volatile local int *cells = plain + ${GROUP};
    int l = get_local_id(1) * get_local_size(0) + get_local_id(0), lane = l % WARP, i = get_group_id(1) * ${GROUP} + l;
    int x = in[i];
    plain[l] = 0;
    cells[l] = x;
    barrier(CLK_LOCAL_MEM_FENCE);
    ${body}
    out[i] = x;
  }`;

const scanned = (warp, lane) => sum(warp.slice(0, lane + 1));

/** Each has the `x` of a work-item from those of its warp. */
const VOLATILE = {
  'a sum in a loop': [
    'for (int by = WARP / 2; by > 0; by /= 2) if (lane < by) cells[l] += cells[l + by]; x = cells[l - lane];',
    sum,
  ],
  'a sum in a helper': ['for (int by = WARP / 2; by > 0; by /= 2) fold(cells, l, by); x = cells[l - lane];', sum],
  'a scan': ['for (int by = 1; by < WARP; by *= 2) cells[l] += lane >= by ? cells[l - by] : 0; x = cells[l];', scanned],
  'a swap': ['cells[l] = x + 1; x = cells[l ^ (WARP - 1)];', (warp, lane) => warp.at(-1 - lane) + 1],
  'a broadcast from one': ['if (lane == WARP - 1) cells[l - lane] = x; x = cells[l - lane];', (warp) => warp.at(-1)],
  'a histogram with tags': [
    `volatile local int *bins = plain + l - lane;
    for (int round = 0; round < 2; round++) {
      int mine;
      do bins[x % 3] = mine = (bins[x % 3] & 255) + 1 | lane << 8; while (bins[x % 3] != mine);
    }
    x = bins[x % 3] & 255;`,
    (warp, lane) => 2 * warp.filter((value) => value % 3 === warp[lane] % 3).length,
  ],
};

const OTHERS = {
  'a scan of plain memory with fences': [
    `plain[l] = x; FENCE;
    for (int by = 1; by < WARP; by *= 2) { x += lane >= by ? plain[l - by] : 0; FENCE; plain[l] = x; FENCE; }`,
    scanned,
  ],
  'a winner in plain memory': [
    'plain[l - lane] = lane; FENCE; int won = plain[l - lane] == lane; FENCE; atomic_add(plain + l - lane + 1, won); x = plain[l - lane + 1];',
    () => 1,
  ],
  'a lock, and then a swap': [
    `volatile local int *lock = plain + l - lane;
    while (atomic_cmpxchg(lock, 0, 1)); lock[1] += x; atomic_xchg(lock, 0);
    cells[l] = 1000; x = cells[l ^ 1] + lock[1];`,
    (warp) => 1000 + sum(warp),
  ],
};

describe.each([
  [8, { sanitize: true }, /histogram|lock/],
  [32, {}, /./],
])('in sub-groups of %i, with %j', (size, settings, chosen) => {
  test.each(Object.entries({ ...VOLATILE, ...OTHERS }).filter(([name]) => chosen.test(name)))(
    '%s',
    async (_, [body, model]) => {
      const kernels = await build(sourceOf(body, size), {
        buildOptions: `-cl-sub-group-size=${size} -Werror`,
        ...settings,
      });
      const expected = INPUT.map((_, i) => model([...INPUT.subarray(i - (i % size), i - (i % size) + size)], i % size));
      for (const row of [GROUP, 4]) {
        const [out, local] = [new Int32Array(INPUT.length), [row, GROUP / row]];
        await kernels.test({ global: [row, 2 * local[1]], local, signal: AbortSignal.timeout(20_000) }, out, INPUT);
        expect(out, `in rows of ${row}`).toEqual(expected);
      }
    },
  );
});

test('lock step leaves free the regions that could not tell', () => {
  const reportOf = (source) => listing('report', source, { buildOptions: '-cl-sub-group-size=64' });
  const plain = sourceOf(`x = plain[${GROUP} + l];`).replace('volatile local int *cells = ', 'local int *cells = ');
  expect(reportOf(plain)).not.toContain('64 work-items');
  expect(reportOf(sourceOf(VOLATILE['a swap'][0]))).toContain('64 work-items');
});

describe('without the option', () => {
  const warningsOf = (body, buildOptions = '-Werror') => compile(sourceOf(body), { buildOptions, width: 1 }).warnings;

  test.each([
    ...Object.entries(VOLATILE).map(([name, [body]]) => [name, body]),
    ['an unrolled sum', 'if (l < 32) { cells[l] += cells[l + 32]; cells[l] += cells[l + 16]; }'],
    ['a sum with shrinking tests', 'if (l < 16) cells[l] += cells[l + 16]; if (l < 8) cells[l] += cells[l + 8];'],
    ['a sum of unknown depth', 'for (int by = in[0]; by > 0; by >>= 1) cells[l] += cells[l + by];'],
    ['a flag from the first', 'if (l == 0) cells[0] = 1; x = cells[0];'],
  ])('%s gets a warning that names it, which -Werror lets pass', (_, body) => {
    expect(warningsOf(body)).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('-cl-sub-group-size=32') },
    ]);
  });

  test.each([
    [
      'a tree with barriers',
      'for (int by = 64; by > 0; by /= 2) { if (l < by) cells[l] += cells[l + by]; barrier(CLK_LOCAL_MEM_FENCE); }',
    ],
    ['its own cell', 'for (int k = 0; k < in[0]; k++) cells[l] += k; x = cells[l];'],
    ['its own pair', 'cells[2 * l] = x; cells[2 * l + 1] = 1; x = cells[2 * l] + cells[2 * l + 1];'],
    ['its own column', 'cells[l] = 0; cells[l + 128] = 0; cells[l + 128 * (x & 1)]++; x = cells[l + 128];'],
    ['what idle work-items left', 'if (l < 16) { cells[l] += cells[l + 32]; cells[l] += cells[l + 16]; }'],
    ['a sum by the first', 'if (l == 0) { for (int k = 1; k < in[0]; k++) cells[0] += cells[k]; x = cells[0]; }'],
    ['the first reading its own', 'cells[l] = x; if (l == 0) x = cells[0];'],
    ['a sub-group barrier', 'cells[l] = x; sub_group_barrier(CLK_LOCAL_MEM_FENCE); x = cells[l ^ 1];'],
  ])('%s gets none', (_, body) => expect(warningsOf(body, '-cl-std=CL3.0')).toEqual([]));
});
