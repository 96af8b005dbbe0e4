// Steps over the instructions that the emitter writes.
import type { Reader } from './bytes.ts';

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
  [0x02, 0x04, 1], // block, loop, if
  [0x10, 0x10, 1], // call
  [0x23, 0x24, 1], // globals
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

export function skipImmediates(reader: Reader, opcode: number): void {
  const table = PREFIXED[opcode];
  const code = table ? reader.number() : opcode;
  const found = (table ?? PLAIN).find(([first, last]) => code >= first && code <= last);
  if (!found) throw new Error(`the instruction ${opcode} ${code} is unknown`);
  const [, , numbers, bytes = 0] = found;
  for (let count = 0; count < numbers; count++) reader.number();
  reader.position += bytes;
}
