// Writes a recording: a folder with a file for each call of the compiler, the `.wasm` beside those that gave one, and
// modules that hand them all to runtime/replay. A call's key is that of the cache without the compiler's fingerprint,
// since a binary runs in every later runtime. Runs add to a folder, also side by side.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fail } from '../../runtime/error.ts';
import { isWasm } from '../../runtime/format/decode.ts';
import type { Call, RecordedCall, Result } from '../../runtime/replay/calls.ts';
import { digestOf } from '../cache/digest.ts';
import type { Observed } from '../cache/index.ts';
import { EMSCRIPTEN_SCRIPT } from '../emscripten/files.ts';
import { causeOf } from '../failure.ts';
import { statusOf, writeOutputs } from '../files.ts';

const CALLS = 'calls';
const NAME_LENGTH = 24;
const HEADING = '// A recording of builds, written by clwasm. Do not edit.';
const IMPORT = "import { replay } from 'clwasm/replay';";

interface Stored {
  readonly call: RecordedCall<string>;
  /** The name of its executable, if it has one. The call then has no binary. */
  readonly file?: string;
}

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');

export function recorderFor(name: string): (call: Call, answer: Observed<Result>) => void {
  // The program may change its folder later.
  const folder = resolve(name);
  return (call, answer) => {
    try {
      refuseStrangers(folder);
      store(folder, digestOf(call), answer);
      writeModules(folder);
    } catch (error) {
      fail('CL_OUT_OF_RESOURCES', `CLWASM_RECORD is '${name}', where nothing can be recorded: ${causeOf(error)}`);
    }
  };
}

function refuseStrangers(folder: string): void {
  for (const name of Object.keys(modulesOf(folder, []))) {
    const path = join(folder, name);
    if (statusOf(path) && !readFileSync(path, 'utf8').startsWith(HEADING)) {
      throw new Error(`its ${name} is not that of a recording`);
    }
  }
}

function store(folder: string, key: string, { value, reads: all }: Observed<Result>): void {
  const reads = all.map(({ path, digest }) => ({ path, digest }));
  const name = digestOf([key, reads]).slice(0, NAME_LENGTH);
  const write = (extension: string, content: string | Uint8Array): void =>
    writeOutputs([{ path: join(folder, CALLS, name + extension), content }]);
  const keep = (result: Omit<Stored['call'], 'key' | 'reads'>, file?: string): void =>
    write('.json', `${JSON.stringify({ call: { key, reads, ...result }, file } satisfies Stored)}\n`);

  if (typeof value === 'string') return keep({ log: value });
  if (!('log' in value)) return keep({ log: '', specSizes: [...value] });
  if ('fault' in value) return keep(value);
  // Only a recording answers with a compiled module.
  const binary = value.binary as Uint8Array;
  if (!isWasm(binary)) return keep({ log: value.log, binary: base64(binary) });
  write('.wasm', binary);
  keep({ log: value.log }, `${name}.wasm`);
}

/** By key, and under one key the latest first. */
function readStored(folder: string): Stored[] {
  const paths = readdirSync(join(folder, CALLS)).flatMap((name) => (name.endsWith('.json') ? join(CALLS, name) : []));
  const found = paths.map((path) => {
    try {
      const stored: Stored = JSON.parse(readFileSync(join(folder, path), 'utf8'));
      return { stored, key: stored.call.key, time: Number(statusOf(join(folder, path))?.mtimeNs) };
    } catch {
      throw new Error(`its ${path} is damaged`);
    }
  });
  return found.sort((a, b) => a.key.localeCompare(b.key, 'en') || b.time - a.time).map(({ stored }) => stored);
}

function writeModules(folder: string): void {
  // Another process may add a call meanwhile, and have its modules replaced by these.
  for (let written, stored = readStored(folder); JSON.stringify(stored) !== written; stored = readStored(folder)) {
    const modules = Object.entries(modulesOf(folder, stored));
    writeOutputs(
      modules.map(([name, lines]) => ({ path: join(folder, name), content: [HEADING, ...lines, ''].join('\n') })),
    );
    written = JSON.stringify(stored);
  }
}

/** The lines of each, by its name. */
function modulesOf(folder: string, stored: readonly Stored[]): Record<string, string[]> {
  const entries = (binaryOf: (file: string, index: number) => string): string[] =>
    stored.map(({ call, file }, index) => {
      const fields = JSON.stringify(call).slice(1, -1);
      return `  {${fields}${file ? `,"binary":${binaryOf(file, index)}` : ''}},`;
    });
  const inline = entries((file) => `"${base64(readFileSync(join(folder, CALLS, file)))}"`);
  const imports = stored.flatMap(({ file }, index) => (file ? `import binary${index} from './${CALLS}/${file}';` : []));
  return {
    'index.mjs': [IMPORT, 'replay([', ...inline, ']);'],
    // Cloudflare compiles no bytes at run time.
    'workerd.mjs': [IMPORT, ...imports, 'replay([', ...entries((_, index) => `binary${index}`), ']);'],
    [EMSCRIPTEN_SCRIPT]: ['var clwasmRecording = [', ...inline, '].concat(clwasmRecording || []);'],
  };
}
