// Makes the body of a function relocatable: each index in it gets its full length and a relocation, and each call of a
// placeholder becomes the instruction that it stands for.
import type { Placeholder } from '../placeholders.ts';
import { PADDED_BYTES, type Piece, Reader, join, padded } from './bytes.ts';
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

/** The opcodes from `first` to `last` are followed by so many LEB128s, and then by so many bytes. */
type Immediates = readonly (readonly [first: number, last: number, numbers: number, bytes?: number])[];

const PLAIN: Immediates = [
  [0x45, 0xc4, 0], // arithmetic
  [0x20, 0x22, 1], // locals
  [0x28, 0x3e, 2], // loads and stores
  [0x41, 0x42, 1], // constants
  [0x43, 0x43, 0, 4],
  [0x44, 0x44, 0, 8],
  [0x00, 0x01, 0], // unreachable, nop
  [0x05, 0x05, 0], // else
  [0x0b, 0x0b, 0], // end
  [0x0c, 0x0d, 1], // br, br_if
  [0x0f, 0x0f, 0], // return
  [0x1a, 0x1b, 0], // drop, select
];

const PREFIXED: Readonly<Partial<Record<number, Immediates>>> = {
  0xfc: [[0, 7, 0]], // saturating conversions
  0xfd: [
    [0, 11, 2], // loads and stores
    [12, 13, 0, 16], // constants and shuffles
    [21, 34, 0, 1], // lanes
    [84, 91, 2, 1], // loads and stores of lanes
    [92, 93, 2], // loads with zeros
    [14, 0x113, 0], // arithmetic
  ],
  0xfe: [
    [3, 3, 0, 1], // fence
    [0x10, 0x4e, 2], // atomic accesses
  ],
};

function skipImmediates(reader: Reader, opcode: number): void {
  const table = PREFIXED[opcode];
  const code = table ? reader.number() : opcode;
  const found = (table ?? PLAIN).find(([first, last]) => code >= first && code <= last);
  if (!found) throw new Error(`the instruction ${opcode} ${code} cannot be relocated`);
  const [, , numbers, bytes = 0] = found;
  for (let count = 0; count < numbers; count++) reader.number();
  reader.position += bytes;
}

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
