import { describe, expect, test } from 'vitest';
import { EVERY_WIDTH, build } from '../harness/kernels.ts';
import { groupsOf } from './groups.ts';

const SUB_GROUP_SIZE = 4;
/** Groups of one, with a short last sub-group, with sub-groups across rows, and smaller at the edges of the range. */
const RANGES = [
  { global: [64], local: [32] },
  { global: [3], local: [1] },
  { global: [50], local: [21] },
  { global: [7, 6, 2], local: [3, 5, 2] },
];

const TYPES = {
  int: [Int32Array, -(2 ** 31), 2 ** 31 - 1],
  uint: [Uint32Array, 0, 2 ** 32 - 1],
  long: [BigInt64Array, -(2n ** 63n), 2n ** 63n - 1n],
  ulong: [BigUint64Array, 0n, 2n ** 64n - 1n],
  float: [Float32Array, -Infinity, Infinity],
  double: [Float64Array, -Infinity, Infinity],
};

const chunks = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size));

/** Each result is an expression of `x`, with its value from the values of the unit and the place of the work-item. */
async function check(type, results, { unitsOf, widths = EVERY_WIDTH, variable = type, prelude = '' }) {
  const [ArrayType] = TYPES[type];
  const entries = Object.entries(results);
  const source = `#pragma OPENCL EXTENSION cl_khr_fp16 : enable
  kernel void test(global ${type} *out, global const ${type} *in) {
    size_t i = get_global_linear_id();
    ${variable} x = in[i];
    ${prelude}
    ${entries.map(([call], index) => `out[i * ${entries.length} + ${index}] = ${call};`).join('\n')}
  }`;
  const cast = type.endsWith('long') ? BigInt : Number;
  for (const width of widths) {
    const kernels = await build(source, { width, buildOptions: '-cl-std=CL3.0' });
    for (const [index, range] of RANGES.entries()) {
      const count = range.global.reduce((product, size) => product * size);
      const input = ArrayType.from({ length: count }, (_, i) => cast(((i * 37) % 23) - (type[0] === 'u' ? 0 : 9)));
      const [actual, expected] = [0, 1].map(() => new ArrayType(count * entries.length));
      // A launch that can be aborted runs on the workers.
      await kernels.test({ ...range, signal: index % 2 ? undefined : new AbortController().signal }, actual, input);
      for (const group of groupsOf(range)) {
        unitsOf(group).forEach((unit, number) => {
          const values = unit.map((i) => input[i]);
          const context = { number, group, enqueued: range.local.reduce((product, size) => product * size) };
          unit.forEach((i, me) =>
            entries.forEach(([, model], k) => (expected[i * entries.length + k] = cast(model(values, me, context)))),
          );
        });
      }
      expect(actual, JSON.stringify({ width, ...range })).toEqual(expected);
    }
  }
}

function arithmetic(scope, type) {
  const [, least, greatest] = TYPES[type];
  const operations = {
    add: [(a, b) => a + b, typeof least === 'bigint' ? 0n : 0],
    min: [(a, b) => (a < b ? a : b), greatest],
    max: [(a, b) => (a > b ? a : b), least],
  };
  const results = {};
  for (const [name, [combine, identity]] of Object.entries(operations)) {
    results[`${scope}_reduce_${name}(x)`] = (values) => values.reduce(combine);
    results[`${scope}_scan_inclusive_${name}(x)`] = (values, me) => values.slice(0, me + 1).reduce(combine);
    results[`${scope}_scan_exclusive_${name}(x)`] = (values, me) => values.slice(0, me).reduce(combine, identity);
  }
  results[`${scope}_broadcast(x, 0)`] = (values) => values[0];
  results[`!!${scope}_any(x > 11)`] = (values) => values.some((value) => value > 11);
  results[`!!${scope}_all(x != 3)`] = (values) => values.every((value) => Number(value) !== 3);
  return results;
}

const wholeGroup = (group) => [group];
const subGroups = (group) => chunks(group, SUB_GROUP_SIZE);

describe.each([
  ['work_group', wholeGroup],
  ['sub_group', subGroups],
])('%s', (scope, unitsOf) => {
  test.each(Object.keys(TYPES))('reductions, scans and votes of %s', (type) =>
    check(type, arithmetic(scope, type), { unitsOf, widths: type === 'int' ? EVERY_WIDTH : [undefined] }),
  );
  test('reductions, scans and votes of half', () =>
    check('float', arithmetic(scope, 'float'), { unitsOf, variable: 'half', widths: [undefined] }));
});

test('a work-group broadcasts from a place in three dimensions', () =>
  check(
    'int',
    {
      'work_group_broadcast(x, get_local_size(0) - 1, get_local_size(1) - 1, get_local_size(2) - 1)': (values) =>
        values.at(-1),
    },
    { unitsOf: wholeGroup },
  ));

test('sub-groups are consecutive linear ids, and only the last is smaller', () =>
  check(
    'int',
    {
      'get_sub_group_size()': (values) => values.length,
      'get_max_sub_group_size()': () => SUB_GROUP_SIZE,
      'get_sub_group_local_id()': (_, me) => me,
      'get_sub_group_id()': (_, me, { number }) => number,
      'get_num_sub_groups()': (_, me, { group }) => Math.ceil(group.length / SUB_GROUP_SIZE),
      'get_enqueued_num_sub_groups()': (_, me, { enqueued }) => Math.ceil(enqueued / SUB_GROUP_SIZE),
    },
    { unitsOf: subGroups },
  ));

test('shuffles take an index for each work-item', () =>
  check(
    'int',
    {
      'sub_group_shuffle(x, (me + 1) % size)': (values, me) => values[(me + 1) % values.length],
      'sub_group_shuffle((char)x, size - 1 - me)': (values, me) => values.at(-1 - me),
      'size == 4 ? sub_group_shuffle_xor(x, x & 3) : 0': (values, me) =>
        values.length === 4 ? values[me ^ (values[me] & 3)] : 0,
    },
    { unitsOf: subGroups, prelude: 'uint me = get_sub_group_local_id(), size = get_sub_group_size();' },
  ));

test('sub-groups go their own ways, and meet at their own barriers', () =>
  check(
    'int',
    { x: (values, me, { number }) => values[(me + number) % values.length] },
    {
      unitsOf: subGroups,
      prelude: `local int cells[32];
        local int *ours = cells + 4 * get_sub_group_id();
        for (uint turn = 0; turn < get_sub_group_id(); turn++) {
          ours[get_sub_group_local_id()] = x;
          sub_group_barrier(CLK_LOCAL_MEM_FENCE);
          x = ours[(get_sub_group_local_id() + 1) % get_sub_group_size()];
          sub_group_barrier(CLK_LOCAL_MEM_FENCE, memory_scope_sub_group);
        }`,
    },
  ));
