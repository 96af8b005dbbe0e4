// What the generator knows at a point of a kernel.
import type { Random } from '../../ir/random.ts';
import type { Code } from '../fragment.ts';
import type { Composite, Element, Numeric, Type } from '../types.ts';
import type { Feature } from './features.ts';

/** An `int` whose bounds are known, so that it can index an array and take part in sums that cannot overflow. */
export interface Index {
  readonly code: Code;
  readonly min: number;
  readonly max: number;
  readonly isUniform: boolean;
}

export interface Variable {
  readonly type: Type;
  readonly space: 'private' | 'global' | 'local' | 'constant' | 'generic';
  /** An lvalue, or for an array a pointer. It may name another element each time. */
  readonly refer: (scope: Scope) => Code;
  /** A `uniform` one is the same in a whole group, so that only a whole group writes it. */
  readonly access: 'fixed' | 'uniform' | 'readable' | 'writable';
  /** The name of the pointer through which it is reached. */
  readonly pointer?: string;
}

/** Memory in which each work-item owns some elements. Between two barriers, all may read it instead. */
export interface Shared {
  readonly owned: Variable;
  readonly exposed: Variable;
}

/** An array of `uint`s that holds a spin lock and what it guards. */
export interface Lock {
  readonly name: string;
  readonly space: 'global' | 'local';
  /** Whether it is won in the order of tickets. */
  readonly isFair: boolean;
}

/** What a kernel's own body can name, and its helpers cannot. */
interface KernelScope {
  /** An argument that is often 1. */
  readonly stride?: Index;
  /** The arrays that atomic operations tally in. */
  readonly tallies: readonly string[];
  /** The array of `float`s that work-items add whole numbers to. */
  readonly sums?: string;
  readonly locks: readonly Lock[];
  /** Makes an lvalue in global memory for this work-item. It has to end as 0, or as another number that is defined. */
  readonly scratch?: (type: Numeric) => string;
}

export interface Helper {
  /** Helpers with one key can stand in for each other. */
  readonly key: string;
  readonly name: string;
  readonly values: readonly Element[];
}

/** What all scopes of one kernel have in common. */
export interface Program {
  readonly random: Random;
  readonly features: ReadonlySet<Feature>;
  readonly numbers: readonly Numeric[];
  readonly composites: readonly Composite[];
  /** What every function can see. */
  readonly tables: readonly Variable[];
  readonly queries: readonly Index[];
  readonly helpers: Helper[];
  readonly definitions: Code[];
  readonly fresh: (prefix: string) => string;
  /** How many more statements there may be. */
  budget: number;
}

export interface Scope extends KernelScope {
  readonly program: Program;
  readonly variables: readonly Variable[];
  readonly indices: readonly Index[];
  /** The names of `bool`s. */
  readonly truths: readonly string[];
  /** Statements that leave, such as `break;`, and that any work-item may take by itself. */
  readonly jumps: readonly ((scope: Scope) => Code)[];
  /** Whether expressions must be the same in a whole group. */
  readonly isUniform: boolean;
  /** How many times this point can run, and how many blocks and calls it is in. */
  readonly repeats: number;
  readonly depth: number;
}

/** A weight, which is `false` or 0 for what is not possible here, and what it is the weight of. */
export type Choice<Result> = readonly [weight: number | false, make: () => Result];

export function choose<Result>(random: Random, choices: readonly Choice<Result>[]): Result {
  let rest = random.below(choices.reduce((sum, [weight]) => sum + Number(weight), 0));
  for (const [weight, make] of choices) if ((rest -= Number(weight)) < 0) return make();
  throw new Error('there is nothing to choose from');
}

/** Leans towards the end of the list, where the innermost declarations are. */
export function pickRecent<Item>(random: Random, items: readonly Item[]): Item {
  return random.pick(random.oneIn(2) ? items.slice(-3) : items);
}

export function has({ program }: Scope, feature: Feature): boolean {
  return program.features.has(feature);
}

export function elementOf({ type }: Pick<Variable, 'type'>): Element {
  return type.kind === 'array' ? type.element : type;
}

export function uniformly(scope: Scope): Scope {
  return { ...scope, isUniform: true };
}

export function declaring(scope: Scope, ...variables: Variable[]): Scope {
  return { ...scope, variables: [...scope.variables, ...variables] };
}

export function privateVariable(name: string, type: Type, access: Variable['access'] = 'writable'): Variable {
  return { type, space: 'private', refer: () => name, access };
}
