// How the checker knows the library. Checking the library's sources gives an index of the functions that they define,
// which is plain JSON; checking a program reads from it only the names that the program uses.
import type { ScalarName } from '../../runtime/format/manifest.ts';
import type { Space } from '../ir/opcodes.ts';
import { sameTypes } from './relations.ts';
import { type Type, VECTOR_LANES, isRecord, numberType, pointerTo, withAlias } from './types.ts';

/** For each name, its overloads as text. Only this folder reads the text. */
export type BuiltinIndex = Readonly<Record<string, string>>;

/** A function of the library, as it is written. */
export interface LibraryFunction {
  readonly name: string;
  readonly result: Type;
  readonly parameters: readonly Type[];
  /** The first language version that has it. */
  readonly since?: number;
  /** Whether programs may well have a function of this name that means something else, as the language is older. */
  readonly yields?: true;
  /** Present if it is elementwise: the name of its vector forms, in which a `#` stands for the number of lanes. */
  readonly vectorName?: string;
  /** The parameters that may stay scalar in the vector forms. */
  readonly broadcast?: readonly number[];
}

/** Something that a call may resolve to. */
export interface Overload {
  readonly symbol: string;
  readonly result: Type;
  readonly parameters: readonly Type[];
  readonly since?: number;
  readonly yields?: true;
  /** Present on the vector forms of an elementwise function, whose symbol is that of the scalar form. */
  readonly lanes?: number;
}

/** A type as one word of letters, digits and underscores: `float4`, `global_const_int_ptr`. */
function typeWord(type: Type): string {
  switch (type.kind) {
    case 'void':
    case 'function':
    case 'block':
      return type.kind;
    case 'number':
      if (type.alias === 'long long') return `${type.scalar}_long`;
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

function vectorForms(scalar: Overload, broadcast: readonly number[], lanes: number): Overload[] {
  const widen = (type: Type): Type => (type.kind === 'number' ? numberType(type.scalar, lanes) : type);
  const form = (kept: readonly number[]): Overload => ({
    ...scalar,
    result: widen(scalar.result),
    parameters: scalar.parameters.map((type, index) => (kept.includes(index) ? type : widen(type))),
    lanes,
  });
  return broadcast.length > 0 ? [form([]), form(broadcast)] : [form([])];
}

/** Finds the overloads of a name. Functions are filed under their own name, and under that of their vector forms. */
export class Builtins {
  readonly #keys: () => Iterable<string>;
  readonly #filed: (key: string) => readonly LibraryFunction[];
  readonly #found = new Map<string, readonly Overload[]>();

  constructor(keys: () => Iterable<string>, filed: (key: string) => readonly LibraryFunction[]) {
    this.#keys = keys;
    this.#filed = filed;
  }

  names(): string[] {
    return [...this.#keys()].flatMap((key) =>
      key.includes('#') ? VECTOR_LANES.map((lanes) => key.replace('#', `${lanes}`)) : key,
    );
  }

  overloads(name: string): readonly Overload[] {
    let overloads = this.#found.get(name);
    if (!overloads) this.#found.set(name, (overloads = this.#expand(name)));
    return overloads;
  }

  #expand(name: string): Overload[] {
    const written: Overload[] = [];
    const derived: Overload[] = [];
    const visit = (key: string, laneCounts: readonly number[]): void => {
      for (const { name: own, result, parameters, since, yields, vectorName, broadcast = [] } of this.#filed(key)) {
        const scalar = { symbol: overloadSymbol(own, parameters), result, parameters, since, yields };
        if (own === name) written.push(scalar);
        if (vectorName === key) derived.push(...laneCounts.flatMap((lanes) => vectorForms(scalar, broadcast, lanes)));
      }
    };
    visit(name, VECTOR_LANES);
    for (const { 0: digits, index } of name.matchAll(/16|[2348]/g)) {
      visit(`${name.slice(0, index)}#${name.slice(index + digits.length)}`, [Number(digits)]);
    }
    // A vector form that the library writes out replaces the derived one.
    const isNew = (form: Overload): boolean => !written.some((other) => sameTypes(other.parameters, form.parameters));
    return [...written, ...derived.filter(isNew)];
  }
}

export type LibraryFunctions = Map<string, LibraryFunction[]>;

export function fileFunction(library: LibraryFunctions, fn: LibraryFunction): void {
  for (const key of new Set([fn.name, fn.vectorName ?? fn.name])) {
    if (!library.get(key)?.push(fn)) library.set(key, [fn]);
  }
}

export const RELAXED_PREFIX = '__relaxed_';

export const COMPILER_PREFIX = '__builtin_';

export function isHidden(name: string): boolean {
  return name.startsWith('__') && !name.startsWith(COMPILER_PREFIX);
}

/**
 * A type in the index, which every start of the compiler has to load. A number is `float:4` or `uint:1:address`, an
 * atomic `int:1:atomic`, and a pointer a list. A record keeps its size but not its fields, which are the library's own.
 */
type WrittenType = string | readonly [target: WrittenType, space: Space, isConst: number, isVolatile: number] | Type;

/** Its name is left out where that is the key. */
type WrittenFunction = readonly [rest: Partial<LibraryFunction>, result: WrittenType, ...parameters: WrittenType[]];

function writeType(type: Type): WrittenType {
  if (type.kind === 'number') return [type.scalar, type.lanes, type.alias ?? []].flat().join(':');
  if (type.kind === 'atomic') return `${type.value.scalar}:1:atomic`;
  if (type.kind === 'pointer') return [writeType(type.target), type.space, Number(type.const), Number(type.volatile)];
  return isRecord(type) ? { ...type, layout: type.layout && { ...type.layout, fields: [] } } : type;
}

function readType(written: WrittenType): Type {
  if (typeof written === 'string') {
    const [scalar, lanes, mark] = written.split(':');
    const type = numberType(scalar as ScalarName, Number(lanes));
    return mark === 'atomic' ? { kind: mark, value: type } : mark ? withAlias(type) : type;
  }
  if ('kind' in written) return written;
  const [target, space, isConst, isVolatile] = written;
  return pointerTo(readType(target), { space, const: isConst > 0, volatile: isVolatile > 0 });
}

export function writeIndex(library: LibraryFunctions): BuiltinIndex {
  const write = (key: string, { name, result, parameters, ...rest }: LibraryFunction): WrittenFunction => [
    { name: name === key ? undefined : name, ...rest },
    writeType(result),
    ...parameters.map(writeType),
  ];
  const reachable = [...library].filter(([key]) => !isHidden(key) || key.startsWith(RELAXED_PREFIX));
  return Object.fromEntries(reachable.map(([key, all]) => [key, JSON.stringify(all.map((fn) => write(key, fn)))]));
}

const opened = new WeakMap<BuiltinIndex, Builtins>();

export function readIndex(index: BuiltinIndex): Builtins {
  const filed = (name: string): LibraryFunction[] => {
    const written: WrittenFunction[] = Object.hasOwn(index, name) ? JSON.parse(index[name]) : [];
    return written.map(([rest, result, ...parameters]) => ({
      name,
      ...rest,
      result: readType(result),
      parameters: parameters.map(readType),
    }));
  };
  const builtins = opened.get(index) ?? new Builtins(() => Object.keys(index), filed);
  opened.set(index, builtins);
  return builtins;
}
