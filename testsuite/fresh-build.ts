// Vitest's global setup. Tests run what is in dist/, so the package is built again if any of its sources has changed.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

const SOURCE_FOLDERS = ['bin', 'compiler', 'runtime', 'stdlib'];
const SETTINGS = ['package.json', 'package-lock.json', 'rolldown.config.js', 'tsconfig.json'];

/** What `npm run build` writes at its start, in its middle and at its end. */
const PRODUCTS = ['compiler/parse/grammar.generated.ts', 'dist/rolldown.log', 'dist/bin/emscripten/libOpenCL.a'];

/** Unlike the time of modification, this one also moves when an older file is copied or renamed into place. */
const changeTime = (path: string): number => statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? NaN;

/** Whether a whole build began after the last change. Folders count as sources, as they tell of deleted files. */
function isBuilt(root: string): boolean {
  const sources = SOURCE_FOLDERS.flatMap((folder) => [
    folder,
    ...readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path)),
  ]).filter((path) => !/\.generated\.|\.md$/.test(path));
  const lastChange = Math.max(...[...sources, ...SETTINGS].map((path) => changeTime(join(root, path))));
  const times = [lastChange, ...PRODUCTS.map((path) => changeTime(join(root, path)))];
  return times.slice(1).every((time, index) => time >= times[index]);
}

export default function setUp(project: TestProject): void {
  const { root } = project.config;
  const build = (): void => {
    if (!isBuilt(root)) execSync('npm run --silent build', { cwd: root, stdio: 'inherit' });
  };
  build();
  project.onTestsRerun(build);
}
