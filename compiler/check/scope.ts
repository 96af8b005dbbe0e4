// What names stand for. Ordinary names and tags are two name spaces, each nested as blocks are.
import type { Space } from '../ir/opcodes.ts';
import type { Attribute } from '../parse/syntax.ts';
import type { Location } from '../source/location.ts';
import type { Overload } from './builtins.ts';
import type { Expression, Variable } from './tree.ts';
import type { Qualifiers, RecordType, Type } from './types.ts';

/** A type as a declaration gives it: with qualifiers, which in an array are those of its elements. */
export interface Declared {
  readonly type: Type;
  /** Without qualifiers, and with typedef names as they were written: what `CL_KERNEL_ARG_TYPE_NAME` gives. */
  readonly spelling: string;
  readonly const?: boolean;
  readonly volatile?: boolean;
  readonly restrict?: boolean;
  readonly space?: Space;
  /** A space that came through `typeof`: it holds behind a pointer, but not for a new variable. */
  readonly borrowedSpace?: Space;
  /** From an attribute on a typedef; it replaces the type's own. */
  readonly alignment?: number;
  /** Whether it is a pointer whose target was given no address space. */
  readonly namesNoSpace?: boolean;
}

/** A variable that is not private. Its declarations may complete its type. */
export interface StaticObject extends Qualifiers {
  readonly symbol: string;
  readonly space: 'global' | 'constant' | 'local';
  readonly internal: boolean;
  readonly at: Location;
  type: Type;
  alignment: number;
  initializedAt?: Location;
}

/** A function of the source, with all that its declarations have said so far. */
export interface UserFunction extends Overload {
  readonly name: string;
  /** A block may learn its result from its body. */
  result: Type;
  readonly isStatic: boolean;
  isKernel: boolean;
  readonly overloadable: boolean;
  readonly at: Location;
  readonly attributes: Attribute[];
  /** By C's rule, a definition is for other sources too unless every declaration is plain `inline`. */
  onlyInline: boolean;
  definedAt?: Location;
  /** The functions that its body calls, each with the first place that does. */
  readonly calls: Map<UserFunction, Location>;
}

export type Binding =
  | { readonly kind: 'variable'; readonly variable: Variable; readonly qualifiers: Qualifiers }
  | { readonly kind: 'static'; readonly object: StaticObject }
  | { readonly kind: 'constant'; readonly value: Expression }
  | { readonly kind: 'typedef'; readonly declared: Declared }
  | { readonly kind: 'functions'; readonly functions: readonly UserFunction[] }
  /** Its declaration had an error, so its uses are passed over in silence. */
  | { readonly kind: 'broken' };

export type Tag =
  | { readonly kind: 'struct' | 'union'; readonly type: RecordType; defined: boolean }
  | { readonly kind: 'enum'; readonly type: Type; defined: boolean };

export interface Scope {
  /** Absent at program scope. */
  readonly parent: Scope | undefined;
  readonly names: Map<string, Binding & { readonly at: Location }>;
  readonly tags: Map<string, Tag & { readonly at: Location }>;
}

export function newScope(parent?: Scope): Scope {
  return { parent, names: new Map(), tags: new Map() };
}

/** The innermost answer. */
export function search<Found>(scope: Scope, look: (scope: Scope) => Found | undefined): Found | undefined {
  for (let current: Scope | undefined = scope; current; current = current.parent) {
    const found = look(current);
    if (found) return found;
  }
  return undefined;
}

export function lookUp(scope: Scope, name: string): Binding | undefined {
  return search(scope, ({ names }) => names.get(name));
}

export function visibleNames({ names, parent }: Scope): string[] {
  const own = [...names].filter(([, binding]) => binding.kind !== 'broken').map(([name]) => name);
  return [...own, ...(parent ? visibleNames(parent) : [])];
}
