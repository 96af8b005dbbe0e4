// The optimiser. `optimize` works on a whole module, one work-item at a time as the source describes it. It leaves
// addresses as sums of products, for the work-group stage to read. `cleanUp` tidies what that stage builds.
import { mergeReturns } from '../ir/flow/returns.ts';
import type { IrFunction, IrModule } from '../ir/nodes.ts';
import { Diagnostics } from '../source/diagnostics.ts';
import { type Region, changedByCalling } from './analysis/places.ts';
import { findBarrierFunctions } from './calls/barriers.ts';
import { InliningPolicy } from './calls/choose.ts';
import { bottomUp, callsOf, dropUnused } from './calls/graph.ts';
import { inlineCalls } from './calls/inline.ts';
import { Specializer } from './calls/specialize.ts';
import { raiseCommonCode } from './common-code.ts';
import { fold, foldForMachine } from './fold/index.ts';
import { foldWithin } from './fold/module.ts';
import { recognizeGlobalIds } from './ids.ts';
import { convertBranches } from './if-conversion.ts';
import { cacheAccumulators } from './loops/accumulators.ts';
import { hoistInvariants } from './loops/hoist.ts';
import { rotateLoops } from './loops/rotate.ts';
import { unrollShortLoops } from './loops/short.ts';
import { unrollLoops } from './loops/unroll.ts';
import { regroupAddresses } from './memory/addresses.ts';
import { expandIndexing, shareTables } from './memory/arrays.ts';
import { forwardLoads } from './memory/loads.ts';
import { promoteSlots } from './memory/promote.ts';
import { inferSpaces } from './memory/spaces.ts';
import { sinkStores } from './memory/stores.ts';
import { narrowIntegers } from './narrow/index.ts';
import { scalarizeSingleLanes } from './single-lanes.ts';
import { tidy } from './tidy.ts';

/** Inlining may make the arguments of the calls that it brings in constant, and unrolling the bounds of inner loops. */
const INLINING_ROUNDS = 3;
const UNROLLING_ROUNDS = 6;

/** Afterwards, whether or not it is `enabled`, no function with a barrier is called, and what is unused is gone. */
export function optimize(module: IrModule, { enabled }: { enabled: boolean }, diagnostics = new Diagnostics()): void {
  const withBarriers = findBarrierFunctions(module, diagnostics);
  if (enabled) {
    inlineAndReduce(module, withBarriers);
    const summarized = { ...module, changes: new Map<string, Region[]>() };
    for (const fn of bottomUp(module)) {
      arrange(fn, summarized);
      summarized.changes.set(fn.name, changedByCalling(fn, summarized));
    }
  } else {
    for (const fn of bottomUp(module)) inlineCalls(fn, callsOf(withBarriers, fn, module));
  }
  dropUnused(module);
}

/** With `final`, it also trades plain arithmetic for what runs faster, such as a multiplication for a division. */
export function cleanUp(fn: IrFunction, { final = false } = {}): void {
  tidy(fn, final ? foldForMachine : fold);
  hoistInvariants(fn);
}

/** Callees go first, so that each is as small as it gets when its callers decide about it. */
function inlineAndReduce(module: IrModule, withBarriers: ReadonlySet<IrFunction>): void {
  const policy = new InliningPolicy(module, withBarriers);
  const specializer = new Specializer(module, withBarriers, (copy) => {
    tidyWithin(copy, module);
    reduce(copy, module);
  });
  for (const fn of bottomUp(module)) {
    mergeReturns(fn);
    tidyWithin(fn, module);
    for (let round = 0; round < INLINING_ROUNDS; round++) {
      specializer.redirectCalls(fn);
      const calls = policy.choose(fn);
      if (calls.size === 0) break;
      inlineCalls(fn, calls);
      tidyWithin(fn, module);
    }
    reduce(fn, module);
  }
}

/** For a function that will run one work-item at a time, where the overhead of a loop is not shared among lanes. */
export function tuneScalarLoops(fn: IrFunction): void {
  if (!unrollShortLoops(fn)) return;
  cleanUp(fn);
  regroupAddresses(fn);
  cleanUp(fn);
}

/** Takes away slots, branches and loops. Each may free the others. */
function reduce(fn: IrFunction, module: IrModule): void {
  for (let round = 0; round < UNROLLING_ROUNDS; round++) {
    const promoted = run(fn, module, promoteSlots);
    run(fn, module, raiseCommonCode, convertBranches);
    if (!run(fn, module, unrollLoops) && !promoted) break;
  }
}

/** Shapes a function that is there to stay. */
function arrange(fn: IrFunction, module: IrModule): void {
  if (run(fn, module, shareTables, expandIndexing)) run(fn, module, promoteSlots);
  run(fn, module, scalarizeSingleLanes, narrowIntegers, inferSpaces);
  run(fn, module, recognizeGlobalIds);
  if (run(fn, module, forwardLoads, sinkStores)) run(fn, module, convertBranches);
  run(fn, module, rotateLoops, regroupAddresses);
  // More addresses have turned out to be neighbours.
  run(fn, module, forwardLoads);
  hoistInvariants(fn, module);
  if (cacheAccumulators(fn, module)) run(fn, module, promoteSlots, forwardLoads);
}

/** Gives whether it changed anything. */
type Pass = (fn: IrFunction, module: IrModule) => boolean;

/** Runs passes that do not need each other's work tidied, and tidies if any of them did something. */
function run(fn: IrFunction, module: IrModule, ...passes: Pass[]): boolean {
  const changed = passes.map((pass) => pass(fn, module)).includes(true);
  if (changed) tidyWithin(fn, module);
  return changed;
}

function tidyWithin(fn: IrFunction, module: IrModule): void {
  tidy(fn, foldWithin(module, fn), module);
}
