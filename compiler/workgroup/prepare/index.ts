// Makes functions ready to be planned: what they ask about their work-item becomes parameters, and each lane gets its own
// slots. A callee is prepared once, in the same way whichever kernel calls it.
import type { KernelSignature } from '../../../runtime/format/manifest.ts';
import { sizeOfBlocks } from '../../analysis/costs.ts';
import { hasBarrier } from '../../analysis/effects.ts';
import type { Analyses } from '../../analysis/index.ts';
import { calleesFirst } from '../../ir/calls.ts';
import type { IrFunction } from '../../ir/nodes.ts';
import { inlineWhere } from '../../optimize/calls/inline.ts';
import { type PassRunner, namePasses } from '../../optimize/runner.ts';
import { tidy } from '../../optimize/tidy.ts';
import { type ImplicitParameter, addImplicitParameters, isId, passImplicitArguments } from './implicit-parameters.ts';
import { copySlots, placeInFrame } from './slots.ts';
import { alignIds } from './sub-groups.ts';

export const PREPARING_PASSES = namePasses({
  'inline-waits': { run: inlineWaits, changes: 'flow', isRequired: true },
  'lane-slots': { run: (analyses) => copySlots(analyses, placeInFrame), changes: 'values', isRequired: true },
});

export interface Kernel {
  readonly kernel: IrFunction;
  readonly signature: KernelSignature;
  /** What the parameters after those of the signature hold. */
  readonly implicit: readonly ImplicitParameter[];
  /** Whether a group runs as a single row, for the sake of its sub-groups. */
  readonly isOneRow?: true;
}

/** Changes the whole module, in which only kernels may hold barriers. */
export function prepareKernels(runner: PassRunner): Kernel[] {
  const { module } = runner.analyses;
  const roots = [...module.functions.values()].filter((fn) => fn.kernel);
  const inStep = roots.filter((kernel) => runner.analyses.of(kernel).summary.keepsStep);
  for (const kernel of inStep) if (runner.run(kernel, PREPARING_PASSES['inline-waits'])) tidy(kernel, runner);

  const implicit = new Map<string, readonly ImplicitParameter[]>();
  for (const fn of calleesFirst(roots, module)) {
    const analyses = runner.analyses.of(fn);
    passImplicitArguments(fn, (callee) => implicit.get(callee) ?? []);
    analyses.forget('values');
    const requests = addImplicitParameters(fn, module);
    implicit.set(fn.name, requests);
    analyses.forget('values');
    const linearId = requests.findIndex((request) => isId(request) && request.name === 'local_linear_id');
    if (!fn.kernel && linearId >= 0) alignIds(fn, [linearId - requests.length], runner);
    // Slots that outlast a barrier get their copies when the kernel is cut.
    if (!hasBarrier(fn)) runner.run(fn, PREPARING_PASSES['lane-slots']);
  }
  return roots.flatMap((kernel) =>
    kernel.kernel ? { kernel, signature: kernel.kernel, implicit: implicit.get(kernel.name) ?? [] } : [],
  );
}

/** The size up to which a kernel takes in the helpers that wait. */
const MAX_SIZE = 50_000;

/** A lock and its release must stand in one function for lanes to take it in turns. */
function inlineWaits(analyses: Analyses): boolean {
  return analyses.summary.waits && inlinePolls(analyses);
}

export function inlinePolls(analyses: Analyses): boolean {
  let changed = false;
  while (sizeOfBlocks(analyses.fn.blocks) < MAX_SIZE && inlineWhere(analyses, ({ polls, waits }) => polls || waits))
    changed = true;
  return changed;
}
