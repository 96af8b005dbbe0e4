// Makes the body of a function relocatable: each index in it gets its full length and a relocation, and each call of a
// placeholder becomes the instruction that it stands for.
import { PADDED_BYTES, type Piece, Reader, join, padded } from '../../emit/binary/bytes.ts';
import { skipImmediates } from '../../emit/binary/instructions.ts';
import type { Placeholder } from '../placeholders.ts';
import type { Relocatable, Relocation } from './relocations.ts';

/** The use of a symbol. `value` is what it has before linking. */
export interface Reference {
  readonly use: Placeholder['use'];
  readonly symbol: number;
  readonly value: number;
}

/** What the indices of the module that was written have become. */
export interface Renumbering {
  readonly call: (index: number) => Reference;
  readonly global: (index: number) => Omit<Reference, 'use'>;
}

const [BLOCK, IF, CALL, GLOBAL_GET, GLOBAL_SET, I32_CONST] = [0x02, 0x04, 0x10, 0x23, 0x24, 0x41];

const INSTRUCTIONS: Readonly<Record<Reference['use'], readonly [opcode: number, Relocation['kind']]>> = {
  call: [CALL, 'functionIndex'],
  'function address': [I32_CONST, 'tableIndex'],
  'data address': [I32_CONST, 'addressInCode'],
  get: [GLOBAL_GET, 'globalIndex'],
  set: [GLOBAL_SET, 'globalIndex'],
};

export function relocateBody(body: Uint8Array, renumbering: Renumbering): Relocatable {
  const reader = new Reader(body);
  const pieces: Piece[] = [];
  const relocations: Relocation[] = [];
  let [copied, length] = [0, 0];
  /** Replaces the instruction that began at `start` and has just been read. */
  const replace = (start: number, opcode: number, value: number, relocation: Omit<Relocation, 'offset'>): void => {
    pieces.push(body.subarray(copied, start), opcode, padded(value, opcode === I32_CONST ? 'signed' : 'unsigned'));
    length += start - copied + 1;
    relocations.push({ ...relocation, offset: length });
    length += PADDED_BYTES;
    copied = reader.position;
  };
  const refer = (start: number, { use, symbol, value }: Reference): void => {
    const [opcode, kind] = INSTRUCTIONS[use];
    replace(start, opcode, value, { kind, index: symbol });
  };

  // The locals.
  reader.list(() => [reader.number(), reader.byte()]);
  while (!reader.isDone) {
    const start = reader.position;
    const opcode = reader.byte();
    if (opcode === CALL) refer(start, renumbering.call(reader.number()));
    else if (opcode === GLOBAL_GET || opcode === GLOBAL_SET) {
      refer(start, { use: opcode === GLOBAL_GET ? 'get' : 'set', ...renumbering.global(reader.number()) });
    } else if (opcode >= BLOCK && opcode <= IF) {
      // The type of a block is a negative byte, or for several results an index.
      const isIndex = (body[reader.position] & 0xc0) !== 0x40;
      const index = reader.number();
      if (isIndex) replace(start, opcode, index, { kind: 'typeIndex', index });
    } else skipImmediates(reader, opcode);
  }
  return { bytes: join([pieces, body.subarray(copied)]), relocations };
}
