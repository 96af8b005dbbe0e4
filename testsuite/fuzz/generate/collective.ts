// Statements that a whole group runs together, which may hold barriers. There are no races: shared memory is either
// written by its owners or read by all, and only a barrier changes which.
import { type Code, code, optional, replaceable } from '../fragment.ts';
import { UINT, numeric, times } from '../types.ts';
import { type Cell, type Owner, ownerStatement, withdrawal } from './cells.ts';
import { assignment, callStatement, declaration, update } from './effects.ts';
import { condition, expression } from './expressions.ts';
import { index } from './indices.ts';
import { criticalSection } from './locks.ts';
import { numberIn, whole } from './places.ts';
import { type Scope, type Shared, choose, has, uniformly } from './scope.ts';
import { counting, statements } from './statements.ts';
import { warpSynchronous } from './sub-groups.ts';

export const BARRIER = 'barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);';
const MAX_DEPTH = 3;
const MAX_REPEATS = 8;

export interface Group {
  readonly shared: readonly Shared[];
  /** Those of `shared` that all may read here. */
  readonly exposed: readonly Shared[];
  /** Each cell with its owner here. All may read one that has none. */
  readonly cells: ReadonlyMap<Cell, Owner | undefined>;
  /** What the whole group may take together. */
  readonly jumps: readonly string[];
  /** A tree reduction in local memory, for where none of it is exposed. */
  readonly reduction?: (scope: Scope) => Code;
  /** In lock step, local memory through which the work-items of a sub-group pass values. */
  readonly warpCells?: string;
}

/** Now and then it starts with a declaration, whose value then lives across the barriers. */
export function collectives(outer: Scope, group: Group, count: number): Code {
  const declared = outer.program.random.oneIn(2) ? declaration(outer) : { code: '', scope: outer };
  const scope = { ...declared.scope, depth: outer.depth + 1 };
  const exposures = group.shared.map((memory) => group.exposed.includes(memory));
  const owners = [...group.cells.values()].map((owner) => owner?.test);
  const role = `collective, with ${exposures}, ${owners}, ${group.jumps}`;
  return [optional(declared.code), times(count, () => replaceable([collective(scope, group), '\n'], '', role))];
}

