// From an import to the text of its module, whatever the bundler. Frameworks move, rename and drop a server's assets,
// each in its own way, so there the module carries its bytes. A bundler is asked to place a file only for a browser,
// which fetches and caches it, and for a host that can have code in no other way.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, dirname, join, parse, relative, sep } from 'node:path';
import type { Diagnostic } from '../../compiler/source/diagnostics.ts';
import { readHostFile } from '../../compiler/source/files.ts';
import { openBinary } from '../../runtime/format/decode.ts';
import { compileFile } from '../build/file.ts';
import { InputError } from '../failure.ts';
import { type Output, statusOf, writeOutputs } from '../files.ts';
import { declarationsOutput, macroOptions, parseImport, type SourceImport } from '../module/imports.ts';
import { besideModule, insideModule, type WasmLocation } from '../module/locations.ts';
import { BANNER } from '../../compiler/source/banner.ts';
import { moduleScript } from '../module/script.ts';
import { embedSourceMap } from '../module/source-map.ts';
import { hostKernels } from '../signature.ts';
import { type FileOptions, type Host, HOSTS, type PluginOptions } from './options.ts';

export interface Asset {
  /** The name of the source without its extension, in characters that no bundler or URL treats specially. */
  readonly name: string;
  readonly hash: string;
  readonly wasm: Uint8Array;
}

/** What one bundler knows and does, for one import. */
export interface Bundler {
  /** Where its settings say that the bundle runs. */
  host(): Host | Promise<Host>;
  /** Makes the `.wasm` a file that the bundle reads, or on workerd imports. Gives nothing where it writes no files. */
  place(asset: Asset, host: Host): WasmLocation | undefined;
}

export interface Outcome {
  /** Absent if there are errors. */
  readonly code?: string;
  readonly diagnostics: readonly Diagnostic[];
  /** The other files on which the outcome depends. After errors, some may not exist. */
  readonly watched: readonly string[];
}

/** Gives nothing for an import that is none of ours. */
export async function moduleFor(
  id: string,
  given: PluginOptions | undefined,
  bundler: Bundler,
): Promise<Outcome | undefined> {
  const source = parseImport(id);
  if (!source && !wasmOfScript(id)) return undefined;
  const options = (typeof given === 'function' ? given(source?.path ?? id) : given) ?? {};
  try {
    return await (source ? fromSource(source, options, bundler) : fromScript(id, options, bundler));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { diagnostics: [{ severity: 'error', message: error.message }], watched: [] };
  }
}

/** If this is a script that `--module` wrote, the `.wasm` that it would look for. */
export function wasmOfScript(path: string): string | undefined {
  const wasmPath = path.replace(/\.js$/, '.wasm');
  if (wasmPath === path || !statusOf(wasmPath)) return undefined;
  const text = String(readHostFile(path));
  return text.startsWith(BANNER) && text.includes(besideModule(basename(wasmPath)).expression) ? wasmPath : undefined;
}

async function fromSource(source: SourceImport, options: FileOptions, bundler: Bundler): Promise<Outcome> {
  const { declarations, host, inline, ...settings } = options;
  const buildOptions = [settings.buildOptions, macroOptions(source)].filter(Boolean).join(' ');
  const { compiled, diagnostics, watched } = await compileFile(source.path, { ...settings, buildOptions });
  if (!compiled) return { diagnostics, watched };
  const wasm = embedSourceMap(compiled.wasm, compiled.sourceMap);
  const kernels = hostKernels(openBinary(wasm).manifest);
  if (declarations ?? isInTypedProject(dirname(source.path))) {
    update(declarationsOutput(source, kernels, compiled.comments));
  }
  const location = await locate(source.path, wasm, { host, inline }, bundler);
  return { code: moduleScript(kernels, location), diagnostics, watched };
}

/** A server's bundler would lose the `.wasm` of such a script too. */
async function fromScript(path: string, options: FileOptions, bundler: Bundler): Promise<Outcome> {
  const wasmPath = path.replace(/\.js$/, '.wasm');
  const { expression, prelude = '' } = await locate(wasmPath, readFileSync(wasmPath), options, bundler);
  const code = readFileSync(path, 'utf8').replace(besideModule(basename(wasmPath)).expression, () => expression);
  return { code: `${code}\n${prelude}`, diagnostics: [], watched: [wasmPath] };
}

async function locate(path: string, wasm: Uint8Array, options: FileOptions, bundler: Bundler): Promise<WasmLocation> {
  const host = options.host ?? (await bundler.host());
  if (!HOSTS.includes(host)) throw new InputError(`the option 'host' takes one of ${HOSTS.join(', ')}, not '${host}'`);
  const isInline = host !== 'workerd' && (options.inline ?? host === 'server');
  const name = parse(path).name.replace(/[^\w-]/g, '_');
  const hash = createHash('sha256').update(wasm).digest('hex').slice(0, 8);
  return (isInline ? undefined : bundler.place({ name, hash, wasm }, host)) ?? insideModule(wasm);
}

export function fileNameOf({ name, hash }: Asset): string {
  return `${name}.${hash}.wasm`;
}

/** How a script in `folder` names the file at `path` in an import. */
export function specifierOf(path: string, folder: string): string {
  return relative(folder, path)
    .replaceAll(sep, '/')
    .replace(/^(?!\.\.\/)/, './');
}

function isInTypedProject(folder: string): boolean {
  if (folder.split(/[\\/]/).includes('node_modules')) return false;
  if (statusOf(join(folder, 'tsconfig.json'))) return true;
  return dirname(folder) !== folder && isInTypedProject(dirname(folder));
}

/** A file that is right already is left alone, since watchers would start again. */
export function update(output: Output): void {
  const isRight = statusOf(output.path)?.isFile() && readFileSync(output.path).equals(Buffer.from(output.content));
  if (!isRight) writeOutputs([output]);
}
