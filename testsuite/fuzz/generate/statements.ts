// Statements that each work-item runs by itself. A loop advances in its header, so it ends whatever its body does.
import { type Code, code, optional, replaceable } from '../fragment.ts';
import { INT, UINT, times } from '../types.ts';
import { condition, expression } from './expressions.ts';
import { fixed, index, indexBelow } from './indices.ts';
import { atomic, floatSum } from './atomics.ts';
import { type Declared, assignment, burst, callStatement, declaration, setTruth, update } from './effects.ts';
import { gathers, inputsIn, longCall } from './idioms.ts';
import { criticalSection } from './locks.ts';
import { numberIn, qualifier, whole, writable } from './places.ts';
import { aliasing, pointerStatement } from './pointers.ts';
import { type Index, type Scope, type Variable, choose, declaring, has, pickRecent } from './scope.ts';
import { amongActive } from './sub-groups.ts';

const MAX_DEPTH = 5;
const MAX_REPEATS = 48;

/** Declarations do not count, so something always follows them. */
export function statements(outer: Scope, count: number): Code {
  let scope = { ...outer, depth: outer.depth + 1 };
  const made: Code[] = [];
  for (let left = count; left > 0;) {
    const next = statement(scope);
    if (typeof next === 'object' && 'scope' in next) {
      scope = next.scope;
      made.push(optional(next.code));
    } else {
      left--;
      made.push(replaceable([next, '\n'], '', 'statement'));
    }
  }
  return made;
}

function block(scope: Scope): Code {
  return code`{\n${statements(scope, scope.program.random.pick([1, 1, 2]))}}`;
}

function statement(scope: Scope): Code | Declared {
  const { program } = scope;
  const { random } = program;
  const nests = --program.budget > 0 && scope.depth < MAX_DEPTH;
  const isRoomy = program.budget >= 0;
  const repeats = nests && scope.repeats * 3 <= MAX_REPEATS;
  return choose<Code | Declared>(random, [
    [10, () => assignment(scope)],
    [2, () => declaration(scope)],
    [scope.truths.length > 0 && 3, () => setTruth(scope)],
    [2, () => burst(scope)],
    [has(scope, 'pointers') && 3, () => pointerStatement(scope)],
    [has(scope, 'addresses') && isRoomy && 12, () => aliasing(scope)],
    [has(scope, 'calls') && (has(scope, 'contexts') ? 16 : 2), () => callStatement(scope)],
    [has(scope, 'gathers') && inputsIn(scope).length > 0 && isRoomy && 10, () => gathers(scope)],
    [has(scope, 'long signatures') && nests && scope.repeats === 1 && 20, () => longCall(scope)],
    [scope.locks.length > 0 && isRoomy && 16, () => criticalSection(scope, random.oneIn(3) ? '' : undefined)],
    [scope.sums !== undefined && 10, () => floatSum(scope)],
    [has(scope, 'sub-groups') && isRoomy && 12, () => amongActive(scope)],
    [has(scope, 'atomics') && 3, () => atomic(scope)],
    [has(scope, 'jumps') && scope.jumps.length > 0 && Math.min(2 * scope.depth, 8), () => jump(scope)],
    [nests && 9, () => branch(scope)],
    [nests && 2, () => storingArms(scope)],
    [repeats && has(scope, 'pointers') && 4, () => walk(scope)],
    [repeats && has(scope, 'loops') && 14, () => loop(scope)],
    [nests && has(scope, 'switches') && 5, () => switchStatement(scope)],
    [nests && has(scope, 'gotos') && 4, () => forwardGoto(scope)],
    // In a loop with two ways in, nothing says which work-items are on the same trip.
    [repeats && has(scope, 'gotos') && !has(scope, 'sub-groups') && 4, () => tangle(scope)],
  ]);
}

/** Now and then a whole group agrees on it. */
function test(scope: Scope): Code {
  return condition({ ...scope, isUniform: scope.program.random.oneIn(4) });
}

function allowing(scope: Scope, ...jumps: string[]): Scope {
  return { ...scope, jumps: [...scope.jumps, ...jumps.map((text) => () => text)] };
}

function jump(scope: Scope): Code {
  const { random } = scope.program;
  const before = random.oneIn(2) ? statements(scope, 1) : '';
  return code`if (${test(scope)}) {\n${before}${pickRecent(random, scope.jumps)(scope)}\n}`;
}

function branch(scope: Scope): Code {
  const otherwise = scope.program.random.oneIn(2) ? replaceable(code` else ${block(scope)}`, '') : '';
  return code`if (${test(scope)}) ${block(scope)}${otherwise}`;
}

/** Both arms end by writing one place, which the compiler may do once. */
function storingArms(scope: Scope): Code {
  const place = numberIn(scope, whole(scope, writable(scope)));
  const arm = (): Code => {
    const before = statements(scope, scope.program.random.below(2));
    return code`{\n${before}${update(scope, place, expression(scope, place.type, 1))}\n}`;
  };
  return code`if (${test(scope)}) ${arm()} else ${arm()}`;
}

interface Counting {
  readonly counter: Index;
  readonly start: Code;
  readonly stays: Code;
  readonly step: Code;
  readonly trips: number;
}

/**
 * The parts of a loop that counts up or down, from and to values that may differ between work-items.
 * In a uniform scope all make as many trips, wherever they start `from`.
 */
