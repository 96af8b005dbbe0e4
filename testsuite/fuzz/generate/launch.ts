// The range of a launch, and the ids that a kernel works out from it.
import type { Range } from '../../ir/interpreter/launch.ts';
import type { Random } from '../../ir/random.ts';
import { times } from '../types.ts';
import type { Feature } from './features.ts';
import type { Index } from './scope.ts';

const ROW_LENGTHS = [1, 2, 3, 4, 5, 7, 8, 8, 12, 13, 16, 16, 17, 21, 32, 37, 64];
/** Groups whose rows are short, or a single work-item, so that much is the same in a row that is not in the group. */
const THIN_GROUPS = [
  [1, 8],
  [1, 8],
  [1, 16],
  [2, 3, 4],
  [2, 3, 4],
  [1, 1, 8],
  [1, 4, 3],
  [8, 1, 2],
  [4, 4],
  [3, 5],
];
const OFFSETS = [0, 1, 5, 250, 65530, 2 ** 31 - 9];
const MAX_ITEMS = 150;

export const volume = (sizes: readonly number[]): number => sizes.reduce((product, size) => product * size);

export function chooseRange(random: Random, features: ReadonlySet<Feature>): Range {
  const dimensions = random.pick([1, 1, 1, 2, 2, 3]);
  const longest = dimensions > 1 && random.oneIn(3) ? 1 : 0;
  const thin = random.oneIn(5) ? random.pick(THIN_GROUPS) : undefined;
  for (;;) {
    const local =
      thin ?? times(dimensions, (axis) => (axis === longest ? random.pick(ROW_LENGTHS) : 1 + random.below(4)));
    const extra = (size: number): number => (features.has('partial groups') ? random.below(size) : 0);
    const global = local.map((size) => size * (1 + random.below(3)) + extra(size));
    const offset = local.map(() => (random.oneIn(4) ? random.pick(OFFSETS) : 0));
    if (volume(global) >= 16 && volume(global) <= MAX_ITEMS) return { global, local, offset };
  }
}

/** Numbers the points of a box, with the axis `order[0]` counting fastest. */
function linear(order: readonly number[], id: (axis: number) => string, size: (axis: number) => string): string {
  return order
    .toReversed()
    .reduce((outer, axis) => (outer ? `(${outer} * ${size(axis)} + ${id(axis)})` : id(axis)), '');
}

const query = (name: string) => (axis: number) => `(int)get_${name}(${axis})`;

/** What any function may ask. A kernel that never asks about its group is run in another way. */
export function queriesOf({ global, local }: Range, seesGroups: boolean): Index[] {
  const all = (name: string, limit: (axis: number) => number, isUniform: boolean, min = 0): Index[] =>
    global.map((_, axis) => ({ code: query(name)(axis), min, max: limit(axis) - 1 + min, isUniform }));
  const sizes = all('global_size', (axis) => global[axis], true, 1);
  if (!seesGroups) return sizes.slice(0, 1);
  const groups = all('group_id', (axis) => Math.ceil(global[axis] / local[axis]), true);
  return [
    sizes[0],
    groups[0],
    all('local_size', (axis) => local[axis], true, 1)[0],
    ...all('local_id', (axis) => local[axis], false),
  ];
}

interface Ids {
  readonly declarations: string;
  readonly indices: readonly Index[];
}

/** Declares `i`, a work-item's number in the launch, and if it sees groups also `l`, `members` and `group`. */
export function idsOf(random: Random, { global, local, offset }: Range, seesGroups: boolean, isWhole: boolean): Ids {
  const axes = global.map((_, axis) => axis);
  const coordinate = (axis: number): string => {
    if (seesGroups && isWhole && random.oneIn(3)) {
      return `get_group_id(${axis}) * get_local_size(${axis}) + get_local_id(${axis})`;
    }
    return `get_global_id(${axis})${offset[axis] ? ` - get_global_offset(${axis})` : ''}`;
  };
  // Where y counts fastest, the compiler may lay lanes along it.
  const order = axes.length > 1 && random.oneIn(3) ? [1, 0, ...axes.slice(2)] : axes;
  const known = (code: string, limit: number): Index => ({ code, min: 0, max: limit - 1, isUniform: false });
  const lines = axes.map((axis) => `int ${'xyz'[axis]} = ${coordinate(axis)};`);
  lines.push(`int i = ${linear(order, (axis) => 'xyz'[axis], query('global_size'))};`);
  const indices = [...axes.toReversed().map((axis) => known('xyz'[axis], global[axis])), known('i', volume(global))];
  if (seesGroups) {
    lines.push(`int l = ${linear(order, query('local_id'), query('local_size'))};`);
    lines.push(`int members = ${axes.map(query('local_size')).join(' * ')};`);
    lines.push(`int group = ${linear(axes, query('group_id'), query('num_groups'))};`);
    indices.push(known('l', volume(local)));
  }
  return { declarations: lines.map((line) => `${line}\n`).join(''), indices };
}
