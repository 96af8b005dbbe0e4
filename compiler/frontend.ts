// From OpenCL C or SPIR-V to the IR. Nothing here loads Binaryen.
import { isSpirv } from '../runtime/format/decode.ts';
import { analyze, type SourceSettings } from './analyze.ts';
import type { TranslationUnit } from './check/tree.ts';
import { withoutUncalled } from './check/uncalled.ts';
import type { IrModule } from './ir/nodes.ts';
import { lower } from './lower/index.ts';
import type { Diagnostics } from './source/diagnostics.ts';
import { readSpirv } from './spirv/index.ts';

export type { SourceSettings };

export function translate(source: string | Uint8Array, settings: SourceSettings, diagnostics: Diagnostics): IrModule {
  if (typeof source !== 'string' && isSpirv(source)) return readSpirv(source, settings, diagnostics);
  return lowerCalled(analyze(source, settings, diagnostics), settings.isAlone ?? false, settings.sanitize);
}

export function lowerCalled(checked: TranslationUnit, isAlone: boolean, takesNotes = false): IrModule {
  return lower(withoutUncalled(checked, isAlone), takesNotes);
}
