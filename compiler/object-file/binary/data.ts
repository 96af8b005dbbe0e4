// The program's variables. Each is a segment, so that a linker can drop it, and need not store one that is all zeros.
import { Extent } from '../../ir/extent.ts';
import type { IrVariable } from '../../ir/nodes.ts';
import { variableSymbol } from '../placeholders.ts';
import { type Piece, list, padded } from '../../emit/binary/bytes.ts';
import { type Relocatable, listRelocatables } from './relocations.ts';
import type { Symbols } from './symbols.ts';

const [ACTIVE, I32_CONST, END] = [0, 0x41, 0x0b];

interface Data extends Relocatable {
  /** The names and alignments of the segments. */
  readonly description: Piece;
  readonly size: number;
}

function segmentName({ name, space, bytes, relocations }: IrVariable): string {
  const isZero = relocations.length === 0 && bytes.every((byte) => byte === 0);
  return `.${isZero ? 'bss' : space === 'constant' ? 'rodata' : 'data'}.${name}`;
}

export function defineData(variables: readonly IrVariable[], symbols: Symbols): Data {
  const extent = new Extent();
  variables.forEach(({ name, size, alignment }, segment) =>
    symbols.defineData(variableSymbol(name), segment, size, extent.place(size, alignment)),
  );
  const segments = variables.map((variable) => {
    const bytes = new Uint8Array(variable.size);
    const words = new DataView(bytes.buffer);
    bytes.set(variable.bytes);
    const relocations = variable.relocations
      .toSorted((one, other) => one.offset - other.offset)
      .map(({ offset, symbol }) => {
        const [target, addend] = [symbols.find(variableSymbol(symbol)), words.getInt32(offset, true)];
        words.setInt32(offset, target.value + addend, true);
        return { kind: 'addressInData', offset, index: target.symbol, addend } as const;
      });
    const address = padded(symbols.find(variableSymbol(variable.name)).value, 'signed');
    return { head: [ACTIVE, I32_CONST, address, END, bytes.length], bytes, relocations };
  });
  const description = list(variables.map((variable) => [segmentName(variable), Math.log2(variable.alignment), 0]));
  return { ...listRelocatables(segments), description, size: extent.size };
}
