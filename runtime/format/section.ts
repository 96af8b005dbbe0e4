// The `clwasm` custom section: three little-endian 32-bit words (the format version, a checksum of all that follows it,
// and the manifest's length), the manifest as UTF-8 JSON, then the initial bytes of the program-scope variables.
import type { Manifest } from './manifest.ts';

export const SECTION_NAME = 'clwasm';
export const FORMAT_VERSION = 3;
export const SECTION_HEADER_BYTES = 12;

export interface Section {
  readonly manifest: Manifest;
  readonly initialData: Uint8Array;
}

/** 32-bit FNV-1a over what follows the second word. It lets a reader trust the manifest without checking each entry. */
export function checksum(section: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let at = 8; at < section.length; at++) hash = Math.imul(hash ^ section[at], 0x01000193);
  return hash;
}

export function encodeSection({ manifest, initialData }: Section): Uint8Array {
  const json = new TextEncoder().encode(JSON.stringify(manifest));
  const bytes = new Uint8Array(SECTION_HEADER_BYTES + json.length + initialData.length);
  const header = new DataView(bytes.buffer);
  header.setUint32(0, FORMAT_VERSION, true);
  header.setUint32(8, json.length, true);
  bytes.set(json, SECTION_HEADER_BYTES);
  bytes.set(initialData, SECTION_HEADER_BYTES + json.length);
  header.setInt32(4, checksum(bytes), true);
  return bytes;
}
