// A built copy of clwasm, this one or another, reached through its public entry points.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import type { CompileOptions, compile } from '../../compiler/index.ts';
import { type ReadFile, readHostFile } from '../../compiler/source/files.ts';
import type * as Runtime from '../../runtime/index.ts';
import { type Host, hostOf } from '../peers/host.ts';
import type { Job } from '../peers/jobs.ts';

export const THIS_COPY = dirname(fileURLToPath(import.meta.resolve('clwasm/package.json')));
const CACHE = fileURLToPath(new URL('modules/', import.meta.url));

type Compile = (source: string, settings: CompileOptions) => Uint8Array;

/** It runs kernels on one thread. */
interface Copy extends Host {
  readonly compile: Compile;
}

/** Asks for the launched kernel alone unless the program is wanted `whole`. */
export function settingsOf({ file, options, launches }: Job, whole = false): CompileOptions {
  return { fileName: file, buildOptions: options, ...(!whole && { kernels: [launches[0].kernel] }) };
}

export async function openCopy(folder: string): Promise<Copy> {
  if (!existsSync(join(folder, 'dist'))) throw new Error(`${folder} is not a built copy of clwasm: it has no dist/`);
  const require = createRequire(resolve(folder, 'package.json'));
  const load = <Exports>(name: string): Promise<Exports> => import(pathToFileURL(require.resolve(name)).href);
  const compiler = await load<{ compile: typeof compile }>('clwasm/compiler');
  (await load<typeof Runtime>('clwasm')).setThreadCount(1);
  return { ...hostOf(await load('clwasm/cl')), compile: (source, settings) => compiler.compile(source, settings).wasm };
}

const digest = (...parts: readonly (string | Uint8Array)[]): string =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');

/** A copy that is compared with again and again compiles each kernel once. Its modules are kept in our dist/. */
export function withCache(copy: Copy, folder: string): Copy {
  const scripts = ['compiler', 'stdlib', 'runtime'].flatMap((part) =>
    readdirSync(join(folder, 'dist', part), { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.js'))
      .map((path) => join(folder, 'dist', part, path)),
  );
  const version = digest(...scripts.sort().map((path) => readFileSync(path)));
  const digestOfHeaders = (paths: readonly string[]): string =>
    digest(...paths.map((path) => readHostFile(path) ?? '\0'));
  const compile: Compile = (source, settings) => {
    const file = join(CACHE, digest(version, source, JSON.stringify(settings)));
    const kept = existsSync(file) && deserialize(readFileSync(file));
    if (kept && kept.contents === digestOfHeaders(kept.headers)) return kept.wasm;
    const headers: string[] = [];
    const readFile = (path: string): ReturnType<ReadFile> => {
      headers.push(path);
      return readHostFile(path);
    };
    const wasm = copy.compile(source, { ...settings, readFile });
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${file}.${process.pid}`, serialize({ wasm, headers, contents: digestOfHeaders(headers) }));
    renameSync(`${file}.${process.pid}`, file);
    return wasm;
  };
  return { ...copy, compile };
}
