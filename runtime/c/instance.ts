// The C program, and the reading and writing of its memory. Addresses are unsigned, and 0 is `NULL`.
import { fail } from '../cl/error.ts';
import { MAX_ALIGNMENT } from '../format/launch.ts';

export const WORD_BYTES = 4;

export interface Instance {
  /** Its buffer is replaced when it grows, which any call into the program may cause. */
  memory(): WebAssembly.Memory;
  /** Gives 0 if there is no room. */
  memalign(alignment: number, size: number): number;
  free(address: number): void;
  functionAt(pointer: number): (...values: number[]) => void;
  /** Writes to standard output, after all that the program has written. */
  print(address: number, length: number): void;
  /** Writes a line to standard error. */
  warn(line: string): void;
  /** Whether the device passes for a GPU, for programs that take no other. */
  readonly posesAsGpu: boolean;
}

export let instance: Instance;

export function attach(program: Instance): void {
  instance = program;
}

/** What a callback threw, as `exit` and `longjmp` do. It goes on its way once the runtime is in order. */
let escape: { readonly thrown: unknown } | undefined;

/** Runs the program's code from within a call of the API, unless the program is on its way out of that. */
export function intoC<Value>(work: () => Value): Value | undefined {
  try {
    return escape ? undefined : work();
  } catch (thrown) {
    escape = { thrown };
    return undefined;
  }
}

export function resumeEscape(): void {
  if (!escape) return;
  const { thrown } = escape;
  escape = undefined;
  throw thrown;
}

export const callC = (pointer: number, ...words: number[]): void => intoC(() => instance.functionAt(pointer)(...words));

let bytes: Uint8Array = new Uint8Array();
let fields: DataView = new DataView(bytes.buffer);

/** Good until the next call into the program. */
export function memoryBytes(): Uint8Array {
  const { buffer } = instance.memory();
  if (bytes.buffer !== buffer) [bytes, fields] = [new Uint8Array(buffer), new DataView(buffer)];
  return bytes;
}

/** The memory, if it has these bytes. */
function fieldsAround(address: number, length: number): DataView {
  if (address !== 0 && address + length <= memoryBytes().length) return fields;
  fail('CL_INVALID_VALUE', address ? `${length} bytes at ${address} lie outside memory` : 'a pointer must not be NULL');
}

/** Good until the next call into the program. */
export function bytesAt(address: number, length: number): Uint8Array {
  return new Uint8Array(fieldsAround(address, length).buffer, address, length);
}

export function wordAt(address: number): number {
  return fieldsAround(address, WORD_BYTES).getUint32(address, true);
}

export function longAt(address: number): number {
  return Number(fieldsAround(address, 8).getBigUint64(address, true));
}

export function wordsAt(address: number, count: number): number[] {
  const memory = fieldsAround(address, count * WORD_BYTES);
  const words = [];
  for (let index = 0; index < count; index++) words.push(memory.getUint32(address + index * WORD_BYTES, true));
  return words;
}

/** The bytes before the first zero, or all `length` of them. */
export function charactersAt(address: number, length = memoryBytes().length - address): Uint8Array {
  const all = bytesAt(address, length);
  const end = all.indexOf(0);
  return end < 0 ? all : all.subarray(0, end);
}

/** The copy is for browsers, which decode nothing in shared memory. */
export const decode = (characters: Uint8Array): string =>
  new TextDecoder('utf-8', { ignoreBOM: true }).decode(characters.slice());

export const textAt = (address: number): string => decode(charactersAt(address));

export const encodeText = (text: string): Uint8Array => new TextEncoder().encode(`${text}\0`);

/** An out-parameter that is `NULL` is not wanted. */
export function putWord(address: number, value: number): void {
  if (address) fieldsAround(address, WORD_BYTES).setUint32(address, value, true);
}

export function putLong(address: number, value: number): void {
  if (address) fieldsAround(address, 8).setBigUint64(address, BigInt(value), true);
}

/** Aligned for every type of OpenCL. */
export function allocate(size: number): number {
  const address = size < 2 ** 32 && intoC(() => instance.memalign(MAX_ALIGNMENT, size || 1) >>> 0);
  return address || fail('CL_OUT_OF_HOST_MEMORY', `the program's memory has no room for ${size} bytes`);
}

export const free = (address: number): void => intoC(() => instance.free(address));

export function allocateCopy(contents: Uint8Array): number {
  const address = allocate(contents.length);
  memoryBytes().set(contents, address);
  return address;
}

/** Lends the program a copy of the bytes. */
export function withCopy(contents: Uint8Array, use: (address: number) => void): void {
  if (escape) return;
  const address = allocateCopy(contents);
  try {
    use(address);
  } finally {
    free(address);
  }
}

export function withText(text: string, use: (address: number, length: number) => void): void {
  const characters = encodeText(text);
  withCopy(characters, (address) => use(address, characters.length - 1));
}
