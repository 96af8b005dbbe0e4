// Joins compiled units into a relocatable object, in which each kernel is a C function, and writes its header.
//
//   prepare.ts       refuses what needs the runtime, before the units are compiled
//   launchers.ts     builds each kernel's C function around its entry point
//   placeholders.ts  stands in for the symbols that the linker resolves
//   binary/          makes the written module relocatable
//   header/          declares the functions and their types in C
import { type CompiledUnit, distinct } from '../emit/code.ts';
import { CodeGenerator } from '../emit/index.ts';
import { type EmitOptions, assemble } from '../emit/write/index.ts';
import type { ObjectSettings } from '../options/target.ts';
import { relocate } from './binary/index.ts';
import { writeHeader } from './header/index.ts';
import { functionName } from './header/names.ts';
import { buildLaunchers, launcherName } from './launchers.ts';
import { linkable, placeholdersOf } from './placeholders.ts';
import { asDeclared, hostMemoryOf } from './prepare.ts';

const FEATURES = ['+multivalue', '+mutable-globals', '+nontrapping-fptoint', '+sign-ext', '+simd128'];

interface ObjectFile {
  readonly wasm: Uint8Array;
  readonly header: string;
  /** Of the module before it is made relocatable. */
  readonly text?: string;
}

/** Throws a `CompileError` if a function is larger than engines allow. */
export function assembleObject(
  units: readonly (CompiledUnit & { readonly needsAtomics: boolean })[],
  settings: ObjectSettings & Pick<EmitOptions, 'relaxedSimd' | 'text'>,
): ObjectFile {
  const { prefix = '', atomics, text } = settings;
  const kernels = units.map(({ kernel }) => kernel);
  const launchers = buildLaunchers(kernels);
  const launching = new CodeGenerator({ memory: hostMemoryOf(settings) }).generate(launchers.functions, []);
  const functions = distinct([...units.flatMap((unit) => unit.functions), ...launching]).map(linkable);
  const placeholders = placeholdersOf(functions);
  const all = [...placeholders.map(([code]) => code), ...functions];
  // Nothing chooses between two spellings as a linked program loads.
  const relaxedSimd = settings.relaxedSimd === 'always' ? 'always' : 'never';
  const whole = kernels.slice(0, 1).map((kernel) => ({ kernel, functions: all, variables: [] }));
  const module = assemble(whole, '', { relaxedSimd, text });

  const publicNames = new Map(kernels.map(({ name }) => [launcherName(name), functionName(prefix, name)]));
  // As in C, an object whose atomic operations have become plain ones forbids the linker to share the memory.
  const threading = units.some(({ needsAtomics }) => needsAtomics) ? [atomics ? '+atomics' : '-shared-mem'] : [];
  const wasm = relocate(module.wasm, {
    placeholders: kernels.length > 0 ? placeholders.map(([, placeholder]) => placeholder) : [],
    functions: functions.map(({ name }) => ({
      name: publicNames.get(name) ?? `clwasm.${name}`,
      isPublic: publicNames.has(name),
    })),
    variables: distinct([...units.flatMap((unit) => unit.variables), ...launchers.variables]),
    features: (isRelaxed) => [...FEATURES, ...threading, ...(isRelaxed ? ['+relaxed-simd'] : [])],
  });
  const signatures = kernels.map((kernel) => ({ ...kernel, parameters: kernel.parameters.map(asDeclared) }));
  return { wasm, header: writeHeader(signatures, prefix), text: module.text };
}
