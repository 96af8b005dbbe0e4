// The names and source positions that reports mention: one constant variable, into which code passes offsets.
import { int32 } from '../ir/constants.ts';
import type { IrVariable, Value } from '../ir/nodes.ts';

export const TEXTS_SYMBOL = 'sanitize/texts';

export class Texts {
  readonly #bytes: number[] = [];
  readonly #offsets = new Map<string, number>();

  /** Offset 0 names the objects that are not known. */
  constructor() {
    this.object('an unknown object');
  }

  text(text: string, header: readonly number[] = []): number {
    const key = `${header.join()} ${text}`;
    let offset = this.#offsets.get(key);
    if (offset !== undefined) return offset;
    this.#offsets.set(key, (offset = this.words(header)));
    for (const byte of new TextEncoder().encode(`${text}\0`)) this.#bytes.push(byte);
    return offset;
  }

  /** Where the elements are unknown or empty, reports count bytes. */
  object(name: string, elementBytes = 1): Value {
    return int32(this.text(name, [Math.max(elementBytes, 1)]));
  }

  words(words: readonly number[]): number {
    const offset = this.#bytes.length;
    for (const word of words) this.#bytes.push(...[0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff));
    return offset;
  }

  toVariable(): IrVariable {
    const bytes = Uint8Array.from(this.#bytes);
    return { name: TEXTS_SYMBOL, space: 'constant', size: bytes.length, alignment: 1, bytes, relocations: [] };
  }
}
