// Before the tests: packs the built package, and installs the tarball in a copy of project/ outside the checkout.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    project: string;
    tarball: string;
  }
}

const here = import.meta.dirname;

/** What the examples need to build. */
const LINKED_TOOLS = ['esbuild', '.bin/vite'];

export default function install({ provide }: TestProject): void {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'clwasm-hosts-')));
  process.once('exit', () => rmSync(project, { recursive: true }));
  const npm = (...words: string[]): string => execFileSync('npm', words, { cwd: project, encoding: 'utf8' }).trim();
  cpSync(join(here, 'project'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  const tarball = join(project, npm('pack', '--silent', '--ignore-scripts', join(here, '../..')));
  npm('install', '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline', tarball);
  for (const tool of LINKED_TOOLS) symlinkSync(join(here, 'node_modules', tool), join(project, 'node_modules', tool));
  npm('exec', '--no', '--', 'clwasm', 'compile', 'kernels.cl', '--out-dir', 'gen', '--module');
  provide('project', project);
  provide('tarball', tarball);
}
