// Choosing among overloads, by the rule of C++ that clang applies: the winner converts no argument worse than any
// rival does, and at least one better.
import type { Location } from '../../source/location.ts';
import type { Overload } from '../builtins.ts';
import { type Context, abandon, reportFailure } from '../context.ts';
import { RANK, rankOf } from '../expressions/conversions.ts';
import { spell, spellList } from '../relations.ts';
import type { Expression } from '../tree.ts';
import { DOUBLE } from '../types.ts';

interface Match {
  readonly overload: Overload;
  readonly ranks: readonly number[];
}

function match(overload: Overload, values: readonly Expression[]): Match | undefined {
  if (overload.parameters.length !== values.length) return undefined;
  const ranks: number[] = [];
  for (const [index, value] of values.entries()) {
    const rank = rankOf(value, overload.parameters[index]);
    if (rank === undefined) return undefined;
    ranks.push(rank);
  }
  return { overload, ranks };
}

function mistakesTarget({ ranks }: Match): boolean {
  return ranks.some((rank) => rank >= RANK.otherTarget);
}

function beats(a: Match, b: Match): boolean {
  // However well its other arguments fit, `atomic_add(&count, 1)` on a `uint` does not mean the overload for `int`.
  if (mistakesTarget(a) !== mistakesTarget(b)) return mistakesTarget(b);
  return a.ranks.every((rank, index) => rank <= b.ranks[index]) && a.ranks.some((rank, index) => rank < b.ranks[index]);
}

/** The viable overloads that no other beats, in their given order. More than one makes the call ambiguous. */
export function bestOverloads(overloads: readonly Overload[], values: readonly Expression[]): Overload[] {
  let best: Match[] = [];
  for (const overload of overloads) {
    const candidate = match(overload, values);
    if (!candidate || best.some((rival) => beats(rival, candidate))) continue;
    best = [...best.filter((rival) => !beats(candidate, rival)), candidate];
  }
  return best.map(({ overload }) => overload);
}

const MOST_NOTES = 4;

function failWithCandidates(
  context: Context,
  name: string,
  message: string,
  shown: readonly Overload[],
  at: Location,
): never {
  reportFailure(context, at, message);
  for (const { result, parameters } of shown.slice(0, MOST_NOTES)) {
    context.diagnostics.note(undefined, `candidate: ${spell(result)} ${name}(${spellList(parameters)})`);
  }
  return abandon();
}

function spellCall(name: string, values: readonly Expression[]): string {
  return `'${name}(${spellList(values.map((value) => value.type))})'`;
}

export function failAmbiguous(
  context: Context,
  name: string,
  rivals: readonly Overload[],
  values: readonly Expression[],
  at: Location,
): never {
  const advice = values.some((value) => value.kind === 'constant' && value.type === DOUBLE)
    ? "write the constants with 'f', or build with -cl-single-precision-constant"
    : 'cast the arguments to the types of one overload';

  const shown = closestFirst(rivals, values);
  return failWithCandidates(context, name, `the call ${spellCall(name, values)} is ambiguous; ${advice}`, shown, at);
}

function closestFirst(overloads: readonly Overload[], values: readonly Expression[]): Overload[] {
  const cost = ({ parameters }: Overload): number =>
    parameters.reduce((sum, type, index) => sum + (rankOf(values[index], type) ?? RANK.otherTarget), 0);
  return overloads.toSorted((a, b) => cost(a) - cost(b));
}

export function failUnmatched(
  context: Context,
  name: string,
  overloads: readonly Overload[],
  values: readonly Expression[],
  at: Location,
): never {
  const sameCount = overloads.filter(({ parameters }) => parameters.length === values.length);
  if (sameCount.length > 0) {
    const message = `no matching function for the call ${spellCall(name, values)}`;
    failWithCandidates(context, name, message, closestFirst(sameCount, values), at);
  }
  const counts = [...new Set(overloads.map(({ parameters }) => parameters.length))].sort();
  return failWithCandidates(context, name, wrongCount(name, counts, values.length), [], at);
}

export function wrongCount(name: string, counts: readonly number[], given: number): string {
  const wanted = counts.join(' or ');
  return `'${name}' takes ${wanted} argument${wanted === '1' ? '' : 's'}, but the call has ${given}`;
}
