// Runs the command line in this process, so that Binaryen is loaded once, on files in a folder of the test's own.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { runCommandLine } from '../../bin/command-line.ts';

export const SAXPY = `kernel void saxpy(global float *out, global const float *x, constant float *y, float a) {
  size_t i = get_global_id(0);
  out[i] = a * x[i] + y[i];
}`;

interface Outcome {
  readonly status: number;
  readonly out: string;
  readonly log: string;
}

/** Makes a folder with these files the current one, until the test ends. */
export function enterFolder(files: Readonly<Record<string, string | Uint8Array>>): void {
  const before = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), 'clwasm-'));
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}

/** `command` is split at spaces, and `words` follow it whole. */
export async function clwasm(command: string, ...words: string[]): Promise<Outcome> {
  let out = '';
  let log = '';
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((out += text))),
    vi.spyOn(console, 'log').mockImplementation((text) => void (out += `${text}\n`)),
    vi.spyOn(console, 'error').mockImplementation((text) => void (log += `${text}\n`)),
  ];
  try {
    const status = await runCommandLine([...command.split(' ').filter(Boolean), ...words]);
    return { status, out, log };
  } finally {
    spies.forEach((spy) => spy.mockRestore());
  }
}
