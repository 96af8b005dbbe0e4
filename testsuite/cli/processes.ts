// Starts Node on the built package.
import { execFile } from 'node:child_process';
import { renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const built = (path: string): URL => new URL(`../../dist/${path}`, import.meta.url);

export const COMMAND = fileURLToPath(built('bin/clwasm.js'));

const asUrl = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`;

/** For `--import`: puts this code in the place of a module. */
export function substituting(name: string, code: string): string {
  const hook = `export const resolve = (name, context, next) =>
    next(name === ${JSON.stringify(name)} ? ${JSON.stringify(asUrl(code))} : name, context);`;
  return asUrl(`import { register } from 'node:module'; register(${JSON.stringify(asUrl(hook))});`);
}

export const NO_BINARYEN = substituting('binaryen', "throw new Error('Binaryen was loaded'); export default {};");

interface Exit {
  readonly status: unknown;
  readonly stdout: string;
  readonly stderr: string;
}

export function node(words: readonly string[], variables: Readonly<Record<string, string>> = {}): Promise<Exit> {
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      words,
      { env: { ...process.env, ...variables }, timeout: 100_000 },
      (error, stdout, stderr) => resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

/** As an editor saves, so that a watcher never sees half of the text. */
export function replaceFile(path: string, text: string): void {
  writeFileSync('draft', text);
  renameSync('draft', path);
}
