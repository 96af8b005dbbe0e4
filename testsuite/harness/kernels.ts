// Compiles, loads and runs kernels for end-to-end tests.
import { WIDTHS, type Listing, generate } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { type CompileOptions, compile } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { type LoadedProgram, load } from '../../runtime/index.ts';

/** Each width that can be asked for, and the compiler's own choice. */
export const EVERY_WIDTH = [...WIDTHS, undefined] as const;

export type Kernels = LoadedProgram['kernels'];

/** The kernels of a source, as `load()` gives them: `await kernels.name({ global: [n] }, ...args)`. */
export async function build(source: string, options: CompileOptions = {}): Promise<Kernels> {
  return (await load(compile(source, options).wasm)).kernels;
}

/** What the compiler shows of one of its stages. */
export function listing(kind: Listing, source: string, settings: CompileOptions = {}): string {
  const options = parseBuildOptions(settings.buildOptions);
  const diagnostics = new Diagnostics();
  const unit = translate(source, { fileName: 'test.cl', ...settings, options }, diagnostics);
  return generate([unit], { options, width: settings.width, listings: [kind] }, diagnostics).listings[kind] ?? '';
}
