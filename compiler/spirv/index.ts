// The second front end: from a SPIR-V module of the OpenCL environment, versions 1.0 to 1.4, to the IR.
import type { IrFunction, IrModule } from '../ir/nodes.ts';
import { type BuildOptions, parseBuildOptions } from '../options/index.ts';
import { Diagnostics } from '../source/diagnostics.ts';
import type { Specialize } from './constants.ts';
import { declareAll } from './declarations.ts';
import { translateFunction } from './functions.ts';
import { bodyOf, isBlock, kernelSignature, runsImplicitly } from './kernels.ts';
import { type Module, escapeSymbol, functionWithId, linkageOf } from './module.ts';
import { readOutline } from './outline.ts';
import { Refusal, invalid } from './refusal.ts';
import { type SpecConstants, specializedBits } from './specialization.ts';
import { sizeOf } from './types.ts';

export type { SpecConstants };

interface SpirvSettings {
  readonly fileName: string;
  readonly options: BuildOptions;
  readonly specConstants?: SpecConstants;
  readonly sanitize?: boolean;
}

/** Throws a `CompileError`. */
export function readSpirv(bytes: Uint8Array, settings: SpirvSettings, diagnostics: Diagnostics): IrModule {
  const { fileName, options, specConstants = {} } = settings;
  const warn = (message: string): void => diagnostics.warning(undefined, `${fileName}: ${message}`);
  const unused = new Set(Object.keys(specConstants));
  const output = reporting(`${fileName}: `, diagnostics, () => {
    const module = readDeclarations(bytes, options, (specId, type) => {
      unused.delete(String(specId));
      return specId in specConstants ? specializedBits(specId, specConstants[specId], type) : undefined;
    });
    module.takesNotes = settings.sanitize;
    translateKernels(module, warn);
    translateOthers(module);
    return module.output;
  });
  // The constant may belong to another of the linked modules.
  for (const specId of unused) warn(`there is no specialisation constant ${specId}`);
  diagnostics.throwIfErrors();
  return output;
}

/** The bytes of each specialisation constant, by its id. Throws a `CompileError` for a module that is refused. */
export function specConstantSizes(bytes: Uint8Array): Map<number, number> {
  const sizes = new Map<number, number>();
  const note: Specialize = (specId, type) => void sizes.set(specId, sizeOf(type));
  reporting('', new Diagnostics(), () => readDeclarations(bytes, parseBuildOptions(), note));
  return sizes;
}

function reporting<Result>(prefix: string, diagnostics: Diagnostics, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return diagnostics.fatal(undefined, prefix + error.message + (error.place ? ` (${error.place})` : ''));
  }
}

function readDeclarations(bytes: Uint8Array, options: BuildOptions, specialize: Specialize): Module {
  const outline = readOutline(bytes);
  const kernelNames = outline.entryPoints.map((entryPoint) =>
    entryPoint.blaming(() => {
      if (!outline.functions.has(entryPoint.word(1))) invalid('a kernel has no function: the module may be cut short');
      return entryPoint.string(2) || invalid('a kernel has no name');
    }),
  );
  const module: Module = {
    outline,
    options,
    types: new Map(),
    known: new Map(),
    builtIns: new Map(),
    needed: new Set(),
    kernelNames: new Set(kernelNames),
    output: { functions: new Map(), variables: new Map(), ...(outline.addressBits === 64 && { addressBits: 64 }) },
  };
  declareAll(module, specialize);
  if (outline.functions.size === 0 && module.output.variables.size === 0)
    invalid('the module defines nothing: it may be cut short');
  return module;
}

function add({ output }: Module, fn: IrFunction): void {
  if (output.functions.has(fn.name) || output.variables.has(fn.name)) invalid(`two things are named '${fn.name}'`);
  output.functions.set(fn.name, fn);
}

function translateKernels(module: Module, warn: (message: string) => void): void {
  for (const entryPoint of module.outline.entryPoints) {
    const name = entryPoint.string(2);
    const entry = functionWithId(module, entryPoint.word(1));
    if (isBlock(module, entry)) continue;
    if (runsImplicitly(module, entry)) {
      warn(`the kernel '${name}' constructs or destroys program-scope objects, and runs only when it is launched`);
    }
    const body = bodyOf(module, entry);
    body.header.blaming(() =>
      add(module, translateFunction(module, body, escapeSymbol(name), kernelSignature(module, name, entry))),
    );
  }
}

/** Those that are exported, and those that are called. */
function translateOthers(module: Module): void {
  const { outline, needed } = module;
  for (const id of outline.functions.keys()) if (linkageOf(module, id).kind === 'export') needed.add(id);
  for (const id of needed) {
    const { symbol, kind } = linkageOf(module, id);
    if (kind === 'import') continue;
    const fn = functionWithId(module, id);
    fn.header.blaming(() => add(module, { ...translateFunction(module, fn, symbol), internal: kind === 'internal' }));
  }
}
