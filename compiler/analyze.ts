// From OpenCL C to the typed tree. `clwasm check` seldom needs more, and so loads no more.
import { builtins } from '#builtins';
import { check } from './check/index.ts';
import { questionsFor } from './check/questions.ts';
import type { TranslationUnit } from './check/tree.ts';
import type { BuildOptions } from './options/index.ts';
import { parse } from './parse/index.ts';
import { type Token, preprocess } from './preprocess/index.ts';
import { decodeSource } from './source/decode.ts';
import type { Diagnostics } from './source/diagnostics.ts';
import { type ReadFile, readHostFile } from './source/files.ts';
import type { SpecConstants } from './spirv/index.ts';

export interface SourceSettings {
  readonly fileName: string;
  readonly options: BuildOptions;
  /** Finds headers. To learn which files a source includes, watch what this finds. */
  readonly readFile?: ReadFile;
  readonly specConstants?: SpecConstants;
  /** Whether no other source will be linked with this one, so that only its kernels can call its functions. */
  readonly isAlone?: boolean;
  /** Whether the IR is for the sanitizer, which needs notes in it. */
  readonly sanitize?: boolean;
}

/** The source as the parser gets it. Throws a `CompileError`. */
export function readTokens(source: string | Uint8Array, settings: SourceSettings, diagnostics: Diagnostics): Token[] {
  const { fileName, options, readFile = readHostFile } = settings;
  return preprocess(decodeSource(fileName, source), options, readFile, diagnostics, questionsFor(options, builtins));
}

/** Reports all that can be said about one source alone, and throws a `CompileError` if any of it is an error. */
export function analyze(
  source: string | Uint8Array,
  settings: SourceSettings,
  diagnostics: Diagnostics,
): TranslationUnit {
  const { options } = settings;
  const tokens = readTokens(source, settings, diagnostics);
  const checked = check(parse(tokens, options, diagnostics), options, builtins, diagnostics);
  diagnostics.throwIfErrors();
  return checked;
}
