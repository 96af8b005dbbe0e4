// The types of IR values. Integers have no sign, and an address is an `i32`. Aggregates live in memory.

export type Element = 'i1' | 'i8' | 'i16' | 'i32' | 'i64' | 'f32' | 'f64';

/** A scalar (one lane) or a vector of any length. Types are interned: compare them with `===`. */
export interface Type {
  readonly element: Element;
  readonly lanes: number;
  /** The bits in one lane. */
  readonly bits: number;
  readonly isFloat: boolean;
  /** The text form: `f32`, `f32x4` or `void`. */
  readonly name: string;
}

const interned: Record<Element, Type[]> = { i1: [], i8: [], i16: [], i32: [], i64: [], f32: [], f64: [] };

export function typeOf(element: Element, lanes = 1): Type {
  return (interned[element][lanes] ??= {
    element,
    lanes,
    bits: Number(element.slice(1)),
    isFloat: element.startsWith('f'),
    name: lanes === 1 ? element : `${element}x${lanes}`,
  });
}

export const VOID: Type = { element: 'i1', lanes: 0, bits: 0, isFloat: false, name: 'void' };
export const I1 = typeOf('i1');
export const I8 = typeOf('i8');
export const I16 = typeOf('i16');
export const I32 = typeOf('i32');
export const I64 = typeOf('i64');
export const F32 = typeOf('f32');

export function withLanes(type: Type, lanes: number): Type {
  return typeOf(type.element, lanes);
}

export function scalarOf(type: Type): Type {
  return typeOf(type.element);
}

export function integerType(bits: number, lanes = 1): Type {
  const element = ({ 1: 'i1', 8: 'i8', 16: 'i16', 32: 'i32', 64: 'i64' } as const)[bits];
  if (!element) throw new Error(`there is no integer type of ${bits} bits`);
  return typeOf(element, lanes);
}

/** The bytes that a load or store touches: three lanes are not padded to four. `i1` never lives in memory. */
export function byteSize(type: Type): number {
  return (type.bits * type.lanes) / 8;
}

/** The numbers from 0 up to `length`, as for the lanes of a vector. */
export function range(length: number): number[] {
  const numbers: number[] = [];
  while (numbers.length < length) numbers.push(numbers.length);
  return numbers;
}
