// The symbol table of an object file, and the imports that its undefined symbols need.
import type { Placeholder } from '../placeholders.ts';
import { type Piece, list } from '../../emit/binary/bytes.ts';

const KIND = { function: 0, data: 1, global: 2 } as const;
const FLAG = { weak: 1, local: 2, hidden: 4, undefined: 16 } as const;
const IMPORT = { function: 0, global: 3 } as const;
const MUTABLE_I32 = [0x7f, 1];

interface Entry {
  /** Its place in the table. */
  readonly symbol: number;
  /** Its index or address before linking. */
  readonly value: number;
}

/** Imports take the first indices, so they must all come before the first definition of their kind. */
export class Symbols {
  readonly imports: Piece[] = [];
  private readonly entries: Piece[] = [];
  private readonly named = new Map<string, Entry>();
  private readonly counts = { function: 0, global: 0 };

  /** An imported symbol, or a variable. */
  find(name: string): Entry {
    const entry = this.named.get(name);
    if (!entry) throw new Error(`there is no symbol ${name}`);
    return entry;
  }

  /** Adds a placeholder's symbol unless it is there. `type` is the index of the placeholder's own type. */
  require({ use, symbol, isWeak }: Placeholder, type: number): void {
    // A function is imported for its call, which has its type.
    if (this.named.has(symbol) || use === 'function address') return;
    const flags = FLAG.undefined | (isWeak ? FLAG.weak : 0);
    if (use === 'data address') return void this.named.set(symbol, this.add([KIND.data, flags, symbol], 0));
    const kind = use === 'call' ? 'function' : 'global';
    const index = this.counts[kind]++;
    this.imports.push(['env', symbol, IMPORT[kind], kind === 'function' ? type : MUTABLE_I32]);
    this.named.set(symbol, this.add([KIND[kind], flags, index], index));
  }

  /** Only a symbol that `isPublic` can be seen from other objects. As in C, it is not exported unless that is asked. */
  define(kind: 'function' | 'global', name: string, isPublic = false): Entry {
    const index = this.counts[kind]++;
    return this.add([KIND[kind], isPublic ? FLAG.hidden : FLAG.local, index, name], index);
  }

  /** The variable fills a segment. */
  defineData(name: string, segment: number, size: number, address: number): void {
    this.named.set(name, this.add([KIND.data, FLAG.local, name, segment, 0, size], address));
  }

  encode(): Piece {
    return list(this.entries);
  }

  private add(encoded: Piece, value: number): Entry {
    return { symbol: this.entries.push(encoded) - 1, value };
  }
}
