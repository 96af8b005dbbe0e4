// What a compile has seen of the file system: each header that it read, and each path at which it sought one in vain.
import { type ReadFile, readHostFile } from '../../compiler/source/files.ts';
import type { Seen } from '../../runtime/replay/calls.ts';
import { stampOf } from '../files.ts';
import { digestOf } from './digest.ts';

export interface Read extends Seen {
  /** How the file was just before it was read. */
  readonly stamp: string;
}

/** Reads each path once, so that a file that is being edited is the same throughout a compile. */
export class Reader {
  readonly #seen = new Map<string, { read: Read; content: ReturnType<ReadFile>; error?: unknown }>();
  readonly #source: ReadFile;

  constructor(source = readHostFile) {
    this.#source = source;
  }

  get reads(): Read[] {
    return [...this.#seen.values()].map(({ read }) => read);
  }

  readonly readFile: ReadFile = (path) => {
    const { digest } = this.look(path);
    const seen = this.#seen.get(path);
    if (digest === null) throw seen?.error;
    return seen?.content;
  };

  look(path: string): Read {
    let seen = this.#seen.get(path);
    if (seen) return seen.read;
    const stamp = stampOf(path);
    try {
      const content = this.#source(path);
      seen = { read: { path, stamp, digest: content && digestOf(content) }, content };
    } catch (error) {
      seen = { read: { path, stamp, digest: null }, content: undefined, error };
    }
    this.#seen.set(path, seen);
    return seen.read;
  }
}