function collective(scope: Scope, group: Group): Code {
  const { program } = scope;
  const { random } = program;
  const nests = --program.budget > 0 && scope.depth <= MAX_DEPTH;
  const block = (inner = scope, around = group): Code => code`{\n${collectives(inner, around, 1 + random.below(2))}}`;
  const agreed = scope.variables.filter(({ access }) => access === 'uniform');
  const { reduction, warpCells = '' } = group;
  const updatesAgreed = (): Code => {
    const place = numberIn(uniformly(scope), whole(scope, agreed));
    return update(scope, place, expression(uniformly(scope), place.type, 1));
  };
  const loop = (): Code => {
    const from = random.oneIn(2) ? index(scope, 1) : undefined;
    const { counter, start, stays, step, trips } = counting({ ...uniformly(scope), repeats: 12 * scope.repeats }, from);
    const inner = { ...scope, indices: [...scope.indices, counter], repeats: scope.repeats * trips };
    return code`for (${start}; ${stays}; ${step}) ${block(inner, { ...group, jumps: ['break;', 'continue;'] })}`;
  };
  const exchange = (): Code => {
    const exposed = group.shared.filter((memory) => random.oneIn(4) === group.exposed.includes(memory));
    const cells = new Map(
      [...group.cells.keys()].map((cell) => [cell, random.oneIn(3) ? undefined : cell.chooseOwner()]),
    );
    const kept = scope.variables.filter(
      (variable) => ![...group.shared, ...cells.keys()].some((memory) => Object.values(memory).includes(variable)),
    );
    const views = [
      ...group.shared.map((memory) => (exposed.includes(memory) ? memory.exposed : memory.owned)),
      ...[...cells].flatMap(([cell, owner]) => (owner ? [] : [cell.exposed])),
    ];
    const inner = block({ ...scope, variables: [...kept, ...views] }, { ...group, exposed, cells, jumps: [] });
    return code`${BARRIER}\n${inner}\n${BARRIER}`;
  };
  const owned = [...group.cells].flatMap(([cell, owner]) => (owner ? [[cell, owner] as const] : []));
  const withdraws = (): Code =>
    withdrawal(scope, ...random.pick(owned), nests && random.oneIn(2) ? exchange() : BARRIER);
  return choose<Code>(random, [
    // The `do` catches a `break` that reduction has lifted out of its loop.
    [10, () => code`do {\n${statements(scope, 1)}} while (0);`],
    [3, () => BARRIER],
    [owned.length > 0 && 4, () => ownerStatement(scope, ...random.pick(owned))],
    [owned.length > 0 && 10, withdraws],
    [scope.locks.length > 0 && 10, () => criticalSection(scope, BARRIER)],
    [has(scope, 'collectives') && !has(scope, 'parting') && 12, () => combination(scope)],
    [warpCells !== '' && !has(scope, 'parting') && 20, () => warpSynchronous(scope, warpCells)],
    [agreed.length > 0 && 2, updatesAgreed],
    [has(scope, 'calls') && (has(scope, 'contexts') ? 6 : 1), () => callStatement({ ...scope, jumps: [] }, true)],
    [group.jumps.length > 0 && 3, () => code`if (${agreement(scope)}) ${random.pick(group.jumps)}`],
    [has(scope, 'parting') && 3, () => code`if (${condition(scope)}) return;`],
    [nests && 2, () => code`if (${agreement(scope)}) ${block()}${random.oneIn(2) ? code` else ${block()}` : ''}`],
    [nests && scope.repeats * 2 <= MAX_REPEATS && 3, loop],
    [nests && 5, exchange],
    [reduction !== undefined && group.exposed.length === 0 && 1, () => reduction?.(scope) ?? ''],
  ]);
}

/** A collective function of a work-group or a sub-group, on numbers whose order is of no account. */
function combination(scope: Scope): Code {
  const { random } = scope.program;
  const type = numeric(random.pick(['uint', 'uint', 'uint', 'ulong', 'int', 'float']));
  // Sums of small whole numbers neither overflow nor round.
  const operand = type.isSigned ? code`(${type.name})(char)${expression(scope, UINT, 1)}` : expression(scope, type, 1);
  const unit = random.pick(['work_group', 'sub_group']);
  const isSubGroup = unit === 'sub_group';
  const kind = random.pick(['reduce', 'scan_inclusive', 'scan_exclusive']);
  const last = times(3, (axis) => `get_local_size(${axis}) - 1`).join(', ');
  const call = choose<Code>(random, [
    [5, () => code`${unit}_${kind}_${random.pick(['add', 'min', 'max'])}(${operand})`],
    [
      !isSubGroup && !type.isSigned && 2,
      () => code`${unit}_${kind}_${random.pick(['mul', 'and', 'or', 'xor'])}(${operand})`,
    ],
    [1, () => code`(${unit}_${random.pick(['any', 'all'])}(${condition(scope)}) != 0)`],
    [1, () => code`${unit}_broadcast(${operand}, ${isSubGroup ? 'get_sub_group_size() - 1' : last})`],
    [isSubGroup && 2, () => code`sub_group_shuffle(${operand}, (uint)${index(scope).code} % get_sub_group_size())`],
    [isSubGroup && 1, () => code`sub_group_shuffle_xor(${operand}, get_sub_group_size() % 2 == 0)`],
  ]);
  const meets = isSubGroup && random.oneIn(4) ? optional('sub_group_barrier(CLK_LOCAL_MEM_FENCE);') : '';
  return code`{\n${type.name} combined = ${call};\n${meets}${assignment(scope, { code: 'combined', type })}\n}`;
}

/** A condition that a whole group agrees on, though now and then the compiler cannot tell. */
function agreement(scope: Scope): Code {
  const test = condition(uniformly(scope));
  return scope.program.random.oneIn(5) ? code`${test}${replaceable(' && l < members', '')}` : test;
}
