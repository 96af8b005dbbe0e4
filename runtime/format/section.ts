// The `clwasm` custom section: the format version and the manifest's length as little-endian 32-bit words, the
// manifest as UTF-8 JSON, then the initial bytes of the program-scope variables.
import type { Manifest } from './manifest.ts';

export const SECTION_NAME = 'clwasm';
export const FORMAT_VERSION = 1;
export const SECTION_HEADER_BYTES = 8;

export interface Section {
  readonly manifest: Manifest;
  readonly initialData: Uint8Array;
}

export function encodeSection({ manifest, initialData }: Section): Uint8Array {
  const json = new TextEncoder().encode(JSON.stringify(manifest));
  const bytes = new Uint8Array(SECTION_HEADER_BYTES + json.length + initialData.length);
  const header = new DataView(bytes.buffer);
  header.setUint32(0, FORMAT_VERSION, true);
  header.setUint32(4, json.length, true);
  bytes.set(json, SECTION_HEADER_BYTES);
  bytes.set(initialData, SECTION_HEADER_BYTES + json.length);
  return bytes;
}
