// The format of a data file, read or written, follows from its name. Each is loaded, with its library, only when used.
import type { DataType } from '../../../runtime/format/manifest.ts';
import { readInput } from '../../files.ts';
import type { Data } from '../numbers.ts';

/** A file that is being read, and what for. */
export interface Input {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly element: DataType;
  /** The name of the kernel's parameter. */
  readonly name: string;
}

/** A buffer or image that is to be saved. */
export interface Saved {
  readonly path: string;
  readonly name: string;
  readonly data: Data;
  readonly global: readonly number[];
}

interface Format {
  read(input: Input): Data | Promise<Data>;
  /** Refuses, before the launch, what `write` could not hold. */
  check?(saved: Saved): void;
  write(saved: Saved): string | Uint8Array;
}

export function formatOf(path: string): Promise<Format> {
  if (/^-$|\.(txt|csv|tsv)$/i.test(path)) return import('./table/index.ts');
  if (/\.(jsonl?|ndjson)$/i.test(path)) return import('./json.ts');
  if (/\.png$/i.test(path)) return import('./png.ts');
  if (/\.npy$/i.test(path)) return import('./npy.ts');
  return import('./bytes.ts');
}

export async function readDataFile(path: string, element: DataType, name: string): Promise<Data> {
  return (await formatOf(path)).read({ path, bytes: await readInput(path), element, name });
}
