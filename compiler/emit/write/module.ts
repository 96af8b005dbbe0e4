// The WebAssembly module around the functions: its memory, globals, exports and custom sections.
import binaryen from 'binaryen';
import type { Line } from '../../../runtime/format/manifest.ts';
import { RELAXED_SECTION_NAME } from '../../../runtime/format/relaxed.ts';
import { SECTION_NAME, type Section, encodeSection } from '../../../runtime/format/section.ts';
import type { SourceFile } from '../../source/location.ts';
import { SECTION, join, sized } from '../binary/bytes.ts';
import type { Code, RelaxedSimd } from '../code.ts';
import type { Data } from './data.ts';
import { type Target, writeFunction } from './functions.ts';
import { hintsFor } from './hints.ts';
import { Instructions } from './instructions.ts';
import { linesOf } from './lines.ts';
import { findEdits } from './patch.ts';
import { demandFusing } from './relaxed.ts';

export interface EmitOptions {
  readonly relaxedSimd?: RelaxedSimd;
  /** Adds the names of functions, and gives a source map. */
  readonly debug?: boolean;
  /** Where the module tells debuggers to look for its source map. */
  readonly sourceMapUrl?: string;
  /** Also gives the text format. */
  readonly text?: boolean;
}

export interface Emitted {
  readonly wasm: Uint8Array<ArrayBuffer>;
  readonly text?: string;
  readonly sourceMap?: string;
}

/** Any shared memory with 32-bit addresses fits an import with these limits. */
const MIN_PAGES = 1;
const MAX_PAGES = 65536;

const { Atomics, Multivalue, NontrappingFPToInt, RelaxedSIMD, SIMD128, SignExt } = binaryen.Features;
const FEATURES = Atomics | Multivalue | NontrappingFPToInt | RelaxedSIMD | SIMD128 | SignExt;

export function writeModule(
  section: Section,
  functions: readonly Code[],
  offsets: Data['offsets'],
  options: EmitOptions,
): Emitted {
  const module = new binaryen.Module();
  try {
    module.setFeatures(FEATURES);
    module.setMemory(MIN_PAGES, MAX_PAGES, null, [], true, false, 'memory');
    module.addMemoryImport('memory', 'env', 'memory', true);
    const files = new Map<string, { index: number; file: SourceFile }>();
    const target: Target = {
      module,
      instructions: new Instructions(module, offsets),
      locate: options.debug
        ? (fn, expression, { file, line, column }) => {
            // Units that were compiled apart have their own copies of a file.
            const key = `${file.firstLine} ${file.name}`;
            // Binaryen does not escape names, so it gets a number, and the real ones are filled in below.
            const index = files.get(key)?.index ?? module.addDebugInfoFileName(String(files.size));
            files.set(key, { index, file });
            module.setDebugLocation(fn, expression, index, line, column - 1);
          }
        : undefined,
    };
    for (const fn of functions) writeFunction(target, fn);
    for (const { name } of section.manifest.kernels) module.addFunctionExport(name, name);

    const { debug = false, relaxedSimd = 'auto' } = options;
    if (relaxedSimd === 'always' && target.instructions.relax()) demandFusing(module);
    const text = options.text ? module.emitText() : undefined;
    binaryen.setDebugInfo(debug);
    const described = (binary: Uint8Array, lines?: Line[]): Uint8Array<ArrayBuffer> =>
      withSection(binary, SECTION_NAME, encodeSection({ ...section, manifest: { ...section.manifest, lines } }));
    if (!debug) {
      const plain = module.emitBinary();
      const twin = relaxedSimd === 'auto' && target.instructions.relax() ? module.emitBinary() : undefined;
      // Hints fit one spelling only, and the engines that read them have relaxed SIMD.
      const { position, section: hints } = hintsFor(functions, twin ?? plain);
      if (!twin) return { wasm: described(join([plain.subarray(0, position), hints, plain.subarray(position)])), text };
      const edits = [
        hints.length > 0 ? [position, 0, sized(hints)] : [],
        findEdits(plain, twin, hints.length > 0 ? position : 0),
      ];
      return { wasm: withSection(described(plain), RELAXED_SECTION_NAME, join([sized(probe()), edits])), text };
    }
    // A source map fits one spelling only.
    const { binary, sourceMap } = module.emitBinary(options.sourceMapUrl ?? 'module.wasm.map');
    const sources = [...files.values()].map(({ file }) => file.name);
    // After `#line`, the numbers no longer match the text.
    const sourcesContent = [...files.values()].map(({ file: { text, firstLine } }) =>
      firstLine === undefined ? text : null,
    );
    const map = JSON.parse(sourceMap ?? '{}');
    return {
      wasm: described(binary, linesOf(map.mappings ?? '', sources)),
      text,
      sourceMap: JSON.stringify({ ...map, sources, sourcesContent }),
    };
  } finally {
    module.dispose();
  }
}

function probe(): Uint8Array {
  const module = new binaryen.Module();
  try {
    module.setFeatures(FEATURES);
    demandFusing(module);
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/** Binaryen passes the contents of a custom section on its stack, which large tables of constants would overflow. */
function withSection(binary: Uint8Array, title: string, contents: Uint8Array): Uint8Array<ArrayBuffer> {
  return join([binary, SECTION.custom, sized([title, contents])]);
}
