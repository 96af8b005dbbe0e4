// Reading inputs, and writing outputs so that no reader ever sees half of one.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type Binary, isWasm, openBinary } from '../runtime/format/decode.ts';
import { causeOf, InputError } from './failure.ts';
import { STANDARD_STREAM } from './words.ts';

export interface Output {
  readonly path: string;
  readonly content: string | Uint8Array;
}

export function displayName(path: string): string {
  return path === STANDARD_STREAM ? '<stdin>' : path;
}

export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return path === STANDARD_STREAM ? await buffer(process.stdin) : fs.readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read '${displayName(path)}': ${causeOf(error)}`);
  }
}

export function openModule(path: string, bytes: Uint8Array): Binary {
  try {
    return openBinary(bytes);
  } catch (error) {
    const isObject = isWasm(bytes) && Buffer.from(bytes).includes('__linear_memory');
    const cause = isObject ? 'this is an object file, which only a linker takes' : causeOf(error);
    throw new InputError(`${displayName(path)}: ${cause}`);
  }
}

/** The same for all paths that lead to one file, if it exists. */
export function identityOf(path: string): string | undefined {
  const status = statusOf(path);
  return status?.isFile() ? `${status.dev} ${status.ino}` : undefined;
}

export function isSameFile(first: string, second: string): boolean {
  const identity = identityOf(first);
  return identity !== undefined && identity === identityOf(second);
}

export function statusOf(path: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Leaves out installed packages and hidden folders, where frameworks keep their output. */
export function filesBelow(folder: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesBelow(path) : statusOf(path)?.isFile() ? [path] : [];
  });
}

/** A text that changes when the file does, or when it comes or goes. */
export function stampOf(path: string): string {
  const status = statusOf(path);
  return status ? `${status.ino} ${status.size} ${status.mtimeNs} ${status.ctimeNs}` : 'absent';
}

/** Each file is first written under another name, and none is renamed until all are whole. */
export function writeOutputs(outputs: readonly Output[]): void {
  const drafts: string[] = [];

  /** Returns the step that completes the output. */
  function prepare({ path, content }: Output, index: number): () => void {
    if (path === STANDARD_STREAM) return () => process.stdout.write(content);
    const existing = statusOf(path);
    if (existing?.isDirectory()) throw new Error('it is a folder');
    // Renaming would replace a device or a pipe, where the user means to write to it.
    if (existing && !existing.isFile()) return () => fs.writeFileSync(path, content);
    const target = existing ? fs.realpathSync(path) : path;
    const draft = join(dirname(target), `.clwasm-${process.pid}-${index}.tmp`);
    if (!statusOf(dirname(target))) fs.mkdirSync(dirname(target), { recursive: true });
    drafts.push(draft);
    fs.writeFileSync(draft, content, { mode: existing && Number(existing.mode) });
    return () => fs.renameSync(draft, target);
  }

  function attempt<Result>({ path }: Output, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      drafts.filter(statusOf).forEach((draft) => fs.rmSync(draft));
      throw new InputError(`cannot write '${path}': ${causeOf(error)}`);
    }
  }

  const steps = outputs.map((output, index) => attempt(output, () => prepare(output, index)));
  steps.forEach((step, index) => attempt(outputs[index], step));
}
