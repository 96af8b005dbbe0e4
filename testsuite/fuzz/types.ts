// The types of generated kernels, and how they lie in memory.

const BITS = { char: 8, short: 16, int: 32, long: 64, float: 32, double: 64 } as const;

export const INTEGERS = ['char', 'uchar', 'short', 'ushort', 'int', 'uint', 'long', 'ulong'] as const;
export type Scalar = (typeof INTEGERS)[number] | 'float' | 'double';

export interface Numeric {
  readonly kind: 'number';
  readonly name: string;
  readonly scalar: Scalar;
  readonly lanes: number;
  readonly bits: number;
  readonly isFloat: boolean;
  readonly isSigned: boolean;
}

export interface Composite {
  readonly kind: 'struct' | 'union';
  readonly name: string;
  /** Named `f0`, `f1` and so on. Those of a union are integers that all fill it. */
  readonly fields: readonly Type[];
}

export interface Row {
  readonly kind: 'array';
  readonly element: Element;
  readonly length: number;
}

export type Element = Numeric | Composite;
export type Type = Element | Row;

export function numeric(scalar: Scalar, lanes = 1): Numeric {
  return {
    kind: 'number',
    name: lanes === 1 ? scalar : `${scalar}${lanes}`,
    scalar,
    lanes,
    bits: BITS[scalar.replace(/^u/, '') as keyof typeof BITS],
    isFloat: scalar === 'float' || scalar === 'double',
    isSigned: !scalar.startsWith('u'),
  };
}

export const INT = numeric('int');
export const UINT = numeric('uint');
export const PIXEL = numeric('uchar', 3);

/** The integer type with the same lanes. */
export function integerLike({ bits, lanes }: Numeric, isSigned: boolean): Numeric {
  return numeric(INTEGERS[2 * Math.log2(bits / 8) + (isSigned ? 0 : 1)], lanes);
}

export function row(element: Element, length: number): Row {
  return { kind: 'array', element, length };
}

export function declarator(type: Type, name: string): string {
  return type.kind === 'array' ? `${type.element.name} ${name}[${type.length}]` : `${type.name} ${name}`;
}

export function times<Item>(length: number, make: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => make(index));
}

interface Layout {
  readonly size: number;
  readonly alignment: number;
  /** The scalars in it. The bytes between them are padding, whose value is unspecified. */
  readonly cells: readonly { readonly offset: number; readonly type: Numeric }[];
}

const alignUp = (size: number, alignment: number): number => Math.ceil(size / alignment) * alignment;

export function layoutOf(type: Type): Layout {
  if (type.kind === 'number') {
    const bytes = type.bits / 8;
    const size = bytes * (type.lanes === 3 ? 4 : type.lanes);
    return { size, alignment: size, cells: times(type.lanes, (lane) => ({ offset: lane * bytes, type })) };
  }
  const members =
    type.kind === 'array' ? new Array(type.length).fill(layoutOf(type.element)) : type.fields.map(layoutOf);
  const alignment = Math.max(...members.map((member: Layout) => member.alignment));
  if (type.kind === 'union') return { ...members[0], alignment };
  let end = 0;
  const cells = members.flatMap((member: Layout) => {
    const start = alignUp(end, member.alignment);
    end = start + member.size;
    return member.cells.map((cell) => ({ offset: start + cell.offset, type: cell.type }));
  });
  return { size: alignUp(end, alignment), alignment, cells };
}
