// The names and source positions that reports mention: one constant variable, into which code passes offsets.
import { int32 } from '../ir/constants.ts';
import type { IrVariable, Value } from '../ir/nodes.ts';
import type { Location } from '../source/location.ts';

export const TEXTS_SYMBOL = 'sanitize/texts';

export class Texts {
  readonly #bytes: number[] = [];
  readonly #offsets = new Map<string, Value>();

  /** Offset 0 names the objects that are not known. */
  constructor() {
    this.object('an unknown object');
  }

  site(at: Location | undefined): Value {
    return this.#intern(positionOf(at), []);
  }

  /** A site that equals no other, also where a macro or a module without lines gives several one position. */
  distinctSite(at: Location | undefined): Value {
    return this.#append(positionOf(at), []);
  }

  /** Where the elements are unknown or empty, reports count bytes. */
  object(name: string, elementBytes = 1): Value {
    const word = [0, 8, 16, 24].map((shift) => (Math.max(elementBytes, 1) >>> shift) & 0xff);
    return this.#intern(name, word);
  }

  toVariable(): IrVariable {
    const bytes = Uint8Array.from(this.#bytes);
    return { name: TEXTS_SYMBOL, space: 'constant', size: bytes.length, alignment: 1, bytes, relocations: [] };
  }

  #intern(text: string, header: readonly number[]): Value {
    const key = `${header.join()} ${text}`;
    const offset = this.#offsets.get(key) ?? this.#append(text, header);
    this.#offsets.set(key, offset);
    return offset;
  }

  #append(text: string, header: readonly number[]): Value {
    const offset = int32(this.#bytes.length);
    for (const byte of [...header, ...new TextEncoder().encode(text), 0]) this.#bytes.push(byte);
    return offset;
  }
}

function positionOf(at: Location | undefined): string {
  return at ? `${at.file.name}:${at.line}:${at.column}` : '<unknown line>';
}
