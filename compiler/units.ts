// From a linked module to the code of its units. Nothing here loads Binaryen, and what goes in and what comes out can be
// plain data, so that threads can compile units apart.
import type { Code, CompiledUnit, RelaxedSimd } from './emit/code.ts';
import { CodeGenerator } from './emit/index.ts';
import { surelyFits } from './emit/limits.ts';
import type { ProfileSettings } from './emit/profile/index.ts';
import type { IrFunction, IrModule } from './ir/nodes.ts';
import { printFunction, printModule } from './ir/text/print.ts';
import { readModule } from './ir/text/read.ts';
import { nameCallSites } from './link/call-sites.ts';
import { link } from './link/index.ts';
import { settleSubGroups } from './link/sub-groups.ts';
import { kernelsOf, unitsOf, variablesOf } from './link/units.ts';
import { hostMemoryOf, needAtomics, prepareObject } from './object-file/prepare.ts';
import { CALL_PASSES, optimize } from './optimize/index.ts';
import { PASSES } from './optimize/passes.ts';
import { type Pass, type PassOptions, PassRunner, timed } from './optimize/runner.ts';
import type { BuildOptions } from './options/index.ts';
import type { ObjectSettings } from './options/target.ts';
import { sanitize } from './sanitize/index.ts';
import type { Diagnostics } from './source/diagnostics.ts';
import type { SourceFile } from './source/location.ts';
import { WORKGROUP_PASSES, type WideUnit, Widening } from './workgroup/index.ts';
import type { Advice } from './workgroup/plan/locks.ts';
import type { Width } from './workgroup/plan/region.ts';
import type { Kernel } from './workgroup/prepare/index.ts';
import { formatReport } from './workgroup/report/text.ts';

export const ALL_PASSES: Readonly<Record<string, Pass>> = { ...PASSES, ...CALL_PASSES, ...WORKGROUP_PASSES };

/** The IR of one work-item and of the widened entry points, the module as text, and the report as text and as JSON. */
export type Listing = 'ir' | 'wide-ir' | 'wat' | 'report' | 'report-json';

export interface UnitSettings extends ObjectSettings {
  readonly options: Pick<BuildOptions, 'optDisable' | 'madEnable'>;
  /** How many work-items the widest code runs in one step. Without it, a cost model chooses for each region. */
  readonly width?: Width;
  /** Whether kernels check themselves. They then run one work-item at a time, whatever the `width`. */
  readonly sanitize?: boolean;
  readonly relaxedSimd?: RelaxedSimd;
  /** Asks for a second module, with marks. The units must then stay in the thread that joins them. */
  readonly profile?: ProfileSettings;
  readonly listings?: readonly Listing[];
  readonly passes?: PassOptions;
}

export interface UnitResult extends CompiledUnit {
  readonly advice: readonly Advice[];
  /** Whether threads that share its launches need atomic instructions. Known only for an object file. */
  readonly needsAtomics: boolean;
  readonly listings: Partial<Record<Listing, string>>;
}

/** Uses up the modules, and gives the one whose units are to be compiled. Throws a `CompileError`. */
export function linkProgram(
  modules: readonly IrModule[],
  settings: ObjectSettings & { readonly kernels?: readonly string[]; readonly sanitize?: boolean },
  diagnostics: Diagnostics,
): IrModule {
  const linked = link(modules, diagnostics, settings.kernels);
  if (settings.target !== 'object') return settings.sanitize ? sanitize(linked, diagnostics) : linked;
  if (settings.sanitize)
    diagnostics.error(undefined, "an object file cannot be sanitized: that needs clwasm's runtime");
  return prepareObject(linked, settings, diagnostics);
}

/** The frame that widening may ask of each thread. */
const MAX_WIDE_FRAME_BYTES = 1 << 26;

/** Uses up the module, and gives a result for each kernel in its order. Throws a `CompileError`. */
export function compileUnits(module: IrModule, settings: UnitSettings): UnitResult[] {
  const { options, sanitize: isSanitized, listings: wanted = [], passes = {} } = settings;
  settleSubGroups(module);
  const wantsReport = wanted.includes('report') || wanted.includes('report-json');
  if (wantsReport || settings.profile) nameCallSites(module);
  const memory = hostMemoryOf(settings);
  const runner = new PassRunner({ ...module, memory }, passes);
  optimize(runner, { enabled: !options.optDisable });
  const optimized = wanted.includes('ir') ? kernelsOf(module).map((fn) => printModule(unitsOf([fn], module))) : [];

  const widening = new Widening(runner, passes);
  const generator = new CodeGenerator({ mayContract: options.madEnable, memory });
  const build = (kernel: Kernel, width: Width | undefined): [WideUnit, Code[]] => {
    const wide = widening.widen(kernel, width);
    const code = timed(passes.timings, 'select', () => generator.generate(wide.functions, wide.functions.slice(-1)));
    const fits = code.every(surelyFits) && wide.kernel.frameBytes <= MAX_WIDE_FRAME_BYTES;
    return fits || width === 1 || wide.kernel.width === 1 ? [wide, code] : build(kernel, 1);
  };
  return widening.kernels.map((kernel, index) => {
    const [wide, functions] = build(kernel, isSanitized ? 1 : settings.width);
    const report = wantsReport ? wide.report(settings.relaxedSimd === 'always') : undefined;
    const listings = {
      ir: optimized[index],
      report: report && formatReport(report),
      'report-json': report && JSON.stringify(report),
      'wide-ir': wanted.includes('wide-ir')
        ? wide.functions
            .toReversed()
            .map((fn) => printFunction(fn))
            .join('\n')
        : undefined,
    };
    const manifest = isSanitized ? { ...wide.kernel, sanitized: true as const } : wide.kernel;
    return {
      kernel: manifest,
      functions,
      variables: variablesOf(wide.functions, module),
      advice: wide.advice,
      needsAtomics: memory !== undefined && needAtomics(wide.functions, module),
      listings,
    };
  });
}

/** Uses up a linked module, to warn of what relies on lock step. That shows only in optimised code. */
export function adviseOnWarps(module: IrModule, diagnostics: Diagnostics): void {
  settleSubGroups(module);
  const runner = new PassRunner(module);
  optimize(runner, { enabled: true });
  const widening = new Widening(runner, {});
  for (const { at, message } of widening.kernels.flatMap((kernel) => widening.advise(kernel)))
    diagnostics.advise(at, message);
}

/** Some units of a linked module, as plain data. */
export interface PackedUnits {
  readonly text: string;
  readonly files: readonly SourceFile[];
}

export function packUnits(kernels: readonly IrFunction[], module: IrModule): PackedUnits {
  const files: SourceFile[] = [];
  return { text: printModule(unitsOf(kernels, module), files), files };
}

export function unpackUnits({ text, files }: PackedUnits): IrModule {
  return readModule(text, files);
}
