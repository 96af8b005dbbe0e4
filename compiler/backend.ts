// From the IR of one or more sources to a wasm module or an object file.
import { type Legend, markUnits } from './emit/profile/index.ts';
import { assemble } from './emit/write/index.ts';
import type { IrModule } from './ir/nodes.ts';
import { assembleObject } from './object-file/index.ts';
import { timed } from './optimize/runner.ts';
import type { BuildOptions } from './options/index.ts';
import type { Diagnostics } from './source/diagnostics.ts';
import { type Listing, type UnitResult, type UnitSettings, compileUnits, linkProgram } from './units.ts';

export type { Listing } from './units.ts';
export { WIDTHS, type Width } from './workgroup/index.ts';

export interface BackendSettings extends UnitSettings {
  readonly options: BuildOptions;
  /** The names of the kernels to keep. Without it, all are kept. */
  readonly kernels?: readonly string[];
  /** With `-g`, where the module tells debuggers to look for its source map. */
  readonly sourceMapUrl?: string;
}

export interface Generated {
  readonly wasm: Uint8Array;
  /** With `-g`. */
  readonly sourceMap?: string;
  /** Of an object file. */
  readonly header?: string;
  /** With `profile`. */
  readonly marked?: { readonly wasm: Uint8Array; readonly legend: Legend };
  readonly listings: Partial<Record<Listing, string>>;
}

/** Uses up the modules. Throws a `CompileError`. */
export function generate(modules: readonly IrModule[], settings: BackendSettings, diagnostics: Diagnostics): Generated {
  return joinUnits(compileUnits(linkProgram(modules, settings, diagnostics), settings), settings, diagnostics);
}

/** `units` are in the order of the linked module's kernels. Throws a `CompileError`. */
export function joinUnits(
  units: readonly UnitResult[],
  settings: BackendSettings,
  diagnostics: Diagnostics,
): Generated {
  const { options, relaxedSimd, sourceMapUrl, listings: wanted = [], passes } = settings;
  for (const { at, message } of units.flatMap(({ advice }) => advice)) diagnostics.advise(at, message);
  const emitting = { relaxedSimd, debug: options.debug, sourceMapUrl, text: wanted.includes('wat') };
  const { text, ...written } = timed(passes?.timings, 'write', () =>
    settings.target === 'object'
      ? assembleObject(units, { ...settings, ...emitting })
      : assemble(units, options.text, emitting),
  );
  const listing = (kind: Listing): string | undefined => {
    const parts = units.map((unit) => unit.listings[kind]);
    return kind === 'wat' ? text : kind === 'report-json' ? `[${parts.join()}]` : parts.join('\n');
  };
  const marking = settings.profile && markUnits(units, settings.profile);
  const marked = marking && { wasm: assemble(marking.units, options.text, emitting).wasm, legend: marking.legend };
  return { ...written, marked, listings: Object.fromEntries(wanted.map((kind) => [kind, listing(kind)])) };
}
