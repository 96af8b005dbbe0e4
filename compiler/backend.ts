// From the IR of one or more sources to a wasm module.
import { emit } from './emit/index.ts';
import type { IrModule } from './ir/nodes.ts';
import { printFunction, printModule } from './ir/text/print.ts';
import { link } from './library/link.ts';
import { optimize } from './optimize/index.ts';
import type { BuildOptions } from './options/index.ts';
import { markSanitized, sanitize } from './sanitize/index.ts';
import type { Diagnostics } from './source/diagnostics.ts';
import { type Width, runInGroups } from './workgroup/index.ts';

export { WIDTHS, type Width } from './workgroup/index.ts';

/** The optimised IR of one work-item, the IR of the widened entry points, the module as text, and the report. */
export type Listing = 'ir' | 'wide-ir' | 'wat' | 'report';

export interface BackendSettings {
  readonly options: BuildOptions;
  /** How many work-items the widest code runs in one step. Without it, a cost model chooses for each region. */
  readonly width?: Width;
  /** Whether kernels check themselves. They then run one work-item at a time, whatever the `width`. */
  readonly sanitize?: boolean;
  readonly listings?: readonly Listing[];
  /** With `-g`, where the module tells debuggers to look for its source map. */
  readonly sourceMapUrl?: string;
}

export interface Generated {
  readonly wasm: Uint8Array;
  /** With `-g`. */
  readonly sourceMap?: string;
  readonly listings: Partial<Record<Listing, string>>;
}

/** Uses up the units. Throws a `CompileError`. */
export function generate(units: readonly IrModule[], settings: BackendSettings, diagnostics: Diagnostics): Generated {
  const { options, sanitize: isSanitized, sourceMapUrl, listings: wanted = [] } = settings;
  const width = isSanitized ? 1 : settings.width;
  const listings: Generated['listings'] = {};
  const list = (listing: Listing, text: () => string | undefined): void => {
    if (wanted.includes(listing)) listings[listing] = text();
  };

  const linked = link(units, diagnostics);
  const module = isSanitized ? sanitize(linked, diagnostics) : linked;
  optimize(module, { enabled: !options.optDisable }, diagnostics);
  diagnostics.throwIfErrors();
  list('ir', () => printModule(module));

  const { program, report } = runInGroups(module, { width, buildOptions: options.text });
  list('report', report);
  list('wide-ir', () => program.functions.map(printFunction).join('\n'));

  const { wasm, text, sourceMap } = emit(isSanitized ? markSanitized(program) : program, {
    debug: options.debug,
    sourceMapUrl,
    text: wanted.includes('wat'),
  });
  list('wat', () => text);
  return { wasm, sourceMap, listings };
}
