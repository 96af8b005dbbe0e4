// How the checker knows the library. Checking the library's sources gives an index of the functions that they define,
// which is plain JSON; checking a program reads from it only the names that the program uses.
import type { Type } from './types.ts';

/** For each name, its overloads as text. Only this folder reads the text. */
export type BuiltinIndex = Readonly<Record<string, string>>;

/** A type as one word of letters, digits and underscores: `float4`, `global_const_int_ptr`. */
export function typeWord(type: Type): string {
  switch (type.kind) {
    case 'void':
    case 'function':
    case 'block':
      return type.kind;
    case 'number':
      return type.lanes === 1 ? type.scalar : `${type.scalar}${type.lanes}`;
    case 'pointer': {
      const qualifiers = `${type.const ? 'const_' : ''}${type.volatile ? 'volatile_' : ''}`;
      return `${type.space}_${qualifiers}${typeWord(type.target)}_ptr`;
    }
    case 'array':
      return `${typeWord(type.element)}_array${type.length ?? ''}`;
    case 'struct':
    case 'union':
      return (type.name ?? type.kind).replace(' ', '_');
    case 'atomic':
      return `atomic_${type.value.scalar}`;
    case 'handle':
      return type.name;
    case 'image':
      return `${type.access}_image${type.shape}_t`;
    case 'pipe':
      return `${type.access}_pipe`;
  }
}

/** The symbol of a library function, such as `ldexp.float.int` or `get_work_dim.void`. */
export function overloadSymbol(name: string, parameters: readonly Type[]): string {
  return `${name}.${parameters.map(typeWord).join('.') || 'void'}`;
}
