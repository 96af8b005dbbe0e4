// From bytes in either order to instructions, whose operands are read through checks.
import { OPCODES } from './enumerants.ts';
import { Refusal, invalid } from './refusal.ts';

const MAGIC = 0x07230203;
const HEADER_WORDS = 5;

export class Instruction {
  /** Without its `Op`. An opcode that kernels do not use is named by its number. */
  readonly name: string;
  /** All but the first. */
  readonly words: Uint32Array;
  readonly byteOffset: number;

  constructor(opcode: number, words: Uint32Array, byteOffset: number) {
    this.name = OPCODES.get(opcode) ?? `code ${opcode}`;
    this.words = words;
    this.byteOffset = byteOffset;
  }

  word(index: number): number {
    return index < this.words.length ? this.words[index] : invalid('an operand is missing');
  }

  wordsFrom(index: number): number[] {
    return [...this.words.subarray(index)];
  }

  /** A number of the given width, low word first. */
  number(index: number, bits: number): bigint {
    const high = bits > 32 ? BigInt(this.word(index + 1)) << 32n : 0n;
    return BigInt.asUintN(bits, high | BigInt(this.word(index)));
  }

  string(start: number): string {
    const bytes: number[] = [];
    for (let index = start; index < this.words.length; index++) {
      for (let shift = 0; shift < 32; shift += 8) {
        const byte = (this.words[index] >>> shift) & 0xff;
        if (byte === 0) return new TextDecoder().decode(Uint8Array.from(bytes));
        bytes.push(byte);
      }
    }
    return invalid('a string has no end');
  }

  /** Runs `action`, and lays the blame for a refusal on this instruction. */
  blaming<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (error instanceof Refusal) error.place ??= `Op${this.name} at byte 0x${this.byteOffset.toString(16)}`;
      throw error;
    }
  }
}

export interface Binary {
  readonly version: { readonly major: number; readonly minor: number };
  readonly instructions: readonly Instruction[];
}

export function readBinary(bytes: Uint8Array): Binary {
  if (bytes.length < 4 * HEADER_WORDS) invalid('the module is cut short within its header');
  if (bytes.length % 4 !== 0) invalid(`the module is cut short: its ${bytes.length} bytes are not whole words`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isLittleEndian = view.getUint32(0, true) === MAGIC;
  const words = new Uint32Array(bytes.length / 4).map((_, index) => view.getUint32(4 * index, isLittleEndian));
  if (words[0] !== MAGIC) invalid('the magic number is wrong');

  const instructions: Instruction[] = [];
  for (let start = HEADER_WORDS; start < words.length;) {
    const end = start + (words[start] >>> 16);
    const instruction = new Instruction(words[start] & 0xffff, words.subarray(start + 1, end), 4 * start);
    instruction.blaming(() => {
      if (end === start) invalid('an instruction has a length of zero');
      if (end > words.length) invalid('the module is cut short');
    });
    instructions.push(instruction);
    start = end;
  }
  return { version: { major: words[1] >>> 16, minor: (words[1] >>> 8) & 0xff }, instructions };
}
