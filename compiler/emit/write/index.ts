// Joins compiled units into one WebAssembly module.
import { type CompiledUnit, distinct } from '../code.ts';
import { checkLocals, checkSizes } from '../limits.ts';
import { layOutData } from './data.ts';
import { type EmitOptions, type Emitted, writeModule } from './module.ts';

export type { EmitOptions, Emitted } from './module.ts';

/** Functions keep their order. Throws a `CompileError` if one is larger than engines allow. */
export function assemble(units: readonly CompiledUnit[], buildOptions: string, options: EmitOptions = {}): Emitted {
  const functions = distinct(units.flatMap((unit) => unit.functions));
  const data = layOutData(distinct(units.flatMap((unit) => unit.variables)));
  const manifest = { buildOptions, kernels: units.map(({ kernel }) => kernel), data: data.manifest };
  functions.forEach(checkLocals);
  const emitted = writeModule({ manifest, initialData: data.initialBytes }, functions, data.offsets, options);
  checkSizes(functions, emitted.wasm);
  return emitted;
}
