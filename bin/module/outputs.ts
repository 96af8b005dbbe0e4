// Generated files on disk.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { openBinary } from '../../runtime/format/decode.ts';
import { InputError } from '../failure.ts';
import { type Output, statusOf } from '../files.ts';
import { moduleDeclarations } from './declarations.ts';
import { BANNER } from './names.ts';
import { besideModule, moduleScript } from './script.ts';

/** The user did not choose this path, so a file of theirs may well be there. */
export function generatedOutput(path: string, content: string): Output {
  if (statusOf(path)?.isFile() && !readFileSync(path, 'utf8').startsWith(BANNER)) {
    throw new InputError(`'${path}' is in the way: clwasm did not generate it, and will not replace it`);
  }
  return { path, content };
}

/** What `--module` writes beside a `.wasm`. */
export function moduleOutputs(wasmPath: string, wasm: Uint8Array): Output[] {
  const { manifest } = openBinary(wasm);
  const stem = wasmPath.replace(/\.wasm$/, '');
  return [
    generatedOutput(`${stem}.js`, moduleScript(manifest, besideModule(basename(wasmPath)))),
    generatedOutput(`${stem}.d.ts`, moduleDeclarations(manifest)),
  ];
}
