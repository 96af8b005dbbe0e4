import { describe, expect, test } from 'vitest';
import { evaluate } from '../../compiler/ir/evaluate.ts';
import { newInstruction } from '../../compiler/ir/nodes.ts';
import { BINARY_OPS, COMPARE_OPS, CONVERT_OPS } from '../../compiler/ir/opcodes.ts';
import { I1, typeOf } from '../../compiler/ir/types.ts';
import { Builds } from '../fuzz/builds.ts';
import { laneFunction, lanesOf } from './interpreter/lanes.ts';
import { INTERLEAVED, IN_ORDER, launch } from './interpreter/launch.ts';
import { Random } from './random.ts';

const integer = ['i8', 'i16', 'i32', 'i64'].map((element) => typeOf(element));
const TYPES = { integer, word: [typeOf('i32')], bits: [I1, ...integer], float: [typeOf('f32'), typeOf('f64')] };
const FITS = { trunc: (from, to) => to < from, zext: (from, to) => to > from, sext: (from, to) => to > from };

test('arithmetic on lanes is what `evaluate` defines', () => {
  const cases = [
    ...Object.entries(BINARY_OPS).flatMap(([op, { on }]) => TYPES[on].map((type) => ['binary', op, type, type])),
    ...Object.entries(COMPARE_OPS).flatMap(([op, { on }]) => TYPES[on].map((type) => ['compare', op, type, I1])),
    ...Object.entries(CONVERT_OPS).flatMap(([op, { from, to }]) =>
      TYPES[from].flatMap((one) =>
        TYPES[to].filter(({ bits }) => FITS[op]?.(one.bits, bits) ?? true).map((other) => ['convert', op, one, other]),
      ),
    ),
  ];
  const random = new Random(1);
  for (const [kind, op, from, to] of cases) {
    const operandsOf = () => Array.from({ length: kind === 'convert' ? 1 : 2 }, () => random.varied(from));
    const compute = laneFunction(newInstruction({ kind, op }, to, operandsOf(), undefined));
    const inputs = Array.from({ length: 200 }, operandsOf);
    expect(
      inputs.map((operands) => compute(...operands.flatMap(lanesOf))),
      `${op} from ${from.name} to ${to.name}`,
    ).toEqual(inputs.map((operands) => lanesOf(evaluate({ kind, op }, to, operands))[0]));
  }
});

function run(body, global, local, schedule, length = 8) {
  const source = `kernel void k(global int *out, local int *shared) { int l = get_local_linear_id(); ${body} }`;
  const out = new Int32Array(64);
  const args = [new Uint8Array(out.buffer), { localSize: 256 }];
  launch(new Builds(source, '-cl-std=CL3.0').linked(), 'k', { global, local, offset: [] }, args, schedule);
  return [...out.subarray(0, length)];
}

describe.each([IN_ORDER, INTERLEAVED])('under the schedule %o', (schedule) => {
  test('a barrier waits for all who have not returned, in a partial group too', () => {
    const body = `shared[l] = get_global_id(0);
      if (l == 1) return;
      barrier(CLK_LOCAL_MEM_FENCE);
      out[get_global_id(0)] = shared[get_local_size(0) - 1 - l];`;
    expect(run(body, [8], [5], schedule)).toEqual([4, 0, 2, 1, 0, 7, 0, 5]);
  });

  test('sub-groups are cut from the linear ids', () => {
    expect(run('out[l] = sub_group_reduce_add(l);', [2, 3], [2, 3], schedule, 6)).toEqual([6, 6, 6, 6, 9, 9]);
    expect(run('out[l] = work_group_scan_inclusive_add(l);', [1, 5], [1, 5], schedule, 5)).toEqual([0, 1, 3, 6, 10]);
  });

  test('a work-item that spins lets the others run', () => {
    const body = `while (atomic_add(out, 0) != (l + 3) % 4) {}
      out[1] = 10 * out[1] + l;
      atomic_inc(out);`;
    expect(run(body, [4], [4], schedule, 2)).toEqual([4, 1230]);
  });

  test('a generic pointer tells its space', () => {
    const body = `int own;
      int *all[3] = { &own, shared, out };
      out[l] = (to_private(all[l]) != 0) + 2 * (to_local(all[l]) != 0) + 4 * (to_global(all[l]) != 0);`;
    expect(run(body, [3], [3], schedule, 3)).toEqual([1, 2, 4]);
  });

  test('work-items that wait for each other are an error', () => {
    const body = 'if (l) barrier(CLK_LOCAL_MEM_FENCE); else sub_group_barrier(CLK_LOCAL_MEM_FENCE);';
    expect(() => run(body, [4], [4], schedule)).toThrow('wait for each other');
  });
});

test('the two schedules tell a race', () => {
  const [one, other] = [IN_ORDER, INTERLEAVED].map((schedule) => run('out[0] = l;', [4], [4], schedule, 1));
  expect([one, other]).toEqual([[3], [0]]);
});
