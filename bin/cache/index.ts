// The cache of compiles. A result depends on the compiler, on the request, and on the files that were read on the way,
// which only compiling reveals. So a request leads to the lists of paths that compiles of it have looked at, and
// together with what is at the paths of one list now, it leads to a result.
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { fingerprint } from '#fingerprint';
import type { ReadFile } from '../../compiler/source/files.ts';
import { digestOf } from './digest.ts';
import { type Read, Reader } from './reads.ts';
import { Store } from './store.ts';

const DEFAULT_MEGABYTES = 512;
/** For one request. There are several where projects or branches share a source but not its headers. */
const PATH_LIST_LIMIT = 8;

export interface CacheSettings {
  /** Whether to use the cache on disk. The default is to, unless `CLWASM_CACHE` is 0. */
  readonly cache?: boolean;
  /** Its folder. The default is `CLWASM_CACHE_DIR`, or else `clwasm` among the user's caches. */
  readonly cacheDir?: string;
}

export interface Observed<Value> {
  readonly value: Value;
  readonly reads: readonly Read[];
}

/** The place of one request. */
export class Entry<Value> {
  readonly #store: Store;
  readonly #key: string;

  constructor(store: Store, request: unknown) {
    this.#store = store;
    this.#key = digestOf([fingerprint, process.env.SOURCE_DATE_EPOCH, request]);
  }

  find(readFile?: ReadFile): Observed<Value> | undefined {
    const reader = new Reader(readFile);
    for (const paths of this.#pathLists()) {
      const reads = paths.map((path) => reader.look(path));
      // Only `save` writes under this key.
      const value = this.#store.get(this.#keyAfter(reads)) as Value | undefined;
      if (value !== undefined) return { value, reads };
    }
    return undefined;
  }

  save({ value, reads }: Observed<Value>): void {
    this.#store.set(this.#keyAfter(reads), value);
    if (reads.length === 0) return;
    const paths = reads.map(({ path }) => path);
    const others = this.#pathLists().filter((list) => list.length > 0 && list.join('\0') !== paths.join('\0'));
    this.#store.set(this.#key, [paths, ...others].slice(0, PATH_LIST_LIMIT));
  }

  /** A request that reads nothing needs no list. */
  #pathLists(): string[][] {
    return (this.#store.get(this.#key) as string[][] | undefined) ?? [[]];
  }

  #keyAfter(reads: readonly Read[]): string {
    return digestOf([this.#key, reads.map(({ path, digest }) => [path, digest])]);
  }
}

export function isCacheOn({ cache, cacheDir }: CacheSettings): boolean {
  return cache ?? (!!cacheDir || process.env.CLWASM_CACHE !== '0');
}

/** `request` is plain data. Gives nothing if the cache is off, or has no folder. */
export function entryFor<Value>(request: unknown, settings: CacheSettings): Entry<Value> | undefined {
  const { CLWASM_CACHE_DIR, CLWASM_CACHE_MEGABYTES } = process.env;
  if (!isCacheOn(settings)) return undefined;
  const folder = settings.cacheDir || CLWASM_CACHE_DIR || usersFolder();
  const megabytes = Number(CLWASM_CACHE_MEGABYTES) > 0 ? Number(CLWASM_CACHE_MEGABYTES) : DEFAULT_MEGABYTES;
  return folder ? new Entry(new Store(resolve(folder), megabytes * 2 ** 20), request) : undefined;
}

function usersFolder(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 'clwasm');
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'clwasm', 'Cache');
  try {
    const folder = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'clwasm');
    return isAbsolute(folder) ? folder : undefined;
  } catch {
    // A container may run under a user who has no home.
    return undefined;
  }
}
