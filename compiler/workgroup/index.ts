// Turns kernels, written for one work-item, into entry points that run whole groups with work-items in SIMD lanes.
//
//   prepare/   makes ids parameters, and gives each lane its own slots
//   barriers/  cuts a kernel into regions
//   forms/     rewrites copies of a function into the forms that can be widened
//   plan/      chooses among those forms, and the widths; it rewrites nothing itself
//   widen/     builds the code of one step
//   entry/     builds the loops over groups, regions and rows around the steps
//   report/    tells the author what the plan is, and what costs the most in it
import type { KernelManifest } from '../../runtime/format/manifest.ts';
import { calleesFirst, calleesOf } from '../ir/calls.ts';
import type { IrFunction, Value } from '../ir/nodes.ts';
import { cleanUp } from '../optimize/index.ts';
import { type PassOptions, PassRunner, timed } from '../optimize/runner.ts';
import { BARRIER_PASSES } from './barriers/regions.ts';
import { buildEntryPoint } from './entry/entry-point.ts';
import { layOutFrame } from './entry/frames.ts';
import { FORM_PASSES } from './forms/index.ts';
import { Callees } from './plan/callees.ts';
import { planKernel } from './plan/kernel.ts';
import { adviseOnLockStep } from './plan/lock-step.ts';
import type { Advice } from './plan/locks.ts';
import type { Width } from './plan/region.ts';
import { type Kernel, PREPARING_PASSES, prepareKernels } from './prepare/index.ts';
import { type KernelReport, reportOn } from './report/index.ts';
import { Calls } from './widen/calls.ts';

export { WIDTHS, type Width } from './plan/region.ts';

export const WORKGROUP_PASSES = { ...PREPARING_PASSES, ...BARRIER_PASSES, ...FORM_PASSES };

/**
 * A unit, widened. Its functions run on one thread and are reducible. They hold no `barrier`, `query`, `slot` or `map`,
 * and their calls and the addresses of the program's variables are all that they need from outside.
 */
export interface WideUnit {
  readonly kernel: KernelManifest;
  /** Callees first. The last is the entry point, and what its first three arguments hold is what `base` gives in all. */
  readonly functions: readonly IrFunction[];
  readonly advice: readonly Advice[];
  readonly report: (hostFuses: boolean) => KernelReport;
}

/** Widens the units of a module. They share the work on the functions that they have in common. */
export class Widening {
  readonly kernels: readonly Kernel[];
  private readonly callees: Callees;
  private readonly calls: Calls;
  /** Runs passes over widened functions, which call one another. */
  private readonly wide: PassRunner;
  private readonly frameEnds = new Map<IrFunction, number>();
  private readonly timings: PassOptions['timings'];

  /** Uses up the runner's module, in which only kernels may hold barriers. */
  constructor(runner: PassRunner, options: PassOptions) {
    const variants = new Map<string, IrFunction>();
    this.kernels = prepareKernels(runner);
    this.callees = new Callees(runner);
    this.calls = new Calls(this.callees, variants);
    this.wide = new PassRunner({ ...runner.analyses.module, functions: variants }, options);
    this.timings = options.timings;
  }

  /** `forcedWidth` is that of the widest version of every region. Without it, the cost model chooses. */
  widen(kernel: Kernel, forcedWidth: Width | undefined): WideUnit {
    const { callees, calls, timings } = this;
    const plan = timed(timings, 'plan', () => planKernel(kernel, { callees, forcedWidth }));
    const entry = timed(timings, 'widen', () => buildEntryPoint(plan, calls));
    timed(timings, 'widen', () => calls.finish());
    const { module } = this.wide.analyses;
    const { joined } = entry;
    if (joined) module.functions.set(joined.fn.name, joined.fn);
    const functions = calleesFirst([entry.fn], module);
    for (const fn of functions)
      if (!this.frameEnds.has(fn)) this.finish(fn, (fn === joined?.fn ? joined : entry).records);

    const { prints, enqueues } = callees.runner.analyses.of(kernel.kernel).summary;
    const demand = (kind: 'groupBytes' | 'itemBytes'): number =>
      Math.max(plan.storage?.demand[kind] ?? 0, plan.joined?.storage?.demand[kind] ?? 0);
    const manifest: KernelManifest = {
      ...plan.signature,
      observesGroups: plan.observesGroups,
      laneDimension: plan.laneDimension,
      width: Math.max(...plan.plans.map(({ versions }) => versions[0].divergence.width)),
      cost: Math.ceil(plan.time),
      localBytes: entry.localBytes,
      frameBytes: (this.frameEnds.get(entry.fn) ?? 0) + demand('groupBytes'),
      itemBytes: demand('itemBytes'),
      prints,
      enqueues: enqueues || undefined,
    };
    this.frameEnds.delete(entry.fn);
    return {
      kernel: manifest,
      functions,
      advice: [...plan.advice, ...this.advise(kernel)],
      report: (hostFuses) => reportOn(plan, callees, hostFuses),
    };
  }

  /** What can be said of a kernel without planning it. */
  advise(kernel: Kernel): Advice[] {
    return adviseOnLockStep(kernel, this.callees.runner);
  }

  private finish(fn: IrFunction, records: Value): void {
    const ends = calleesOf(fn, this.wide.analyses.module).map((callee) => this.frameEnds.get(callee) ?? 0);
    this.frameEnds.set(
      fn,
      layOutFrame(
        fn,
        ends.reduce((one, other) => Math.max(one, other), 0),
        records,
      ),
    );
    cleanUp(fn, this.wide, { final: true });
  }
}
