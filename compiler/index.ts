// `clwasm/compiler`: the whole pipeline.
import { WIDTHS, type Width, generate } from './backend.ts';
import { RELAXED_SIMD, type RelaxedSimd } from './emit/code.ts';
import { translate } from './frontend.ts';
import { applyWarningOptions, parseBuildOptions } from './options/index.ts';
import { type ObjectSettings, TARGETS, isPrefix } from './options/target.ts';
import { type Diagnostic, Diagnostics } from './source/diagnostics.ts';
import type { ReadFile } from './source/files.ts';
import type { SpecConstants } from './spirv/index.ts';

export { CompileError, type Diagnostic } from './source/diagnostics.ts';
export type { ReadFile, RelaxedSimd, SpecConstants, Width };

export interface CompileOptions extends ObjectSettings {
  /** Names the source in diagnostics. `#include "…"` looks beside it first. */
  readonly fileName?: string;
  /** As `clBuildProgram` takes them. */
  readonly buildOptions?: string;
  /** How many work-items the widest code runs in one step. Without it, a cost model chooses. */
  readonly width?: Width;
  /** Makes kernels report stray accesses, uninitialised reads, races, divergent barriers and division by zero, at a cost in speed. */
  readonly sanitize?: boolean;
  /** The names of the kernels to keep. Without it, all are kept. */
  readonly kernels?: readonly string[];
  /** `always` is for hosts that have relaxed SIMD but compile no bytes. By default the runtime chooses as it loads. */
  readonly relaxedSimd?: RelaxedSimd;
  /** Gives the contents of a header, or nothing if there is none at that path. The default reads the host's files. */
  readonly readFile?: ReadFile;
  /** Values for the specialisation constants of a SPIR-V module, by id. */
  readonly specConstants?: SpecConstants;
}

export interface Compiled {
  /** The module, or the object file. */
  readonly wasm: Uint8Array;
  readonly warnings: readonly Diagnostic[];
  /** With the build option `-g`, the text of a source map. */
  readonly sourceMap?: string;
  /** With an object file, the text of its C header. */
  readonly header?: string;
}

/** Compiles OpenCL C or SPIR-V to a wasm module or an object file. Throws a `CompileError` if the source or options have errors. */
export function compile(source: string | Uint8Array, settings: CompileOptions = {}): Compiled {
  const {
    fileName = '<source>',
    buildOptions,
    width,
    sanitize,
    kernels,
    relaxedSimd,
    readFile,
    specConstants,
    target = 'module',
    prefix,
    atomics,
  } = settings;
  if (typeof source !== 'string' && !ArrayBuffer.isView(source)) {
    throw new TypeError('compile() takes its source as a string or a Uint8Array');
  }
  if (width !== undefined && !WIDTHS.includes(width)) {
    throw new RangeError(`the width must be one of ${WIDTHS.join(', ')}, not ${String(width)}`);
  }
  if (kernels !== undefined && !(Array.isArray(kernels) && kernels.every((name) => typeof name === 'string'))) {
    throw new TypeError('`kernels` must be a list of names');
  }
  if (relaxedSimd !== undefined && !RELAXED_SIMD.includes(relaxedSimd)) {
    throw new RangeError(`relaxedSimd must be one of ${RELAXED_SIMD.join(', ')}, not ${String(relaxedSimd)}`);
  }
  if (!TARGETS.includes(target))
    throw new RangeError(`the target must be ${TARGETS.join(' or ')}, not ${String(target)}`);
  if (target !== 'object' && (prefix || atomics))
    throw new TypeError("`prefix` and `atomics` need the target 'object'");
  if (!isPrefix(prefix ?? '')) throw new TypeError(`the prefix must be the start of a C identifier, not '${prefix}'`);
  const options = parseBuildOptions(buildOptions);
  const diagnostics = new Diagnostics();
  applyWarningOptions(options, diagnostics);
  const module = translate(
    source,
    { fileName, options, readFile, specConstants, sanitize, isAlone: true },
    diagnostics,
  );
  const backend = { options, width, sanitize, kernels, relaxedSimd, target, prefix, atomics };
  const { wasm, sourceMap, header } = generate([module], backend, diagnostics);
  return { wasm, warnings: diagnostics.list, sourceMap, header };
}
