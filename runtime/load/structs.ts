// Arrays of structs. This stands apart from the loaded program so that a bundle without it is smaller.
import { describe, fail } from '../error.ts';
import { dataSize } from '../format/launch.ts';
import type { DataType } from '../format/manifest.ts';
import { bytesOf } from '../memory/heap.ts';
import { type Value, explain, readValue, writeValue } from '../program/values.ts';
import { executables } from './program.ts';
import type { LoadedProgram, StructLayout } from './types.ts';

/** The structs and unions that a program's kernels take or point to, by name. */
export function structsOf<Structs = Record<string, StructLayout>>(program: LoadedProgram<unknown>): Structs {
  const { kernels } =
    executables.get(program) ??
    fail('CL_INVALID_VALUE', `structsOf takes a program from load(), not ${describe(program)}`);
  const layouts = new Map<string, StructLayout>();
  const visit = (type: DataType | undefined): void => {
    if (type?.kind === 'array') visit(type.element);
    if (!type || !('fields' in type)) return;
    const name = type.name.replace(/^(struct|union) /, '');
    if (name && !layouts.has(name)) layouts.set(name, structLayout(name, type));
    for (const field of type.fields) visit(field.type);
  };
  for (const parameter of kernels.flatMap(({ manifest }) => manifest.parameters)) {
    visit(parameter.kind === 'value' ? parameter.type : 'pointee' in parameter ? parameter.pointee : undefined);
  }
  // As with `load`, the caller vouches for the types.
  return Object.fromEntries(layouts) as Structs;
}

function structLayout(name: string, type: DataType): StructLayout {
  const size = dataSize(type);
  const dataOf = (view: ArrayBufferView): DataView => new DataView(view.buffer, view.byteOffset, view.byteLength);
  return {
    size,
    pack(elements, target = new Uint8Array(elements.length * size)) {
      if (target.byteLength < elements.length * size) {
        fail('CL_INVALID_VALUE', `${elements.length} of ${name} do not fit in ${target.byteLength} bytes`);
      }
      const view = dataOf(target);
      elements.forEach((element, index) => {
        const mismatch = writeValue(view, index * size, type, element, 'exact');
        if (mismatch) fail('CL_INVALID_VALUE', explain(`${name}[${index}]`, mismatch));
      });
      return bytesOf(target);
    },
    unpack(bytes) {
      const view = dataOf(bytes);
      const length = Math.floor(bytes.byteLength / size);
      return Array.from({ length }, (_, index) => readValue(view, index * size, type) as Record<string, Value>);
    },
  };
}
