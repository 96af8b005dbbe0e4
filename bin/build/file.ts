// Compiles one file for a bundler. The plugins and the loader all come through here.
import { relative, resolve, sep } from 'node:path';
import type { CompileOptions } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import type { ObjectSettings } from '../../compiler/options/target.ts';
import { CompileError, type Diagnostic } from '../../compiler/source/diagnostics.ts';
import type { CacheSettings } from '../cache/index.ts';
import { UsageError } from '../failure.ts';
import type { Compiled } from '../module/outputs.ts';
import { Build, optionWarnings } from './build.ts';
import type { JobSettings } from './jobs.ts';

export type FileSettings = Omit<CompileOptions, 'fileName' | 'readFile' | keyof ObjectSettings> &
  CacheSettings &
  JobSettings;

interface FileOutcome {
  /** Absent if there are errors. */
  readonly compiled?: Compiled;
  readonly diagnostics: readonly Diagnostic[];
  /** The headers that were read. After errors, also the paths at which one was sought in vain. */
  readonly watched: readonly string[];
}

export async function compileFile(path: string, settings: FileSettings): Promise<FileOutcome> {
  const { buildOptions, specConstants = {}, width, cache, cacheDir, jobs, ...rest } = settings;
  try {
    const { kernels = [] } = rest;
    if (!Array.isArray(kernels) || kernels.some((name) => typeof name !== 'string')) {
      throw new UsageError('`kernels` must be a list of names');
    }
    const options = parseBuildOptions(buildOptions);
    const build = new Build({ options, specConstants, cache, cacheDir, jobs });
    // The name is recorded in the output, which should not depend on where the project lies.
    const name = relative('.', path).replaceAll(sep, '/');
    const module = await build.module([name], { ...rest, target: undefined, width: width?.toString(), comments: true });
    const compiled = build.hasFailed ? undefined : module;
    return {
      compiled,
      diagnostics: [...optionWarnings(options), ...build.log],
      watched: (compiled ? [...build.headers] : build.sought).map((each) => resolve(each)),
    };
  } catch (error) {
    if (error instanceof CompileError) return { diagnostics: error.diagnostics, watched: [] };
    if (error instanceof UsageError)
      return { diagnostics: [{ severity: 'error', message: error.message }], watched: [] };
    throw error;
  }
}
