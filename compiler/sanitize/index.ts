// `--sanitize`: makes a program check itself. This runs before the optimiser, so every access is still there, at its
// own line. The first fault ends the launch before it has done any harm, with a report that stdlib/sanitize words.
import { definitions } from '#library';
import { ModuleAnalyses } from '../analysis/index.ts';
import { callsIn } from '../ir/calls.ts';
import type { Instruction, IrFunction, IrModule } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { link } from '../link/index.ts';
import { sourceName } from '../link/symbols.ts';
import { findBarrierFunctions } from '../optimize/calls/barriers.ts';
import { bottomUp } from '../optimize/calls/graph.ts';
import { inlineCalls } from '../optimize/calls/inline.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import { BARRIER_NAMES, checkBarriers, markEntries } from './barriers.ts';
import { checkBounds } from './bounds.ts';
import { checkDivisions } from './division.ts';
import { checkRaces, markAcquires } from './races.ts';
import { Sites } from './sites.ts';
import type { Subject } from './support.ts';
import { TEXTS_SYMBOL, Texts } from './texts.ts';
import { traceAddresses } from './trace.ts';
import { checkUnwritten } from './unwritten.ts';

/** Uses up a linked module, and gives another. */
export function sanitize(module: IrModule, diagnostics: Diagnostics): IrModule {
  const functions = new Set(bottomUp(module).filter(({ name, at }) => at || !Object.hasOwn(definitions, name)));
  const written = new Set([...functions].flatMap(({ blocks }) => blocks.flatMap(({ instructions }) => instructions)));
  const texts = new Texts();
  const subject: Subject = { module, functions, written, texts, sites: new Sites(texts) };
  const withBarriers = findBarrierFunctions(new ModuleAnalyses(module), diagnostics);

  markAcquires(subject);
  exposeBuiltins(subject, withBarriers);
  const shadows = traceAddresses(subject);
  checkUnwritten(subject, shadows);
  dropNotes(subject);
  checkBounds(subject, shadows);
  checkRaces(subject, shadows);
  checkDivisions(subject);
  checkBarriers(subject);
  markEntries(subject, subject.sites.finish(functions, module));

  module.variables.set(TEXTS_SYMBOL, texts.toVariable());
  return linkCheckers(module, diagnostics);
}

function dropNotes({ functions }: Subject): void {
  for (const fn of functions)
    rewriteInstructions(fn, ({ kind, operands }) => (kind === 'note' ? operands[0] : undefined));
}

/** The linker would drop the kernels of blocks, whose references are resolved by now, so they pose as plain ones. */
function linkCheckers(module: IrModule, diagnostics: Diagnostics): IrModule {
  const roots = [...module.functions.values()].map((fn): [string, IrFunction] => [
    fn.name,
    { ...fn, kernel: fn.kernel && { ...fn.kernel, isBlock: undefined } },
  ]);
  const { functions, variables } = link([{ ...module, functions: new Map(roots) }], diagnostics);
  for (const fn of functions.values())
    if (fn.inline === 'never' && /^(__sanitize_|sanitize\/)/.test(fn.name)) fn.serial = true;
  return { functions: new Map([...functions, ...module.functions]), variables };
}

/** Inlines the built-ins that take a pointer or hide a barrier, so that they are checked, at the line of the call. */
function exposeBuiltins({ module, functions }: Subject, withBarriers: ReadonlySet<IrFunction>): void {
  const isExposed = (fn: IrFunction): boolean =>
    /_ptr\b/.test(fn.name) || (withBarriers.has(fn) && !BARRIER_NAMES.includes(sourceName(fn.name)));
  const exposed = new Set([...module.functions.values()].filter((fn) => !functions.has(fn) && isExposed(fn)));
  const exposedCalls = (fn: IrFunction): Map<Instruction, IrFunction> =>
    new Map(
      callsIn(fn).flatMap((call) => {
        const callee = module.functions.get(call.callee);
        return callee && exposed.has(callee) ? [[call, callee]] : [];
      }),
    );
  for (const fn of functions) {
    do inlineCalls(fn, exposedCalls(fn));
    while (exposedCalls(fn).size > 0);
  }
}
