// Barriers cut a kernel into regions, so all of them have to stand in the kernel itself.
import { calleesOf } from '../../ir/calls.ts';
import type { IrFunction, IrModule } from '../../ir/nodes.ts';
import type { Diagnostics } from '../../source/diagnostics.ts';
import { bottomUp } from './graph.ts';

/** The instructions that a function may gain by the inlining of barriers. */
const MAX_BARRIER_GROWTH = 200_000;

/** The functions that reach a barrier. It is an error if inlining them would make any function grow too much. */
export function findBarrierFunctions(module: IrModule, diagnostics: Diagnostics): Set<IrFunction> {
  const sizes = new Map<IrFunction, number>();
  for (const fn of bottomUp(module)) {
    const instructions = fn.blocks.flatMap((block) => block.instructions);
    const growth = calleesOf(fn, module).reduce((sum, callee) => sum + (sizes.get(callee) ?? 0), 0);
    if (growth > MAX_BARRIER_GROWTH) {
      diagnostics.fatal(
        fn.at,
        `'${fn.name}' is too large: the functions with barriers that it calls have to be inlined, ` +
          `which would add more than ${MAX_BARRIER_GROWTH} instructions`,
      );
    }
    if (growth > 0 || instructions.some(({ kind }) => kind === 'barrier')) sizes.set(fn, instructions.length + growth);
  }
  return new Set(sizes.keys());
}
