// The making of one thing from sources: from the cache if it is there, and otherwise by a job. A build gathers its
// diagnostics, and remembers which files it has looked at.
import { applyWarningOptions, type BuildOptions } from '../../compiler/options/index.ts';
import { type Diagnostic, Diagnostics } from '../../compiler/source/diagnostics.ts';
import type { SpecConstants } from '../../compiler/spirv/index.ts';
import { isWasm } from '../../runtime/format/decode.ts';
import { type CacheSettings, entryFor } from '../cache/index.ts';
import { InputError } from '../failure.ts';
import { displayName, readInput, stampOf } from '../files.ts';
import { answer, jobCount, type JobSettings } from './jobs.ts';
import { choose } from './options.ts';
import type { Answer, CodeSettings, Input, Request, Step, Steps } from './steps.ts';

/** A path, or a file that has been read already. */
type Source = string | { readonly path: string; readonly bytes: Uint8Array };

/** What the builds of one command have in common. */
export interface BuildSettings extends CacheSettings, JobSettings {
  readonly options: BuildOptions;
  readonly specConstants: SpecConstants;
}

interface ModuleSettings extends Omit<CodeSettings, 'width' | 'relaxedSimd'> {
  readonly width?: string;
  readonly relaxedSimd?: string;
}

/** What is to be said of the options themselves, once however many builds use them. */
export function optionWarnings(options: BuildOptions): Diagnostic[] {
  const diagnostics = new Diagnostics();
  applyWarningOptions(options, diagnostics);
  return diagnostics.list;
}

export class Build {
  readonly log: Diagnostic[] = [];
  /** The headers that were read. */
  readonly headers = new Set<string>();
  readonly #settings: BuildSettings;
  /** How each file was just before it was read. Paths at which a header was sought in vain are here too. */
  readonly #stamps = new Map<string, string>();

  constructor(settings: BuildSettings) {
    this.#settings = settings;
  }

  get hasFailed(): boolean {
    return this.log.some(({ severity }) => severity === 'error');
  }

  /** Every path that was looked at, whether or not a file was there. */
  get sought(): string[] {
    return [...this.#stamps.keys()];
  }

  /** `stampNow` lets builds that share headers share the work of looking at them. */
  isStale(stampNow = stampOf): boolean {
    return [...this.#stamps].some(([path, stamp]) => stampNow(path) !== stamp);
  }

  /** Gives nothing if there are errors, which are then in the log. */
  async make<Name extends Step>(
    step: Name,
    sources: readonly Source[],
    settings: Steps[Name]['settings'],
  ): Promise<Answer<Name>['product']> {
    const { options, specConstants } = this.#settings;
    const inputs = await Promise.all(sources.map((source) => this.#read(source)));
    const request: Request<Name> = { step, inputs, options, specConstants, settings };
    const entry = entryFor<Answer>(request, this.#settings);
    const found = entry?.find();
    const { value, reads } = found ?? (await answer(request, jobCount(this.#settings)));
    if (!found && value.product) entry?.save({ value, reads });

    this.log.push(...value.log);
    for (const { path, stamp, digest } of reads) {
      if (!this.#stamps.has(path)) this.#stamps.set(path, stamp);
      if (digest) this.headers.add(path);
    }
    // It is the answer to a request for this step.
    return value.product as Answer<Name>['product'];
  }

  /** Compiles the sources, and links them into one module. */
  async module(sources: readonly Source[], settings: ModuleSettings): Promise<Answer<'compile'>['product']> {
    const { width, relaxedSimd } = settings;
    const widths = width === undefined ? [] : (await import('../../compiler/workgroup/index.ts')).WIDTHS;
    const modes = relaxedSimd === undefined ? [] : (await import('../../compiler/emit/code.ts')).RELAXED_SIMD;
    // Equal requests share an entry of the cache, so what has no effect is left out.
    return this.make('compile', sources, {
      ...settings,
      width: width === undefined ? undefined : choose('--width', width, widths),
      relaxedSimd: relaxedSimd === undefined ? undefined : choose('--relaxed-simd', relaxedSimd, modes),
      kernels: settings.kernels && [...new Set(settings.kernels)].sort(),
      sanitize: settings.sanitize || undefined,
      comments: settings.comments || undefined,
      listings: settings.listings?.length ? settings.listings : undefined,
      sourceMapUrl: this.#settings.options.debug ? settings.sourceMapUrl : undefined,
    });
  }

  async #read(source: Source): Promise<Input> {
    const path = typeof source === 'string' ? source : source.path;
    const name = displayName(path);
    this.#stamps.set(path, stampOf(path));
    try {
      const bytes = typeof source === 'string' ? await readInput(path) : source.bytes;
      return isWasm(bytes) ? { problem: `'${name}' is WebAssembly already, not a source` } : { name, bytes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { problem: error.message };
    }
  }
}
