// Hashes plain data by its value, for the keys of the cache and of recordings. `v8.serialize` will not do: its bytes
// also depend on how the engine holds a value.

/** An empty SHA-256. Text counts as its UTF-8. */
export interface Hash {
  update(data: string | Uint8Array): unknown;
  digest(encoding: 'hex'): string;
}

/** In hexadecimal. The order of an object's keys does not count, nor do keys whose value is undefined. */
export function digestWith(hash: Hash, value: unknown): string {
  feed(hash, value);
  return hash.digest('hex');
}

function feed(hash: Hash, value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    hash.update(`bytes ${value.byteLength} `);
    hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (typeof value === 'string') {
    hash.update(JSON.stringify(value));
  } else if (typeof value !== 'object' || value === null) {
    hash.update(`${typeof value} ${Object.is(value, -0) ? '-0' : String(value)} `);
  } else {
    const isList = Symbol.iterator in value;
    hash.update(isList ? '[' : '{');
    for (const item of isList ? (value as Iterable<unknown>) : fieldsOf(value)) feed(hash, item);
    hash.update(']');
  }
}

function fieldsOf(record: object): [string, unknown][] {
  return Object.entries(record)
    .filter(([, value]) => value !== undefined)
    .sort(([one], [other]) => (one < other ? -1 : 1));
}
