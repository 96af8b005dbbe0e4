// Makes a kernel from a seed. It is well defined: it has no race, no access out of bounds, no overflow of a signed
// number and no read of what was never written, and it ends. All its outermost variables end up in buffers.
import type { Range } from '../../ir/interpreter/launch.ts';
import { Random } from '../../ir/random.ts';
import { type Code, code, list, optional } from '../fragment.ts';
import type { Sample } from '../sample.ts';
import { type Element, INT, PIXEL, type Type, UINT, numeric, row, times } from '../types.ts';
import { Arguments } from './arguments.ts';
import { SUMS_LENGTH, TALLY_LENGTH } from './atomics.ts';
import { newCell } from './cells.ts';
import { BARRIER, type Group, collectives } from './collective.ts';
import { anyType, assignment, variableDeclaration } from './effects.ts';
import { valueOf } from './expressions.ts';
import { arePortable, chooseFeatures } from './features.ts';
import { chooseRange, idsOf, queriesOf, volume } from './launch.ts';
import { LOCK_LENGTH, newLock } from './locks.ts';
import { newProgram } from './program.ts';
import { type Index, type Program, type Scope, type Variable, declaring, elementOf, has } from './scope.ts';
import { statements } from './statements.ts';
import { chooseSubGroups } from './sub-groups.ts';

const LARGE_LENGTHS = [33, 64, 100, 257];

export function generateSample(seed: number): Sample {
  const random = new Random(Math.imul(seed, 0x2c1b_3c6d));
  const features = chooseFeatures(random);
  const seesGroups = features.has('barriers') || features.has('groups');
  const range = chooseRange(random, features);
  const program = newProgram(seed, random, features, queriesOf(range, seesGroups));
  const args = new Arguments(program, range);
  const ids = idsOf(random, range, seesGroups, !features.has('partial groups'));
  const body = kernelBody(outermostScope(args, ids.indices, seesGroups), args);

  const name = `sample_${seed}`;
  const sizes = times(3, (axis) => range.local[axis] ?? 1).join(', ');
  const attribute = random.oneIn(4) ? optional(`__attribute__((reqd_work_group_size(${sizes})))`) : '';
  const subGroups = chooseSubGroups(program);
  const head = code`${subGroups.attribute}${attribute}kernel void ${name}(${list(args.declarators)})`;
  const kernel = code`${head} {\n${ids.declarations}${args.prologue}${body}}\n`;
  const isFast = features.has('fast math');
  const isPortable = arePortable(features);
  return {
    seed,
    name,
    code: code`#pragma OPENCL FP_CONTRACT ${isFast ? 'ON' : 'OFF'}\n${program.definitions}${kernel}`,
    buildOptions: isPortable ? '' : `-cl-std=CL3.0${subGroups.option}${isFast ? ' -cl-fast-relaxed-math' : ''}`,
    range,
    parameters: args.parameters,
    isPortable,
  };
}

function anyElement({ random, numbers, composites }: Program): Element {
  return random.pick<Element>([...numbers, ...composites]);
}

/** Nothing in it is writable yet. */
function outermostScope(args: Arguments, ids: readonly Index[], seesGroups: boolean): Scope {
  const { program, range, stride } = args;
  const { random, features } = program;
  const items = volume(range.global);
  const limit = 1 + random.below(items);
  const numbers = { items, limit, one: 1, stride };
  for (const [name, value] of Object.entries(numbers)) args.add(`int ${name}`, { kind: 'int', value });
  const known = (name: keyof typeof numbers): Index => ({
    code: name,
    min: numbers[name],
    max: numbers[name],
    isUniform: true,
  });
  const elements = times(1 + random.below(2), () => anyElement(program));
  if (features.has('pixels')) elements[0] = numeric('uchar');
  const hasBarriers = features.has('barriers');
  const zeros = { contents: 'zeros' } as const;
  return {
    program,
    variables: [...program.tables, ...elements.flatMap((element) => args.input(element))],
    indices: [...program.queries, known('limit'), ...ids],
    jumps: hasBarriers && !features.has('parting') ? [] : [() => 'return;'],
    truths: [],
    stride: features.has('strides') ? known('stride') : undefined,
    tallies: features.has('atomics') ? [args.buffer('tally', INT, TALLY_LENGTH).name] : [],
    sums: features.has('float sums') ? args.buffer('totals', numeric('float'), SUMS_LENGTH, zeros).name : undefined,
    locks: features.has('locks') ? [newLock(args, seesGroups, hasBarriers)] : [],
    scratch: (type) => `${args.buffer('scratch', type, items, zeros).name}[i]`,
    isUniform: false,
    repeats: 1,
    depth: 0,
  };
}

/** The types of the outermost variables. */
function variableTypes(scope: Scope): Type[] {
  const { random, numbers, composites } = scope.program;
  const types = times(1 + random.below(2), () => anyType(scope));
  if (has(scope, 'pixels')) types[0] = PIXEL;
  if (has(scope, 'contexts')) types.splice(1, 1, ...composites.slice(-1));
  if (has(scope, 'large arrays') && has(scope, 'barriers')) types[0] = row(numbers[0], random.pick(LARGE_LENGTHS));
  return types;
}

