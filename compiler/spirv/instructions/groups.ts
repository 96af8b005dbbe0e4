// What the work-items of a work-group or a sub-group do together.
import { patternOf, zero } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { COMBINATIONS } from '../../ir/opcodes.ts';
import { laneNumbers } from '../../lower/representation.ts';
import { callFor, callLibrary, word } from '../library.ts';
import { invalid } from '../refusal.ts';
import { type Handler, type Handlers, type Operand, type Site, handlersFor } from '../site.ts';
import { INT, expectKind, numberType } from '../types.ts';

export const SCOPES = { workGroup: 2, subGroup: 3 };

const CLUSTERED_REDUCE = 3;

/** The library's operators. The names of their instructions start with `Group` or `GroupNonUniform`. */
const OPERATORS: Record<string, readonly [name: string, signed?: false]> = {
  ...{ IAdd: ['add'], FAdd: ['add'], IMul: ['mul'], FMul: ['mul'] },
  ...{ SMin: ['min'], UMin: ['min', false], FMin: ['min'], SMax: ['max'], UMax: ['max', false], FMax: ['max'] },
  ...{ BitwiseAnd: ['and'], BitwiseOr: ['or'], BitwiseXor: ['xor'] },
  ...{ LogicalAnd: ['logical_and'], LogicalOr: ['logical_or'], LogicalXor: ['logical_xor'] },
} as const;

/** Those that take a value and then ids, each with its function of the library. */
const EXCHANGES = {
  GroupNonUniformBroadcast: 'non_uniform_broadcast',
  GroupNonUniformBroadcastFirst: 'broadcast_first',
  GroupNonUniformShuffle: 'shuffle',
  GroupNonUniformShuffleXor: 'shuffle_xor',
  GroupNonUniformShuffleUp: 'shuffle_up',
  GroupNonUniformShuffleDown: 'shuffle_down',
};

const VOTES = {
  GroupAll: 'all',
  GroupAny: 'any',
  GroupNonUniformAll: 'non_uniform_all',
  GroupNonUniformAny: 'non_uniform_any',
  GroupNonUniformElect: 'elect',
  GroupNonUniformBallot: 'ballot',
  GroupNonUniformInverseBallot: 'inverse_ballot',
  GroupNonUniformBallotBitExtract: 'ballot_bit_extract',
  GroupNonUniformBallotFindLSB: 'ballot_find_lsb',
  GroupNonUniformBallotFindMSB: 'ballot_find_msb',
};

/** How the library's names start, for the scope that is the first operand. */
export function groupPrefix(site: Site): string {
  const scope = site.integer(0);
  if (scope === SCOPES.workGroup) return 'work_group';
  return scope === SCOPES.subGroup ? 'sub_group' : invalid('the scope is neither Workgroup nor Subgroup');
}

function operationOf(site: Site, names: readonly string[] = COMBINATIONS): string {
  return names[site.literal(1)] ?? invalid('the group operation is neither a reduction nor a scan');
}

/** Calls a function of the scope for each component of a value, and gives the results. A truth is passed as an `int`. */
function callForEach(site: Site, name: string, whole: Operand, more: readonly Operand[], signed = true): Value[] {
  const { builder } = site;
  const { scalar, lanes } = expectKind(whole.type, 'number').stored;
  return laneNumbers(lanes).map((lane) => {
    const part = { type: numberType(scalar), value: builder.extract(whole.value, lane) };
    const operands = [scalar === 'bool' ? word(site, part) : part, ...more];
    return callLibrary(site, `${groupPrefix(site)}_${name}`, operands, signed);
  });
}

/** For a result of the value's type. */
function mapComponents(...call: Parameters<typeof callForEach>): Value {
  const [{ builder, irType }] = call;
  const result = builder.join(callForEach(...call));
  return irType.bits === 1 ? builder.compare('ne', result, zero(result.type)) : result;
}

function wordsFrom(site: Site, first: number): Operand[] {
  return site.operands(first).map((operand) => word(site, operand));
}

/** The library's counts and indices have 32 bits, and the result of an instruction any number. */
function vote(site: Site, name: string, first: number): Value | undefined {
  const operands = site.operands(first).map((each) => (each.value.type.lanes === 1 ? word(site, each) : each));
  const result = callFor(site, `${groupPrefix(site)}_${name}`, operands);
  return result && site.builder.resize(result, site.irType, false);
}

function arithmetic([key, [operator, signed]]: [string, (typeof OPERATORS)[string]]): [string, Handler][] {
  const handler: Handler = (site) => {
    const isClustered = site.literal(1) === CLUSTERED_REDUCE;
    const among = groupPrefix(site) === 'sub_group' ? 'non_uniform_' : '';
    const name = isClustered ? 'clustered_reduce' : among + operationOf(site);
    return mapComponents(site, `${name}_${operator}`, site.operand(2), isClustered ? wordsFrom(site, 3) : [], signed);
  };
  const suffix = ['add', 'min', 'max'].includes(operator) ? '' : 'KHR';
  return [`Group${key}${suffix}`, `GroupNonUniform${key}`].map((name) => [name, handler]);
}

export const GROUPS: Handlers = {
  ...Object.fromEntries(Object.entries(OPERATORS).flatMap(arithmetic)),
  ...handlersFor(EXCHANGES, (site, name) => mapComponents(site, name, site.operand(1), wordsFrom(site, 2))),
  ...handlersFor(VOTES, (site, name) => vote(site, name, 1)),
  GroupNonUniformRotateKHR: (site) =>
    mapComponents(site, site.count > 3 ? 'clustered_rotate' : 'rotate', site.operand(1), wordsFrom(site, 2)),
  GroupNonUniformBallotBitCount: (site) =>
    vote(site, `ballot_${operationOf(site, ['bit_count', 'inclusive_scan', 'exclusive_scan'])}`, 2),
  GroupNonUniformAllEqual: (site) =>
    callForEach(site, 'non_uniform_all_equal', site.operand(1), [])
      .map((each) => site.builder.compare('ne', each, zero(each.type)))
      .reduce((one, other) => site.builder.binary('and', one, other)),
  GroupBroadcast(site) {
    const { type, value } = site.operand(2);
    const ids = laneNumbers(expectKind(type, 'number').stored.lanes).map((lane) =>
      word(site, { type: INT, value: site.builder.extract(value, lane) }),
    );
    return mapComponents(site, 'broadcast', site.operand(1), ids);
  },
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
