// Variables of a function that are never used, or are used before they are set.
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import type { Context } from '../context.ts';
import { type Binding, lookUp } from '../scope.ts';
import type { Statement, Variable } from '../tree.ts';
import { findEarlyReads } from '../unset.ts';
import { isOn, isWritten, warn } from './report.ts';

/** How often the source names a variable, and how often only to assign to it. */
export interface Mentions {
  readonly name: string;
  readonly at: Location;
  all: number;
  assignments: number;
}

/** Starts to count for a variable that has just been declared. */
export function watchVariable(context: Context, name: string, at: Location): void {
  const binding = context.scope.parent && context.scope.names.get(name);
  if (!binding || !(isOn(context, 'unused-variable') || isOn(context, 'unused-but-set-variable'))) return;
  context.mentions.set(binding, { name, at, all: 0, assignments: 0 });
}

export function noteMention({ mentions }: Context, binding: Binding | undefined): void {
  const counts = binding && mentions.get(binding);
  if (counts) counts.all++;
}

export function noteAssignment({ mentions, scope }: Context, target: Syntax.Expression): void {
  const binding = mentions.size > 0 && target.kind === 'identifier' && lookUp(scope, target.name);
  const counts = binding && binding.kind === 'variable' && !binding.qualifiers.volatile && mentions.get(binding);
  if (counts) counts.assignments++;
}

/** For a function whose body has been checked. With an error, some of its uses are missing from the tree. */
export function reviewVariables(
  context: Context,
  body: readonly Statement[],
  variables: readonly Variable[],
  isSound: boolean,
): void {
  for (const { variable, at } of isSound && !context.isLibrary ? findEarlyReads(body, variables) : []) {
    warn(context, 'uninitialized', at, `'${variable.name}' is used before it is set`);
  }
  // The function around a block has more to say about its variables.
  if (context.body.owner) return;
  for (const { name, at, all, assignments } of context.mentions.values()) {
    if (!isSound || all > assignments || !isWritten(at, name)) continue;
    if (all === 0) warn(context, 'unused-variable', at, `unused variable '${name}'`);
    else warn(context, 'unused-but-set-variable', at, `the variable '${name}' is set but never used`);
  }
  context.mentions.clear();
}
