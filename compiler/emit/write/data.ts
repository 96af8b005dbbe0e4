// Gives the program's variables their places.
import type { DataManifest } from '../../../runtime/format/manifest.ts';
import { Extent } from '../../ir/extent.ts';
import type { IrVariable } from '../../ir/nodes.ts';

export interface Data {
  readonly manifest: DataManifest;
  readonly initialBytes: Uint8Array;
  readonly offsets: ReadonlyMap<string, number>;
}

/** Variables with initial bytes come first, so that the zeros of the others need not be stored. */
export function layOutData(variables: readonly IrVariable[]): Data {
  const initialised = variables.filter(({ bytes }) => bytes.length > 0);
  const extent = new Extent();
  const offsets = new Map<string, number>();
  const offsetOf = (name: string): number => offsets.get(name) ?? 0;
  for (const variable of [...initialised, ...variables.filter(({ bytes }) => bytes.length === 0)]) {
    offsets.set(variable.name, extent.place(variable.size, variable.alignment));
  }

  const last = initialised.at(-1);
  const initialBytes = new Uint8Array(last ? offsetOf(last.name) + last.bytes.length : 0);
  const words = new DataView(initialBytes.buffer);
  const relocations: number[] = [];
  for (const variable of initialised) {
    initialBytes.set(variable.bytes, offsetOf(variable.name));
    for (const { offset, symbol } of variable.relocations) {
      const place = offsetOf(variable.name) + offset;
      words.setUint32(place, words.getUint32(place, true) + offsetOf(symbol), true);
      relocations.push(place);
    }
  }
  const { size, alignment } = extent;
  const globals = variables.filter(({ space }) => space === 'global');
  const globalSize = globals.length < variables.length ? globals.reduce((sum, each) => sum + each.size, 0) : undefined;
  return { manifest: { size, globalSize, alignment, relocations }, initialBytes, offsets };
}
