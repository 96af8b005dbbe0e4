// The places in a section that a linker must fill in.
import { type Piece, join, list, padded } from '../../emit/binary/bytes.ts';

export const RELOCATION = {
  functionIndex: 0,
  tableIndex: 1,
  addressInCode: 4,
  addressInData: 5,
  typeIndex: 6,
  globalIndex: 7,
} as const;

export interface Relocation {
  readonly kind: keyof typeof RELOCATION;
  readonly offset: number;
  /** Of a symbol, or of a type. */
  readonly index: number;
  readonly addend?: number;
}

/** Bytes, and the relocations in them from the first on. */
export interface Relocatable {
  readonly bytes: Uint8Array;
  readonly relocations: readonly Relocation[];
}

/** The contents of a section that lists `items`, each of which follows its `head`. */
export function listRelocatables(items: readonly (Relocatable & { readonly head: Piece })[]): Relocatable {
  const pieces = [join(items.length)];
  const relocations: Relocation[] = [];
  let start = pieces[0].length;
  for (const item of items) {
    const head = join(item.head);
    start += head.length;
    for (const relocation of item.relocations) relocations.push({ ...relocation, offset: start + relocation.offset });
    start += item.bytes.length;
    pieces.push(head, join(item.bytes));
  }
  return { bytes: join(pieces), relocations };
}

/** The contents of a `reloc.` section, for the section at `position`. */
export function encodeRelocations(position: number, { relocations }: Relocatable): Piece {
  const entries = relocations.map(({ kind, offset, index, addend = 0 }) => [
    [RELOCATION[kind], offset, index],
    kind.startsWith('address') ? padded(addend, 'signed') : [],
  ]);
  return [position, list(entries)];
}
