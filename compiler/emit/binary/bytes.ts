// Reads and writes the encodings of the WebAssembly binary format.

export const HEADER_BYTES = 8;
export const SECTION = { custom: 0, type: 1, import: 2, function: 3, global: 6, start: 8, code: 10, data: 11 } as const;

export class Reader {
  readonly bytes: Uint8Array;
  position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get isDone(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    return this.bytes[this.position++];
  }

  /** An unsigned LEB128. It also passes over a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return value;
    }
  }

  /** Bytes that follow their number. */
  sized(): Uint8Array {
    const size = this.number();
    return this.bytes.subarray(this.position, (this.position += size));
  }

  /** Items that follow their number. */
  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.number() }, read);
  }
}

export function leb128(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb128(value >>> 7)];
}

/** Bytes in pieces, which are joined only once. A number is an unsigned LEB128, and a string a name. */
export type Piece = number | string | Uint8Array | readonly Piece[];

function flatten(piece: Piece, into: ArrayLike<number>[]): ArrayLike<number>[] {
  if (typeof piece === 'number') into.push(leb128(piece));
  else if (typeof piece === 'string') flatten(sized(new TextEncoder().encode(piece)), into);
  else if (piece instanceof Uint8Array) into.push(piece);
  else for (const each of piece) flatten(each, into);
  return into;
}

export function join(piece: Piece): Uint8Array<ArrayBuffer> {
  const runs = flatten(piece, []);
  const bytes = new Uint8Array(runs.reduce((sum, run) => sum + run.length, 0));
  let position = 0;
  for (const run of runs) {
    bytes.set(run, position);
    position += run.length;
  }
  return bytes;
}

export function sized(piece: Piece): Piece {
  const bytes = join(piece);
  return [bytes.length, bytes];
}

export function list(items: readonly Piece[]): Piece {
  return [items.length, items];
}

export const PADDED_BYTES = 5;

/** A 32-bit LEB128 at its full length, which a linker can overwrite. */
export function padded(value: number, sign: 'signed' | 'unsigned'): Uint8Array {
  const top = sign === 'signed' ? (value >> 28) & 0x7f : value >>> 28;
  return Uint8Array.of(...[0, 7, 14, 21].map((shift) => ((value >>> shift) & 0x7f) | 0x80), top);
}

/** Where a module's code section starts, and the bodies of its functions. */
export function readCode(wasm: Uint8Array): { position: number; bodies: Uint8Array[] } {
  const reader = new Reader(wasm);
  for (reader.position = HEADER_BYTES; !reader.isDone;) {
    const { position } = reader;
    const [id, section] = [reader.byte(), new Reader(reader.sized())];
    if (id === SECTION.code) return { position, bodies: section.list(() => section.sized()) };
  }
  return { position: wasm.length, bodies: [] };
}
