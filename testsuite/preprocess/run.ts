// Runs the preprocessor on a source and headers that are held in memory.
import { readTokens } from '../../compiler/analyze.ts';
import { applyWarningOptions, parseBuildOptions } from '../../compiler/options/index.ts';
import type { Token } from '../../compiler/preprocess/index.ts';
import { CompileError, Diagnostics } from '../../compiler/source/diagnostics.ts';

interface Setting {
  readonly options?: string;
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly name?: string;
  readonly diagnostics?: Diagnostics;
}

export function tokensOf(source: string | Uint8Array, setting: Setting = {}): Token[] {
  const { files = {}, name = 'main.cl', diagnostics = new Diagnostics() } = setting;
  const options = parseBuildOptions(setting.options);
  applyWarningOptions(options, diagnostics);
  const byPath = new Map(Object.entries(files));
  return readTokens(source, { fileName: name, options, readFile: (path) => byPath.get(path) }, diagnostics);
}

/** The tokens that come out, parted by single spaces. */
export function expand(source: string | Uint8Array, setting?: Setting): string {
  return tokensOf(source, setting)
    .map((token) => token.text)
    .join(' ');
}

/** What an action reports, each as `line:column severity: message`. */
export function messagesOf(action: (diagnostics: Diagnostics) => unknown): string[] {
  const diagnostics = new Diagnostics();
  try {
    action(diagnostics);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
  }
  return diagnostics.list.map(({ line, column, severity, message }) => `${line}:${column} ${severity}: ${message}`);
}
