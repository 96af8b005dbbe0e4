// Generated files on disk.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { BANNER } from '../../compiler/source/banner.ts';
import { openBinary } from '../../runtime/format/decode.ts';
import { InputError } from '../failure.ts';
import { type Output, statusOf } from '../files.ts';
import { hostKernels } from '../signature.ts';
import type { KernelComments } from './comments.ts';
import { moduleDeclarations } from './declarations.ts';
import { besideModule, insideModule } from './locations.ts';
import { type Format, moduleScript } from './script.ts';
import { embedSourceMap } from './source-map.ts';

/** What a module carries: neither its `.wasm` nor the runtime, the first, or both. */
export type ModuleKind =
  { readonly kind: 'module' | 'inline' } | { readonly kind: 'standalone'; readonly format: Format };

export interface Compiled {
  readonly wasm: Uint8Array;
  readonly sourceMap?: string;
  readonly comments: KernelComments;
}

/** The endings of a script. Its declarations have a `t` for the `j`. */
export const SCRIPT_ENDING = /\.([cm]?)js$/;

/** The user did not choose this path, so a file of theirs may well be there. */
export function generatedOutput(path: string, content: string, remedy?: string): Output {
  if (statusOf(path)?.isFile() && !readFileSync(path, 'utf8').startsWith(BANNER)) {
    throw new InputError(
      `'${path}' is in the way: clwasm did not generate it, and will not replace it${remedy ? `; ${remedy}` : ''}`,
    );
  }
  return { path, content };
}

/** The script and its declarations. `path` names the `.wasm` that they stand beside, or else the script itself. */
export async function moduleOutputs(path: string, compiled: Compiled, module: ModuleKind): Promise<Output[]> {
  const { wasm, sourceMap, comments } = compiled;
  const kernels = hostKernels(openBinary(wasm).manifest);
  const runtime = module.kind === 'standalone' ? { ...module, ...(await import('#standalone')) } : undefined;
  const isNamed = module.kind !== 'module' && SCRIPT_ENDING.test(path);
  const scriptPath = isNamed ? path : `${path.replace(/\.wasm$/, '')}.${runtime?.format === 'cjs' ? 'cjs' : 'js'}`;
  const location =
    module.kind === 'module' ? besideModule(basename(path)) : insideModule(embedSourceMap(wasm, sourceMap));
  const script = moduleScript(kernels, location, runtime && { format: runtime.format, runtime: runtime.script });
  return [
    generatedOutput(scriptPath, script),
    generatedOutput(
      scriptPath.replace(SCRIPT_ENDING, '.d.$1ts'),
      moduleDeclarations(kernels, comments, runtime?.declarations),
    ),
  ];
}
