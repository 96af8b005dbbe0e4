// Third-party tests and kernels are read from their Debian packages, which are unpacked into a cache and not installed.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'clwasm-corpora');

/** The folder that holds the package's files. The first call downloads it. */
export function debianFiles(name: string): string {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'download-'));
  const run = (command: string, ...args: string[]): unknown =>
    execFileSync(command, args, { cwd: work, stdio: 'pipe' });
  try {
    run('apt-get', 'download', name);
    run('dpkg-deb', '--extract', readdirSync(work)[0], 'files');
    renameSync(join(work, 'files'), folder);
    return folder;
  } catch (cause) {
    throw new Error(`cannot fetch the Debian package '${name}': this needs apt-get, after 'apt-get update'`, { cause });
  } finally {
    rmSync(work, { recursive: true });
  }
}
