// The state of answering one request in one thread.
import type { SourceSettings } from '../../compiler/frontend.ts';
import type { BuildOptions } from '../../compiler/options/index.ts';
import { CompileError, type Diagnostic, Diagnostics } from '../../compiler/source/diagnostics.ts';
import type { ReadFile } from '../../compiler/source/files.ts';
import type { Request } from './steps.ts';

type Stage<Result> = (source: Uint8Array, settings: Required<SourceSettings>, diagnostics: Diagnostics) => Result;

/** Gathers the diagnostics of several stages. */
export class Log {
  readonly log: Diagnostic[] = [];
  readonly options: BuildOptions;

  constructor(options: BuildOptions) {
    this.options = options;
  }

  /** Gives nothing if there are errors. */
  attempt<Result>(action: (diagnostics: Diagnostics) => Result): Result | undefined {
    const diagnostics = new Diagnostics(this.options.warnings);
    try {
      const result = action(diagnostics);
      this.log.push(...diagnostics.list);
      return result;
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      this.log.push(...error.diagnostics);
      return undefined;
    }
  }
}

export class Work extends Log {
  /** How many threads it may leave work for. */
  readonly threads: number;
  readonly #request: Request;
  readonly #readFile: ReadFile;

  constructor(request: Request, readFile: ReadFile, threads: number) {
    super(request.options);
    this.threads = threads;
    this.#request = request;
    this.#readFile = readFile;
  }

  /** Takes each source through a stage. Gives nothing if any has errors. */
  each<Result extends object>(stage: Stage<Result>): Result[] | undefined {
    const { inputs, options, specConstants } = this.#request;
    const shared = { options, specConstants, readFile: this.#readFile, isAlone: inputs.length === 1, sanitize: false };
    const results = inputs.map((input) =>
      this.attempt((diagnostics) =>
        'problem' in input
          ? diagnostics.fatal(undefined, input.problem)
          : stage(input.bytes, { ...shared, fileName: input.name }, diagnostics),
      ),
    );
    return results.every((result) => result !== undefined) ? results : undefined;
  }
}
