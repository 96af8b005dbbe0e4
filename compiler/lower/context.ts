// What lowering knows while it works through one function.
import type { Label, Variable } from '../check/tree.ts';
import type { Builder } from '../ir/builder.ts';
import type { Block, Value } from '../ir/nodes.ts';
import type { Lent } from './by-value.ts';
import type { WrittenLoop } from './convergence.ts';
import type { Memory } from './memory.ts';
import type { Variable as Register } from '../ir/variables.ts';

/** Where a variable lives. */
export type Home = Memory | { readonly register: Register };

export interface Context {
  readonly builder: Builder;
  readonly homes: Map<Variable, Home>;
  readonly lent: Lent[];
  readonly labels: Map<Label, Block>;
  /** The loops that are lowered so far, inner ones first. */
  readonly loops: WrittenLoop[];
  /** Where an aggregate result goes. */
  readonly result: Memory | undefined;
  readonly breakTo?: Block;
  readonly continueTo?: Block;
  /** What the `input` nodes of an update stand for. */
  readonly inputs?: { readonly old: Value; readonly right: Value };
}

/** The checker has made sure that `value` is there. */
export function present<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`the typed tree lacks ${what}`);
  return value;
}
