// What happens before the units of an object file are compiled.
import { IMAGE_DESCRIPTOR_BYTES } from '../../runtime/format/image.ts';
import type { DataType, Parameter } from '../../runtime/format/manifest.ts';
import { ModuleAnalyses } from '../analysis/index.ts';
import { isShared } from '../analysis/memory/guarantees.ts';
import type { HostMemory, IrFunction, IrModule } from '../ir/nodes.ts';
import { instructionsOf } from '../ir/uses.ts';
import { kernelsOf } from '../link/units.ts';
import type { ObjectSettings } from '../options/target.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import { functionName, nameProblem } from './header/names.ts';

/** Gives nothing for the runtime's memory. */
export function hostMemoryOf({ target, atomics = false }: ObjectSettings): HostMemory | undefined {
  return target === 'object' ? { hasMargins: false, isShared: atomics } : undefined;
}

/** Whether the functions would need atomic instructions in a memory that threads share. */
export function needAtomics(functions: readonly IrFunction[], module: IrModule): boolean {
  const shared = { ...module, memory: undefined };
  return functions.some((fn) =>
    instructionsOf(fn).some(
      (each) => each.kind === 'fence' || (each.kind === 'atomic' && isShared(shared, each.space)),
    ),
  );
}

const DESCRIPTOR: DataType = { kind: 'struct', name: '', size: IMAGE_DESCRIPTOR_BYTES, fields: [] };

/** An image's descriptor is passed by value. In the launch block, unlike in the host's memory, it can be read early. */
function withDescriptor(parameter: Parameter): Parameter & { readonly declared?: Parameter } {
  if (parameter.kind !== 'image') return parameter;
  const { name, typeName, qualifiers } = parameter;
  return { kind: 'value', type: DESCRIPTOR, name, typeName, qualifiers, declared: parameter };
}

/** A parameter of a prepared kernel, as its source has it. */
export function asDeclared(parameter: ReturnType<typeof withDescriptor>): Parameter {
  return parameter.declared ?? parameter;
}

/** Changes a linked module. Throws a `CompileError` for what an object file cannot do. */
export function prepareObject(module: IrModule, { prefix = '' }: ObjectSettings, diagnostics: Diagnostics): IrModule {
  const analyses = new ModuleAnalyses(module);
  const names = new Set<string>();
  for (const fn of kernelsOf(module)) {
    if (!fn.kernel || fn.kernel.isBlock) continue;
    const { name, parameters } = fn.kernel;
    const refuse = (reason: string): void =>
      diagnostics.error(fn.at, `the kernel '${name}' cannot go into an object file: ${reason}`);
    const pipe = parameters.find(({ kind }) => kind === 'pipe');
    if (pipe) refuse(`its parameter '${pipe.name}' is a pipe, and pipes need clwasm's runtime`);
    if (parameters.some(({ kind }) => kind === 'queue') || analyses.of(fn).summary.enqueues) {
      refuse("it uses device-side enqueue, which needs clwasm's runtime");
    }
    const symbol = functionName(prefix, name);
    const problem = nameProblem(symbol);
    if (problem) refuse(`'${symbol}' ${problem}; rename the functions with a prefix`);
    if (names.has(symbol)) refuse(`another kernel's function is named '${symbol}' too`);
    names.add(symbol);
    fn.kernel = { ...fn.kernel, parameters: parameters.map(withDescriptor) };
  }
  diagnostics.throwIfErrors();
  return module;
}
