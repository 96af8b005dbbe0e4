// Reads a compiled program. Whatever is wrong with it is `CL_INVALID_BINARY`, with the reason.
import { fail, messageOf } from '../error.ts';
import { SCALAR_BYTES, dataSize } from './launch.ts';
import type { DataType, Manifest } from './manifest.ts';
import { FORMAT_VERSION, SECTION_HEADER_BYTES, SECTION_NAME, type Section } from './section.ts';

export interface Binary extends Section {
  readonly module: WebAssembly.Module;
}

const WASM_MAGIC = 0x0061736d;
const WASM_HEADER_BYTES = 8;
const SPIRV_MAGIC = [0x07230203, 0x03022307];
const MAX_VALUE_BYTES = 1 << 24;

function refuse(reason: string): never {
  fail('CL_INVALID_BINARY', `the binary ${reason}`);
}

const wordsOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const magicOf = (bytes: Uint8Array): number => (bytes.length < 4 ? 0 : wordsOf(bytes).getUint32(0));

export const isWasm = (bytes: Uint8Array): boolean => magicOf(bytes) === WASM_MAGIC;
export const isSpirv = (bytes: Uint8Array): boolean => SPIRV_MAGIC.includes(magicOf(bytes));

/** Compiles the bytes of a `.wasm` file, or takes a compiled module, and reads what it says of its kernels. */
export function openBinary(source: Uint8Array | WebAssembly.Module): Binary {
  if (source instanceof WebAssembly.Module) return inspectModule(source);
  checkFraming(source);
  let module: WebAssembly.Module;
  try {
    module = new WebAssembly.Module(source as Uint8Array<ArrayBuffer>);
  } catch (error) {
    refuseCode(error);
  }
  return inspectModule(module);
}

export function refuseCode(error: unknown): never {
  refuse(`is damaged, or this host will not compile it: ${messageOf(error)}`);
}

/** Tells a foreign or truncated file apart from a damaged one, which the engine's own messages do not. */
export function checkFraming(bytes: Uint8Array): void {
  if (isSpirv(bytes)) refuse('is SPIR-V: compile it first, with `clwasm compile k.spv -o k.wasm`');
  if (!isWasm(bytes)) refuse('is not WebAssembly: make one with `clwasm compile k.cl -o k.wasm`');
  let end = WASM_HEADER_BYTES;
  while (end < bytes.length) {
    // A section is an id, its size in LEB128, and that many bytes.
    let size = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80 && scale < 2 ** 35; scale *= 0x80) {
      byte = bytes[++end] ?? 0;
      size += (byte & 0x7f) * scale;
    }
    end += 1 + size;
  }
  if (end > bytes.length) refuse(`is truncated: it has ${bytes.length} bytes and needs at least ${end}`);
}

function inspectModule(module: WebAssembly.Module): Binary {
  const [bytes] = WebAssembly.Module.customSections(module, SECTION_NAME);
  if (!bytes) refuse(`has no "${SECTION_NAME}" section: clwasm did not compile it, or it was stripped or truncated`);
  const section = decodeSection(new Uint8Array(bytes));
  const exports = WebAssembly.Module.exports(module);
  const functions = new Set(exports.filter(({ kind }) => kind === 'function').map(({ name }) => name));
  for (const { name } of section.manifest.kernels) {
    if (!functions.has(name)) refuse(`is damaged: it has no code for the kernel ${name}`);
  }
  return { ...section, module };
}

export function decodeSection(bytes: Uint8Array): Section {
  if (bytes.length < SECTION_HEADER_BYTES) refuse('is truncated within its header');
  const version = wordsOf(bytes).getUint32(0, true);
  if (version !== FORMAT_VERSION) {
    const advice = version > FORMAT_VERSION ? 'a newer format: update clwasm' : 'an unknown format: compile it again';
    refuse(`has ${advice} (it is of version ${version}, and this runtime reads ${FORMAT_VERSION})`);
  }
  const end = SECTION_HEADER_BYTES + wordsOf(bytes).getUint32(4, true);
  if (end > bytes.length) refuse('is truncated within its manifest');
  let manifest: unknown;
  try {
    manifest = JSON.parse(new TextDecoder().decode(bytes.subarray(SECTION_HEADER_BYTES, end)));
  } catch {
    refuse('is damaged: its manifest is not JSON');
  }
  if (!isManifest(manifest)) refuse('is damaged: its manifest has a missing or impossible entry');
  const { size, relocations } = manifest.data;
  if (bytes.length - end > size || relocations.some((offset) => offset + 4 > size)) {
    refuse('is damaged: its program-scope data is larger than its manifest says');
  }
  return { manifest, initialData: bytes.subarray(end) };
}

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const flag: Check = (value) => typeof value === 'boolean';
const count: Check = (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 32;
const positive: Check = (value) => count(value) && value !== 0;

function oneOf(...choices: unknown[]): Check {
  return (value) => choices.includes(value);
}

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

function listOf(check: Check, length?: number): Check {
  return (value) => Array.isArray(value) && value.length === (length ?? value.length) && value.every(check);
}

function record(fields: Record<string, Check>): Check {
  return (value) => Object.entries(fields).every(([name, check]) => check(Object(value)[name]));
}

function union(kinds: Record<string, Check>): Check {
  return (value) => Object.hasOwn(kinds, Object(value).kind) && kinds[Object(value).kind](value);
}

const nestedType: Check = (value) => dataType(value);
const aggregate = record({
  name: text,
  size: count,
  fields: listOf(record({ name: text, offset: count, type: nestedType })),
});
const dataType = union({
  number: record({ scalar: oneOf(...Object.keys(SCALAR_BYTES)), lanes: oneOf(1, 2, 3, 4, 8, 16) }),
  array: record({ element: nestedType, length: count }),
  struct: aggregate,
  union: aggregate,
});
const pointer = record({ pointee: optional(dataType) });
const parameterKind = union({
  global: pointer,
  constant: pointer,
  local: pointer,
  value: record({ type: (type) => dataType(type) && dataSize(type as DataType) <= MAX_VALUE_BYTES }),
  image: record({
    shape: oneOf('1d', '1d_array', '1d_buffer', '2d', '2d_array', '2d_depth', '2d_array_depth', '3d'),
    access: oneOf('read_only', 'write_only', 'read_write'),
  }),
  sampler: record({}),
});
const declaration = record({ name: text, typeName: text, qualifiers: listOf(text) });
const kernel = record({
  name: text,
  parameters: listOf((parameter) => declaration(parameter) && parameterKind(parameter)),
  requiredGroupSize: optional(listOf(positive, 3)),
  attributes: text,
  uniformGroups: flag,
  observesGroups: flag,
  laneDimension: oneOf(0, 1),
  width: positive,
  cost: (cost) => typeof cost === 'number' && cost >= 0,
  localBytes: count,
  frameBytes: count,
  itemBytes: count,
  prints: flag,
});
const data = record({
  size: count,
  alignment: (alignment) => positive(alignment) && Number.isInteger(Math.log2(Number(alignment))),
  relocations: listOf(count),
});

function isManifest(value: unknown): value is Manifest {
  return record({ buildOptions: text, kernels: listOf(kernel), data })(value);
}
