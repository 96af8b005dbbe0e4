// What the work-items of a work-group or a sub-group do together.
import { patternOf } from '../../ir/constants.ts';
import { I32 } from '../../ir/types.ts';
import { laneNumbers } from '../../lower/representation.ts';
import { callFor, callLibrary, word } from '../library.ts';
import { invalid } from '../refusal.ts';
import { type Handlers, type Site, handlersFor } from '../site.ts';
import { INT, expectKind } from '../types.ts';

export const SCOPES = { workGroup: 2, subGroup: 3 };

const OPERATIONS = ['reduce', 'scan_inclusive', 'scan_exclusive'];

const COMBINERS: Record<string, readonly [name: string, signed: boolean]> = {
  GroupIAdd: ['add', true],
  GroupFAdd: ['add', true],
  GroupFMin: ['min', true],
  GroupSMin: ['min', true],
  GroupUMin: ['min', false],
  GroupFMax: ['max', true],
  GroupSMax: ['max', true],
  GroupUMax: ['max', false],
};

/** How the library's names start, for the scope that is the first operand. */
export function groupPrefix(site: Site): string {
  const scope = site.integer(0);
  if (scope === SCOPES.workGroup) return 'work_group';
  return scope === SCOPES.subGroup ? 'sub_group' : invalid('the scope is neither Workgroup nor Subgroup');
}

export const GROUPS: Handlers = {
  ...handlersFor(COMBINERS, (site, [name, signed]) => {
    const operation = OPERATIONS[site.literal(1)] ?? invalid('the group operation is neither a reduction nor a scan');
    return callLibrary(site, `${groupPrefix(site)}_${operation}_${name}`, [site.operand(2)], signed);
  }),
  ...handlersFor({ GroupAll: 'all', GroupAny: 'any' }, (site, name) => {
    const predicate = { type: INT, value: site.builder.resize(site.value(1), I32, false) };
    return callFor(site, `${groupPrefix(site)}_${name}`, [predicate]);
  }),
  GroupBroadcast(site) {
    const { type, value } = site.operand(2);
    const ids = laneNumbers(expectKind(type, 'number').stored.lanes).map((lane) =>
      word(site, { type: INT, value: site.builder.extract(value, lane) }),
    );
    return callLibrary(site, `${groupPrefix(site)}_broadcast`, [site.operand(1), ...ids]);
  },
  ...handlersFor({ GroupNonUniformShuffle: 'shuffle', GroupNonUniformShuffleXor: 'shuffle_xor' }, (site, name) =>
    callLibrary(site, `${groupPrefix(site)}_${name}`, [site.operand(1), word(site, site.operand(2))]),
  ),
  GroupAsyncCopy(site) {
    if (site.integer(0) !== SCOPES.workGroup) invalid('the scope of an asynchronous copy is not Workgroup');
    const [target, source, count, stride, event] = [1, 2, 3, 4, 5].map((index) => site.operand(index));
    if (patternOf(stride.value) === 1n)
      return callLibrary(site, 'async_work_group_copy', [target, source, word(site, count), event]);
    return callLibrary(site, 'async_work_group_strided_copy', [
      target,
      source,
      word(site, count),
      word(site, stride),
      event,
    ]);
  },
  GroupWaitEvents: (site) => callFor(site, 'wait_group_events', [word(site, site.operand(1)), site.operand(2)]),
};