function kernelBody(start: Scope, args: Arguments): Code {
  const { program } = start;
  const { random } = program;
  const hasBarriers = has(start, 'barriers');
  // Without a store to a buffer before the end, the whole kernel may run on bets. A pointer can only choose between
  // buffers of one type.
  const usual = anyElement(program);
  const owned = times(random.pick([0, 1, 1, 2]), () =>
    args.owned(has(start, 'addresses') ? usual : anyElement(program)),
  );
  if (has(start, 'pixels') && random.oneIn(2)) owned.push(args.owned(numeric('uchar'), 3));
  let scope = declaring(start, ...owned.flat());

  const declarations: Code[] = [];
  const results: Code[] = [];
  for (const [at, type] of variableTypes(scope).entries()) {
    const isUniform = hasBarriers && at === 1 && !has(scope, 'contexts');
    const declared = variableDeclaration({ ...scope, isUniform }, type);
    scope = { ...declared.scope, isUniform: false };
    declarations.push(optional(declared.code));
    results.push(output(scope, scope.variables[scope.variables.length - 1], args));
  }
  // Even a guard that nobody takes makes the compiler expect that work-items part.
  const bound = hasBarriers && !has(scope, 'parting') ? 'items' : 'limit';
  const guard = random.oneIn(hasBarriers ? 2 : 4) ? optional(`if (i >= ${bound}) return;`) : '';
  if (!hasBarriers) return [guard, declarations, statements(scope, 1 + random.below(3)), results];
  const body = groupBody(start, scope, args);
  return [guard, args.needsBarrier ? `${BARRIER}\n` : '', declarations, body, results];
}

/** Statements with barriers, and then those that copy out what the group shares. */
function groupBody(start: Scope, outer: Scope, args: Arguments): Code {
  const { program } = start;
  const { random } = program;
  const items = volume(args.range.global);
  const elements = (counts: readonly number[]): Element[] => times(random.pick(counts), () => anyElement(program));
  const shared = elements(has(start, 'cells') ? [0, 0, 1] : [1, 1, 1, 2]).map((element) =>
    args.shared(element, () => valueOf(start, element, 0)),
  );
  const cells = elements(has(start, 'cells') ? [1, 1, 2] : [0]).map((element) =>
    newCell(args, element, () => valueOf(start, element, 0)),
  );
  const copyOut = (name: string, element: Element, length: number): Code =>
    optional(`${BARRIER}\n${args.buffer('out', element, items).name}[i] = ${name}[i % ${length}];`);
  const copies = [
    cells.map(({ name, exposed }) => (exposed.space === 'local' ? copyOut(name, elementOf(exposed), 1) : '')),
    start.locks.map(({ name, space }) => (space === 'local' ? copyOut(name, UINT, LOCK_LENGTH) : '')),
  ];
  let scope = declaring(outer, ...shared.map(({ owned }) => owned));
  if (has(start, 'atomics')) {
    args.initialize(
      `local int marks[${TALLY_LENGTH}];\nif (l == 0) for (int at = 0; at < ${TALLY_LENGTH}; at++) marks[at] = 7 * at;\n`,
    );
    copies.push([copyOut('marks', INT, TALLY_LENGTH)]);
    scope = { ...scope, tallies: [...scope.tallies, 'marks'] };
  }
  const warpCells = has(start, 'lock step') ? 'warps' : undefined;
  if (warpCells) args.prologue.push(`local uint ${warpCells}[${volume(args.range.local)}];\n`);
  const group: Group = {
    warpCells,
    shared,
    exposed: [],
    cells: new Map(cells.map((cell) => [cell, cell.chooseOwner()])),
    jumps: [],
    reduction: treeReduction(args, args.range),
  };
  return [
    collectives(scope, group, 2 + random.below(2)),
    shared.map(({ owned }) => output(start, owned, args)),
    copies,
  ];
}

function output(scope: Scope, { type, refer }: Variable, args: Arguments): Code {
  const buffer = (element: Element, each: number): string =>
    args.buffer('out', element, each * volume(args.range.global)).name;
  if (type.kind === 'array') {
    const { element, length } = type;
    return optional(
      code`for (int at = 0; at < ${length}; at++) ${buffer(element, length)}[i * ${length} + at] = ${refer(scope)}[at];`,
    );
  }
  if (type.kind === 'number' && type.lanes === 3 && has(scope, 'pixels')) {
    return optional(code`vstore3(${refer(scope)}, i, ${buffer(numeric(type.scalar), 3)});`);
  }
  return optional(code`${buffer(type, 1)}[i] = ${refer(scope)};`);
}

/** In each of its regions, more and more work-items have nothing to do. */
function treeReduction(args: Arguments, { local }: Range): (scope: Scope) => Code {
  const members = volume(local);
  return (scope) => {
    const { random, fresh } = scope.program;
    const name = fresh('sums');
    // A work-item that has returned writes no term, so each starts with a value.
    args.prologue.push(`local uint ${name}[${members}];\n${name}[l] = l;\n`);
    const isBusy = random.pick(['l < span', 'span > l', '!(l >= span)', 'l <= span - 1', '(uint)l < span']);
    return code`${name}[l] = ${valueOf(scope, UINT, 1)};
for (int span = ${(2 ** Math.ceil(Math.log2(members))) >> 1}; span > 0; span >>= 1) {\n${BARRIER}
if (${isBusy} && l + span < members) ${name}[l] += 3 * ${name}[l + span];\n}
${BARRIER}\n${assignment(scope, { code: `${name}[0]`, type: UINT })}\n${BARRIER}`;
  };
}
