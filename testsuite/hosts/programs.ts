// The installed project, and the programs that run in it. Servers listen on loopback, and end with their test.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { inject, onTestFinished } from 'vitest';

export const project = inject('project');

export const tool = (name: string): string => join(import.meta.dirname, 'node_modules/.bin', name);

/** No host may ask the network for updates, or send it reports. */
const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };

/** Gives what the program prints, once it has ended by itself. */
export async function run(folder: string, program: string, ...words: string[]): Promise<string> {
  const env = { ...process.env, ...QUIET, NODE_ENV: undefined, CLWASM_THREADS: undefined };
  const running = promisify(execFile)(program, words, { cwd: folder, env });
  onTestFinished(() => void running.child.kill('SIGKILL'));
  // A stack trace quotes its line, which in a minified bundle is the whole file.
  const clip = (error: Error): Promise<never> => Promise.reject(new Error(error.message.replace(/^.{500,}$/gm, '…')));
  return (await running.catch(clip)).stdout;
}

/** Makes a new folder in the project. */
export function folderWith(files: Readonly<Record<string, string | Uint8Array>>): string {
  const folder = mkdtempSync(join(project, 'case-'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Copies a folder to where no node_modules can be found, as a deployment does. */
export function deploy(folder: string): string {
  const copy = mkdtempSync(join(tmpdir(), 'clwasm deployed #'));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Gives the origin at which workerd serves the folder's workerd.capnp. */
export async function startWorkerd(folder: string): Promise<string> {
  const words = ['serve', 'workerd.capnp', '--socket-addr', 'http=127.0.0.1:0', '--control-fd', '3'];
  const server = spawn(tool('workerd'), words, { cwd: folder, stdio: ['ignore', 'inherit', 'inherit', 'pipe'] });
  onTestFinished(() => void server.kill('SIGKILL'));
  const ended = once(server, 'exit').then(([status]) => Promise.reject(new Error(`workerd ended with ${status}`)));
  const [event] = await Promise.race([once(server.stdio[3] as Readable, 'data'), ended]);
  return `http://127.0.0.1:${JSON.parse(event).port}`;
}