export function counting(scope: Scope, from?: Index): Counting {
  const { random, fresh } = scope.program;
  const name = fresh('k');
  const type = random.oneIn(6) ? 'long' : 'int';
  const some = (): Scope => ({ ...scope, isUniform: scope.isUniform || random.oneIn(3) });
  // As over the rows of a sparse matrix: a few work-items go on long after their neighbours.
  const isRagged = !scope.isUniform && random.oneIn(5);
  const trips = Math.max(2, Math.min(isRagged ? 40 : 2 + random.below(7), Math.floor(MAX_REPEATS / scope.repeats)));
  const stride = scope.stride && random.oneIn(2) ? scope.stride : fixed(random.pick([1, 1, 1, 2, 3, 16, -1, -2]));
  const step = stride.min;
  const first = from ?? (random.oneIn(2) ? fixed(0) : index(some(), 1));
  const count = choose<Code>(random, [
    [isRagged && 20, () => code`(int)((${expression(scope, UINT, 1)} + ${index(scope, 0).code}) % ${trips + 1})`],
    [1, () => trips],
    [2, () => indexBelow(some(), trips + 1).code],
  ]);
  // The bounds are read once, as the body may change what they are made of.
  const start = code`${type} ${name} = ${first.code}, ${name}_end = ${name} + ${stride.code} * ${count}`;
  const reach = step * (trips + 1);
  const [min, max] = [first.min + Math.min(0, reach), first.max + Math.max(0, reach)];
  return {
    counter: { code: type === 'int' ? name : `(int)${name}`, min, max, isUniform: scope.isUniform && first.isUniform },
    start,
    stays: `${name} ${random.oneIn(5) ? '!=' : step > 0 ? '<' : '>'} ${name}_end`,
    step: code`${name} += ${stride.code}`,
    trips,
  };
}

function loop(outer: Scope): Code {
  const { random } = outer.program;
  const { counter, start, stays, step, trips } = counting(outer);
  const after = { ...outer, indices: [...outer.indices, counter] };
  const scope = allowing({ ...after, repeats: outer.repeats * trips }, 'continue;', 'break;');
  const goesOn = random.oneIn(3) ? code`${stays} && ${test(scope)}` : stays;
  const pragma = random.oneIn(8) ? replaceable(`#pragma unroll${random.pick(['', ' 1', ' 2'])}\n`, '') : '';
  const body = block(scope);
  // What the counter was when each work-item left.
  const use = (): Code => optional(assignment(after, { code: counter.code, type: INT }));
  return choose<Code>(random, [
    [3, () => code`${pragma}for (${start}; ${goesOn}; ${step}) ${body}`],
    [3, () => code`{\n${start};\n${pragma}for (; ${goesOn}; ${step}) ${body}\n${use()}}`],
    [1, () => code`{\n${start};\nif (${stays}) do ${body} while (${step}, ${goesOn});\n${use()}}`],
  ]);
}

/** A loop that moves a pointer through an array. */
function walk(outer: Scope): Code {
  const { random, fresh } = outer.program;
  const arrays = outer.variables.filter(({ type }) => type.kind === 'array');
  const array = arrays.length > 0 ? whole(outer, arrays) : undefined;
  if (array?.type.kind !== 'array') return loop(outer);
  const { element, length } = array.type;
  const name = fresh('q');
  const trips = Math.min(length, 3);
  const step = length > 50 ? random.pick([1, 2, 16]) : 1;
  // Work-items may be at different elements, even of an array that they agree on.
  const access = array.variable.access === 'writable' ? 'writable' : 'readable';
  const pointee: Variable = { type: element, space: array.variable.space, refer: () => `(*${name})`, access };
  const scope = allowing({ ...declaring(outer, pointee), repeats: outer.repeats * trips }, 'continue;', 'break;');
  const first = code`${array.code} + ${indexBelow(outer, length - step * trips + 1, 1).code}`;
  const count = random.oneIn(2) ? trips : indexBelow(outer, trips + 1, 1).code;
  const start = code`${qualifier(pointee)}${element.name} *${name} = ${first};\nint ${name}_left = ${count};`;
  return code`{\n${start}\nfor (; ${name}_left-- > 0; ${name} += ${step}) ${block(scope)}\n}`;
}

function switchStatement(outer: Scope): Code {
  const { random } = outer.program;
  const scope = allowing(outer, 'break;');
  const labels = times(2 + random.below(3), (at) => `case ${2 * at + random.below(2)}`);
  if (random.oneIn(2)) labels.splice(random.below(labels.length + 1), 0, 'default');
  const cases = labels.map((label) =>
    replaceable(code`${label}: {\n${statements(scope, 1)}${random.oneIn(3) ? '' : 'break;\n'}}\n`, ''),
  );
  return code`switch (${indexBelow({ ...outer, isUniform: random.oneIn(4) }, 8).code}) {\n${cases}}`;
}

function forwardGoto(outer: Scope): Code {
  const label = outer.program.fresh('after');
  const scope = allowing(outer, `goto ${label};`);
  return code`{\n${block(scope)}\n${optional(jump(scope))}${block(scope)}\n${label}:;\n}`;
}

/** A cycle with two ways in. */
function tangle(outer: Scope): Code {
  const name = outer.program.fresh('laps');
  const scope = { ...outer, repeats: outer.repeats * 3 };
  const enters = replaceable(code`if (${test(scope)}) goto ${name}_middle;\n`, '');
  const repeats = code`if (${name}++ < 2 && ${test(scope)}) goto ${name}_top;\n`;
  return code`{\nint ${name} = 0;\n${enters}${name}_top: ${block(scope)}\n${name}_middle: ${block(scope)}\n${repeats}}`;
}
