import { expect, test } from 'vitest';
import { buildWithAll } from './dialect.ts';
import { combinations } from './lanewise.ts';

interface Range {
  global: number[];
  local: number[];
  offset: number[];
}

/** What each query gives for the work-item at `place`, counted from the offset, in a dimension of the range. */
const QUERIES: Record<string, (axis: { place: number; global: number; local: number; offset: number }) => number> = {
  get_global_id: ({ place, offset }) => place + offset,
  get_local_id: ({ place, local }) => place % local,
  get_group_id: ({ place, local }) => Math.floor(place / local),
  get_global_offset: ({ offset }) => offset,
  get_global_size: ({ global }) => global,
  get_local_size: ({ place, global, local }) => Math.min(local, global - (place - (place % local))),
  get_enqueued_local_size: ({ local }) => local,
  get_num_groups: ({ global, local }) => Math.ceil(global / local),
};

const DIMENSIONS = [0, 1, 2, 3];
const ANSWERS = [
  ...Object.keys(QUERIES).flatMap((query) => DIMENSIONS.map((dimension) => `${query}(${dimension} + zero)`)),
  'get_work_dim()',
  'get_local_linear_id()',
];

const source = (zero: string) => `kernel void ask(global uint *out, uint argument) {
  const uint zero = ${zero};
  out += get_global_linear_id() * ${ANSWERS.length};
  ${ANSWERS.map((answer) => `*out++ = ${answer};`).join('\n')}
}`;

function expected(range: Range): number[] {
  const sizes = DIMENSIONS.map((d) => range.global[d] ?? 1);
  return combinations(sizes.toReversed().map((size) => [...Array(size).keys()])).flatMap((places) => {
    const axes = places.toReversed().map((place, d) => ({
      place,
      global: sizes[d],
      local: range.local[d] ?? 1,
      offset: range.offset[d] ?? 0,
    }));
    const localLinear = axes.reduceRight(
      (id, axis) => id * QUERIES.get_local_size(axis) + QUERIES.get_local_id(axis),
      0,
    );
    return [...Object.values(QUERIES).flatMap((query) => axes.map(query)), range.global.length, localLinear];
  });
}

const RANGES: Range[] = [
  { global: [30], local: [10], offset: [7] },
  { global: [21, 5], local: [8, 2], offset: [0, 100] },
  { global: [6, 4, 6], local: [3, 2, 2], offset: [1, 2, 3] },
];

test.each([
  { dimension: 'constant', zero: '0', width: 1 },
  { dimension: 'constant', zero: '0', width: 8 },
  { dimension: 'variable', zero: 'argument', width: 4 },
] as const)(
  'work-item functions describe the range for a $dimension dimension, at width $width',
  async ({ zero, width }) => {
    const kernels = await buildWithAll(source(zero), width);
    for (const range of RANGES) {
      const answers = Uint32Array.from(expected(range));
      const out = new Uint32Array(answers.length);
      await kernels.ask(range, out, 0);
      expect(out).toEqual(answers);
    }
  },
);
