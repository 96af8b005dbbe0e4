// Turns kernels, written for one work-item, into entry points that run whole groups with work-items in SIMD lanes.
import { calleesFirst } from '../ir/calls.ts';
import type { KernelManifest } from '../../runtime/format/manifest.ts';
import type { IrModule } from '../ir/nodes.ts';
import type { Program } from '../ir/program.ts';
import { cleanUp } from '../optimize/index.ts';
import { Summaries } from './analysis/summaries.ts';
import { hasBarrier } from './barriers/cuts.ts';
import { buildEntryPoint } from './entry/entry-point.ts';
import { planKernel } from './kernel.ts';
import { layOutData, resolveAddresses } from './memory/layout.ts';
import { copySlots, reserveInFrame } from './memory/private.ts';
import { Callees } from './plan/callees.ts';
import type { Width } from './plan/plan.ts';
import { describeKernel } from './report.ts';
import { unfoldIds } from './sub-groups.ts';
import { passSurroundings } from './surroundings.ts';
import { Calls } from './widen/calls.ts';

export { WIDTHS, type Width } from './plan/plan.ts';

export interface WorkGroupOptions {
  /** The width of the widest version of every region. Without it, the cost model chooses. */
  readonly width?: Width;
  /** For the manifest. */
  readonly buildOptions: string;
}

/** Consumes `module`, in which only kernels may hold barriers. */
export function runInGroups(module: IrModule, options: WorkGroupOptions): { program: Program; report: () => string } {
  const roots = [...module.functions.values()].filter((fn) => fn.kernel);
  const functions = calleesFirst(roots, module);
  const summaries = new Summaries(functions, module);
  const cooperating = roots.filter((kernel) => summaries.of(kernel).cooperates);
  calleesFirst(cooperating, module).forEach(unfoldIds);
  const asked = passSurroundings(functions, module);
  for (const fn of functions) if (!hasBarrier(fn)) copySlots(fn, reserveInFrame);

  const callees = new Callees(module, summaries);
  const planning = { module, callees, forcedWidth: options.width };
  const plans = roots.flatMap((kernel) =>
    kernel.kernel ? planKernel({ kernel, signature: kernel.kernel, questions: asked.get(kernel) ?? [] }, planning) : [],
  );
  const calls = new Calls(callees);
  const entries = plans.map((plan) => buildEntryPoint(plan, calls));
  calls.finish();

  const widened = [...entries.map(({ fn }) => fn), ...calls.variants.values()];
  const data = layOutData(module.variables.values());
  const frameEnds = resolveAddresses(widened, data, new Set(entries.map(({ records }) => records)));
  for (const fn of widened) cleanUp(fn, { final: true });

  const kernels = plans.map((plan, index): KernelManifest => ({
    ...plan.signature,
    observesGroups: plan.observesGroups,
    laneDimension: plan.laneDimension,
    width: Math.max(...plan.plans.map(({ versions }) => versions[0].divergence.width)),
    cost: Math.ceil(plan.time),
    localBytes: entries[index].localBytes,
    frameBytes: frameEnds.get(entries[index].fn) ?? 0,
    // Rows are padded to less than twice their length.
    itemBytes: 2 * (plan.storage?.itemBytes ?? 0),
    prints: summaries.of(plan.kernel).prints,
    enqueues: summaries.of(plan.kernel).enqueues || undefined,
  }));
  const manifest = { buildOptions: options.buildOptions, kernels, data: data.manifest };
  return {
    program: { functions: widened, manifest, initialData: data.initialBytes },
    report: () => plans.map(describeKernel).join('\n'),
  };
}
