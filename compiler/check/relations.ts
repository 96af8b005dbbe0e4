// Questions about types that only the checker asks, and how messages spell a type.
import { type NumberType, type Qualifiers, type Type, isRecord } from './types.ts';

export function isScalar(type: Type): type is NumberType & { readonly lanes: 1 } {
  return type.kind === 'number' && type.lanes === 1;
}

export function isVector(type: Type): type is NumberType & { readonly lanes: 2 | 3 | 4 | 8 | 16 } {
  return type.kind === 'number' && type.lanes > 1;
}

export function isInteger(type: Type): type is NumberType & { readonly lanes: 1; family: 'signed' | 'unsigned' } {
  return isScalar(type) && type.family !== 'float';
}

export function isAddressSized(type: Type): boolean {
  return type.kind === 'number' && type.alias === 'address';
}

export function isComplete(type: Type): boolean {
  if (type.kind === 'array') return type.length !== undefined;
  return isRecord(type) ? type.layout !== undefined : type.kind !== 'void' && type.kind !== 'function';
}

/** What an array holds, through any number of dimensions; any other type is itself. */
export function innermost(type: Type): Type {
  return type.kind === 'array' ? innermost(type.element) : type;
}

export function hasConstMember(type: Type): boolean {
  const inner = innermost(type);
  return isRecord(inner) && !!inner.layout?.hasConst;
}

export function isSampler(type: Type): boolean {
  return type.kind === 'handle' && type.name === 'sampler_t';
}

/** Whether the type is one that cannot be assigned, pointed at, returned or held in an aggregate. */
export function isRestricted(type: Type): boolean {
  return type.kind === 'image' || type.kind === 'pipe' || type.kind === 'block' || isSampler(type);
}

export function sameTypes(first: readonly Type[], second: readonly Type[], same = compatible): boolean {
  return first.length === second.length && first.every((type, index) => same(type, second[index]));
}

function hasLongLong(type: Type): boolean {
  if (type.kind === 'pointer') return hasLongLong(type.target);
  return type.kind === 'array' ? hasLongLong(type.element) : type.kind === 'number' && type.alias === 'long long';
}

/** C's compatibility, for what chooses by type: overloads, `_Generic` and their like. */
export function identical(a: Type, b: Type): boolean {
  return compatible(a, b) && hasLongLong(a) === hasLongLong(b);
}

/** The same type, except that an array may leave its length open and that aliases do not count. */
export function compatible(a: Type, b: Type): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'number':
      return b.kind === 'number' && a.scalar === b.scalar && a.lanes === b.lanes;
    case 'pointer':
      if (b.kind !== 'pointer') return false;
      return a.space === b.space && a.const === b.const && a.volatile === b.volatile && compatible(a.target, b.target);
    case 'array':
      if (b.kind !== 'array') return false;
      return (a.length ?? b.length) === (b.length ?? a.length) && compatible(a.element, b.element);
    case 'struct':
    case 'union':
      return isRecord(b) && a.builtIn && b.builtIn && a.name !== undefined && a.name === b.name;
    case 'function':
      return b.kind === 'function' && compatible(a.result, b.result) && sameTypes(a.parameters, b.parameters);
    case 'atomic':
      return b.kind === 'atomic' && compatible(a.value, b.value);
    case 'handle':
      return b.kind === 'handle' && a.name === b.name;
    case 'image':
      return b.kind === 'image' && a.shape === b.shape && a.access === b.access;
    case 'pipe':
      return b.kind === 'pipe' && a.access === b.access && compatible(a.element, b.element);
    case 'block':
      return b.kind === 'block' && compatible(a.signature, b.signature);
  }
}

function qualifierWords(qualifiers: Qualifiers): string[] {
  const words: string[] = [];
  if (qualifiers.const) words.push('const');
  if (qualifiers.volatile) words.push('volatile');
  if (qualifiers.space !== 'generic') words.push(qualifiers.space);
  return words;
}

/** A type as C writes it, around the part of a declarator that is already spelled. */
export function spell(type: Type, qualifiers: string[] = [], inner = ''): string {
  const named = (name: string): string => [...qualifiers, name].join(' ') + (/^[*(]/.test(inner) ? ' ' : '') + inner;
  const grouped = /^[*^]/.test(inner) ? `(${inner})` : inner;
  switch (type.kind) {
    case 'void':
      return named('void');
    case 'number':
      if (type.alias === 'long long') return named(type.family === 'signed' ? 'long long' : 'unsigned long long');
      return named(type.lanes === 1 ? type.scalar : `${type.scalar}${type.lanes}`);
    case 'pointer':
      return spell(type.target, qualifierWords(type), `*${[...qualifiers, inner].join(' ').trim()}`);
    case 'array':
      return spell(type.element, qualifiers, `${grouped}[${type.length ?? ''}]`);
    case 'struct':
    case 'union':
      return named(type.name ?? `unnamed ${type.kind}`);
    case 'function':
      return spell(type.result, [], `${grouped}(${spellList(type.parameters) || 'void'})`);
    case 'block':
      return spell(type.signature, [], `^${inner}`);
    case 'atomic':
      return named(`atomic_${type.value.scalar}`);
    case 'handle':
      return named(type.name);
    case 'image':
      return named(`${type.access} image${type.shape}_t`);
    case 'pipe':
      return named(`${type.access} pipe ${spell(type.element)}`);
  }
}

export function spellList(types: readonly Type[]): string {
  return types.map((type) => spell(type)).join(', ');
}

export function quote(type: Type): string {
  return `'${spell(type)}'`;
}
