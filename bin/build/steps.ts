// What a build can ask for. Requests and their answers are plain data, so that they can pass between threads and be
// kept on disk. Each step loads the part of the compiler that it needs.
import type { BackendSettings, Generated } from '../../compiler/backend.ts';
import type { BuildOptions } from '../../compiler/options/index.ts';
import type { Diagnostic } from '../../compiler/source/diagnostics.ts';
import type { SpecConstants } from '../../compiler/spirv/index.ts';
import type { PackedUnits } from '../../compiler/units.ts';
import { isSpirv } from '../../runtime/format/decode.ts';
import type { KernelSignature } from '../../runtime/format/manifest.ts';
import type { KernelComments } from '../module/comments.ts';
import type { Work } from './work.ts';

/** A source, or why it cannot be had. */
export type Input = { readonly name: string; readonly bytes: Uint8Array } | { readonly problem: string };

export interface CodeSettings extends Omit<BackendSettings, 'options'> {
  /** Whether to gather the kernels' comments, for declarations. */
  readonly comments?: boolean;
}

/** For each step, what it is told besides the sources, and what it gives. */
export interface Steps {
  preprocess: { settings: object; product: { readonly text: string } };
  /** One of several sources may call what another defines. A source alone must be whole, as for `compile`. */
  check: { settings: { readonly isAlone: boolean }; product: typeof CHECKED };
  declare: { settings: object; product: { readonly kernels: KernelSignature[]; readonly comments: KernelComments } };
  compile: { settings: CodeSettings; product: Generated & { readonly comments: KernelComments } };
}

export type Step = keyof Steps;

export interface Request<Name extends Step = Step> {
  readonly step: Name;
  readonly inputs: readonly Input[];
  readonly options: BuildOptions;
  readonly specConstants: SpecConstants;
  readonly settings: Steps[Name]['settings'];
}

export interface Answer<Name extends Step = Step> {
  /** Absent if there are errors. */
  readonly product?: Steps[Name]['product'];
  readonly log: readonly Diagnostic[];
}

/** A program that has been linked and cut, but not compiled. */
export interface Split {
  readonly batches: readonly PackedUnits[];
  readonly comments: KernelComments;
}

const CHECKED = { isChecked: true } as const;

type Action<Name extends Step> = (
  work: Work,
  settings: Steps[Name]['settings'],
) => Promise<Steps[Name]['product'] | Split | undefined>;

export const STEPS: { [Name in Step]: Action<Name> } = {
  async preprocess(work) {
    const { readTokens } = await import('../../compiler/analyze.ts');
    const { printTokens } = await import('../../compiler/preprocess/index.ts');
    const parts = work.each((source, settings, diagnostics) => ({
      text: printTokens(readTokens(source, settings, diagnostics)),
    }));
    return parts && { text: parts.map(({ text }) => text).join('') };
  },

  async check(work, { isAlone }) {
    const { analyze } = await import('../../compiler/analyze.ts');
    const found = work.each((source, ...rest) => ({ tree: isSpirv(source) ? undefined : analyze(source, ...rest) }));
    if (!found) return undefined;
    const [{ tree }] = found;
    // Most sources need no IR, as linking could find nothing missing, and nothing in them could rely on lock step.
    const mayAssumeWarps = !work.options.subGroupSize && tree?.writesVolatileLocals;
    if (tree && ((tree.isComplete && !mayAssumeWarps) || !isAlone)) return CHECKED;
    const { lowerCalled, translate } = await import('../../compiler/frontend.ts');
    const { link } = await import('../../compiler/link/index.ts');
    const modules = tree ? [lowerCalled(tree, true)] : work.each(translate);
    if (!modules || !isAlone) return modules && CHECKED;
    const units = mayAssumeWarps ? await import('../../compiler/units.ts') : undefined;
    return work.attempt((diagnostics) => {
      const linked = link(modules, diagnostics);
      units?.adviseOnWarps(linked, diagnostics);
      return CHECKED;
    });
  },

  async declare(work) {
    const { translate } = await import('../../compiler/frontend.ts');
    const { kernelComments } = await import('../module/comments.ts');
    return work.each((source, settings, diagnostics) => {
      const { functions } = translate(source, settings, diagnostics);
      const kernels = [...functions.values()].flatMap(({ kernel }) => (kernel && !kernel.isBlock ? [kernel] : []));
      return { kernels, comments: kernelComments(source, settings) };
    })?.[0];
  },

  async compile(work, settings) {
    const { translate } = await import('../../compiler/frontend.ts');
    const { kernelComments } = await import('../module/comments.ts');
    const parts = work.each((source, sourceSettings, diagnostics) => ({
      module: translate(source, { ...sourceSettings, sanitize: settings.sanitize }, diagnostics),
      comments: settings.comments ? kernelComments(source, sourceSettings) : [],
    }));
    if (!parts) return undefined;
    const comments = parts.flatMap((part) => part.comments);
    const modules = parts.map(({ module }) => module);
    const whole = { ...settings, options: work.options };
    const { compileUnits, linkProgram } = await import('../../compiler/units.ts');
    const linked = work.attempt((diagnostics) => linkProgram(modules, whole, diagnostics));
    if (!linked) return undefined;
    const { cutIntoBatches } = await import('./batches.ts');
    const batches = cutIntoBatches(linked, settings.profile ? 1 : work.threads);
    if (batches) return { batches, comments };
    const { joinUnits } = await import('../../compiler/backend.ts');
    return work.attempt((diagnostics) => ({ ...joinUnits(compileUnits(linked, whole), whole, diagnostics), comments }));
  },
};
