// What the work-items of a sub-group do together. Nothing depends on a work-item that is not active, or on the order in
// which numbers are combined.
import { SUB_GROUP_SIZES } from '../../../runtime/format/launch.ts';
import { type Code, code } from '../fragment.ts';
import { UINT, numeric } from '../types.ts';
import { assignment } from './effects.ts';
import { condition, expression } from './expressions.ts';
import { index } from './indices.ts';
import { type Program, type Scope, choose } from './scope.ts';

const LANE = 'get_sub_group_local_id()';
const SIZE = 'get_max_sub_group_size()';

/** How a kernel gets its size of sub-group. The large ones are slow to compile, and so rare. */
export function chooseSubGroups({ random, features }: Program): { attribute: string; option: string } {
  if (!features.has('sub-groups') && !features.has('collectives')) return { attribute: '', option: '' };
  const size = SUB_GROUP_SIZES[Math.min(random.below(SUB_GROUP_SIZES.length), random.below(8))];
  if (features.has('lock step')) return { attribute: '', option: ` -cl-sub-group-size=${size}` };
  return { attribute: `__attribute__((intel_reqd_sub_group_size(${size})))\n`, option: '' };
}

/** Any work-items may reach it. */
export function amongActive(scope: Scope): Code {
  const { random } = scope.program;
  const type = numeric(random.pick(['uint', 'uint', 'uint', 'ulong', 'ushort', 'uchar']));
  const value = code`(${type.name})${expression(scope, type, 1)}`;
  const operator = random.pick(['add', 'add', 'mul', 'min', 'max', 'and', 'or', 'xor']);
  const kind = random.pick(['reduce', 'scan_inclusive', 'scan_exclusive']);
  const ballot = (): Code => code`sub_group_ballot(${condition(scope)})`;
  const amount = (isUniform: boolean): Code =>
    random.oneIn(2) ? `${random.below(4)}u` : code`((uint)${index({ ...scope, isUniform }).code} % ${SIZE})`;
  const exchange = (name: string, isUniform: boolean, source: string): Code =>
    code`uint by = ${amount(isUniform)}, from = ${source};\nuint4 active = sub_group_ballot(1);
${type.name} taken = sub_group_${name}(${value}, by);
${type.name} shared = from < get_sub_group_size() && sub_group_ballot_bit_extract(active, from) ? taken : 7;`;
  const giving = (call: Code): Code => code`${type.name} shared = ${call};`;
  const made = choose<Code>(random, [
    [5, () => giving(code`sub_group_non_uniform_${kind}_${operator}(${value})`)],
    [2, () => giving(code`sub_group_clustered_reduce_${operator}(${value}, ${1 << random.below(3)})`)],
    [
      1,
      () =>
        giving(code`sub_group_non_uniform_${random.pick(['any', 'all', 'all_equal'])}(${condition(scope)} != 0) != 0`),
    ],
    [2, () => giving(code`sub_group_broadcast_first(${value})`)],
    [1, () => giving(`(sub_group_elect() ? get_sub_group_size() : ${LANE})`)],
    [1, () => giving(code`as_ulong(${ballot()}.xy)`)],
    [1, () => giving(code`sub_group_ballot_${random.pick(['bit_count', 'exclusive_scan'])}(${ballot()})`)],
    [1, () => exchange('shuffle', false, 'by')],
    [1, () => exchange('shuffle_xor', random.oneIn(2), `${LANE} ^ by`)],
    [1, () => exchange('shuffle_up', random.oneIn(2), `${LANE} - by`)],
    [1, () => exchange('shuffle_down', random.oneIn(2), `${LANE} + by`)],
    [1, () => exchange('rotate', true, `(${LANE} + by) % ${SIZE}`)],
    [1, () => exchange('non_uniform_broadcast', true, 'by')],
  ]);
  const use = assignment(scope, { code: 'shared', type });
  return code`{\n${made}\n${random.oneIn(4) ? code`if (${LANE} ${random.pick(['==', '<', '!='])} ${random.below(4)}) {\n${use}\n}` : use}\n}`;
}

/** A whole sub-group must reach it, in lock step. `cells` has a `uint` for each work-item of the group. */
export function warpSynchronous(scope: Scope, cells: string): Code {
  const [other, test] = scope.program.random.pick([
    ['lane + by', 'lane + by < count'],
    ['lane - by', 'lane >= by'],
    ['lane ^ by', '(lane ^ by) < count'],
  ]);
  return code`{\nuint lane = ${LANE}, count = get_sub_group_size();
volatile local uint *warp = ${cells} + get_sub_group_id() * ${SIZE};
warp[lane] = ${expression(scope, UINT, 1)};
for (uint by = 1; by < ${SIZE}; by *= 2) if (${test}) warp[lane] += 3 * warp[${other}];
uint shared = warp[(uint)${index(scope).code} % count];
${assignment(scope, { code: 'shared', type: UINT })}\n}`;
}
