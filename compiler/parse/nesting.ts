// Holds the bounds on nesting, on which the recursive stages after the parser rely.
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import { NESTING_LIMIT, type TopLevel } from './syntax.ts';
import type { Terminal } from './terminals.ts';

/** Parentheses leave nothing in the tree, so they may go deeper than it does. */
const BRACKET_LIMIT = 10_000;

export function limitBrackets(terminals: readonly Terminal[], diagnostics: Diagnostics): void {
  let depth = 0;
  for (const { text, at } of terminals) {
    if (text === ')' || text === ']' || text === '}') depth = Math.max(depth - 1, 0);
    else if ((text === '(' || text === '[' || text === '{') && ++depth > BRACKET_LIMIT) {
      diagnostics.fatal(at, `brackets are nested more than ${BRACKET_LIMIT} deep`);
    }
  }
}

export const TOO_DEEP = `the code is nested more than ${NESTING_LIMIT} deep`;

const LEAVES = ['at', 'end', 'bytes'];

/** Every node with a `kind` is a level, and so is each `*`, `[]` and `()` of a declarator. */
export function limitDepth(root: TopLevel, diagnostics: Diagnostics): void {
  const pending: [part: object, depth: number, at: Location][] = [[root, 0, root.at]];
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const part: { kind?: string; at?: Location; derivations?: unknown[] } = entry[0];
    const depth = entry[1] + (part.kind ? 1 : (part.derivations?.length ?? 0));
    const at = part.at ?? entry[2];
    if (depth > NESTING_LIMIT) return diagnostics.error(at, TOO_DEEP);
    for (const [key, child] of Object.entries(entry[0])) {
      if (typeof child !== 'object' || LEAVES.includes(key)) continue;
      const continuesChain = key === 'whenFalse' || (key === 'left' && part.kind === 'binary');
      pending.push([child, continuesChain ? depth - 1 : depth, at]);
    }
  }
}
