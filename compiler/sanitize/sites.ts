// A site is a place in the source together with the chain of calls that led there, as one number. There is no recursion,
// so the sites form a tree, and are numbered in the order of a walk through it. A function's own come first and then
// those of each of its calls, so a function need only be told the first of its numbers.
//
// The tree is a table for each function: its length, and then rows of a first number, a text, and for a call the callee's
// table. stdlib/sanitize/report.cl walks down it.
import type { Builder } from '../ir/builder.ts';
import { int32 } from '../ir/constants.ts';
import { callsIn } from '../ir/calls.ts';
import { type IrFunction, type IrModule, type Parameter, type Value, newParameter, parametersOf } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { I32 } from '../ir/types.ts';
import { replaceUses } from '../ir/uses.ts';
import { sourceName } from '../link/symbols.ts';
import type { Location } from '../source/location.ts';
import type { Texts } from './texts.ts';

type Row = readonly [first: number, text: number, table: number];

export class Sites {
  readonly #texts: Texts;
  readonly #own = new Map<IrFunction, { readonly first: Parameter; readonly rows: Row[] }>();

  constructor(texts: Texts) {
    this.#texts = texts;
  }

  /** A new site, where the builder stands. */
  here(builder: Builder): Value {
    const { first, rows } = this.#ownOf(builder.fn);
    rows.push([rows.length, this.#texts.text(positionOf(builder.at)), 0]);
    return builder.offset(first, rows.length - 1);
  }

  /** Passes the numbers down, once all sites are made. Gives the table at the root. `functions` has callees first. */
  finish(functions: ReadonlySet<IrFunction>, module: IrModule): number {
    // So that the numbers fit, a function with more sites than this is a root, as kernels are: its callers are not told.
    const most = 2 ** 31 / [...functions].reduce((calls, fn) => calls + callsIn(fn).length, 1);
    const callees = new Map<IrFunction | undefined, { readonly count: number; readonly table: number }>();
    const roots: Row[] = [];
    let total = 0;
    for (const fn of functions) {
      const { first, rows } = this.#ownOf(fn);
      let count = rows.length;
      rewriteInstructions(fn, (call, builder) => {
        const callee = call.kind === 'call' && callees.get(module.functions.get(call.callee));
        if (!callee) return;
        const text = this.#texts.text(`${sourceName(call.callee)}, called at ${positionOf(call.at)}`);
        rows.push([count, text, callee.table]);
        call.operands.push(builder.offset(first, count));
        count += callee.count;
      });
      if (count === 0) continue;
      const table = this.#table(rows);
      if (fn.kernel || count > most) {
        replaceUses(fn, new Map([[first, int32(total)]]));
        roots.push([total, 0, table]);
        total += count;
      } else {
        parametersOf(fn).push(first);
        callees.set(fn, { count, table });
      }
    }
    return this.#table(roots);
  }

  #table(rows: readonly Row[]): number {
    return this.#texts.words([rows.length, ...rows.flat()]);
  }

  #ownOf(fn: IrFunction): { readonly first: Parameter; readonly rows: Row[] } {
    const own = this.#own.get(fn) ?? { first: newParameter(I32), rows: [] };
    this.#own.set(fn, own);
    return own;
  }
}

function positionOf(at: Location | undefined): string {
  return at ? `${at.file.name}:${at.line}:${at.column}` : '<unknown line>';
}
