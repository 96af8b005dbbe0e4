// numpy's `.npy`: a Python literal that gives the type, shape and order of an array, and then its bytes.
import { dataSize, SCALAR_BYTES } from '../../../runtime/format/launch.ts';
import type { DataType, ScalarName } from '../../../runtime/format/manifest.ts';
import { bytesOf } from '../../../runtime/memory/heap.ts';
import { readValue } from '../../../runtime/program/values.ts';
import {
  checkRowLength,
  type Data,
  dataOfScalars,
  leavesOf,
  lengthOf,
  product,
  type Refuse,
  refuseFile,
} from '../numbers.ts';
import { flatten } from '../records.ts';
import type { Input, Saved } from './index.ts';

/** The code of a type, such as `<f4`, or the fields of a record. */
type Description = string | readonly (readonly [name: string, type: Description, shape?: readonly number[]])[];

interface Header {
  readonly descr: Description;
  readonly fortran_order: boolean;
  readonly shape: readonly number[];
}

const MAGIC = '\x93NUMPY';
const HEADER_ALIGNMENT = 64;

const CODES: Readonly<Record<ScalarName, string>> = {
  bool: 'b1',
  char: 'i1',
  uchar: 'u1',
  short: 'i2',
  ushort: 'u2',
  int: 'i4',
  uint: 'u4',
  long: 'i8',
  ulong: 'u8',
  half: 'f2',
  float: 'f4',
  double: 'f8',
};
const TYPES = new Map<string, DataType>([
  ...Object.entries(CODES).map(
    ([scalar, code]) => [code, { kind: 'number', scalar: scalar as ScalarName, lanes: 1 }] as const,
  ),
  ['c8', { kind: 'number', scalar: 'float', lanes: 2 }],
  ['c16', { kind: 'number', scalar: 'double', lanes: 2 }],
]);
const PYTHON_TO_JSON: Readonly<Record<string, string>> = { '(': '[', ')': ']', True: 'true', False: 'false' };

function readHeader(file: Buffer, refuse: Refuse): Header & { readonly start: number } {
  if (file.toString('latin1', 0, MAGIC.length) !== MAGIC) refuse('this is no file of numpy.save');
  try {
    const [version, lengthBytes] = [file[6], file[6] === 1 ? 2 : 4];
    const start = 8 + lengthBytes + file.readUIntLE(8, lengthBytes);
    const json = file
      .toString(version < 3 ? 'latin1' : 'utf8', 8 + lengthBytes, start)
      .replace(/'([^']*)'|[()]|True|False|,(?=\s*[)\]}])|(?<=\d)L/g, (token, quoted?: string) =>
        quoted === undefined ? (PYTHON_TO_JSON[token] ?? '') : JSON.stringify(quoted),
      );
    const header: Header = JSON.parse(json);
    if (header.descr.length && header.shape.every((size) => Number.isInteger(size) && size >= 0))
      return { ...header, start };
  } catch {
    // Reported below.
  }
  return refuse('its header is damaged or cut short');
}

/** Notes in `bigEndian` the types of the scalars that are. */
function typeOf(description: Description, bigEndian: Set<DataType>, refuse: Refuse): DataType {
  if (typeof description === 'string') {
    const known = TYPES.get(description.slice(1));
    const type = known ? { ...known } : refuse(`numpy's type '${description}' holds no numbers that a kernel can take`);
    if (description[0] === '>') bigEndian.add(type);
    return type;
  }
  const fields = [];
  let size = 0;
  for (const [name, inner, shape] of description) {
    const padding = name === '' && /^\|V(\d+)$/.exec(String(inner));
    if (padding) {
      size += Number(padding[1]);
      continue;
    }
    const element = typeOf(inner, bigEndian, refuse);
    const type: DataType = shape ? { kind: 'array', element, length: product(shape) } : element;
    fields.push({ name, offset: size, type });
    size += dataSize(type);
  }
  return { kind: 'struct', name: '', size, fields };
}

/** Where each item lies in the file, in the order in which the last index runs fastest. */
function positionsOf({ shape, fortran_order }: Header): (index: number) => number {
  if (!fortran_order) return (index) => index;
  return (index) =>
    shape.reduceRight((position, size) => {
      const next = position * size + (index % size);
      index = Math.floor(index / size);
      return next;
    }, 0);
}

export function read({ path, bytes, element }: Input): Data {
  const refuse = refuseFile(path);
  const header = readHeader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), refuse);
  const bigEndian = new Set<DataType>();
  const item = typeOf(header.descr, bigEndian, refuse);
  const [count, size] = [product(header.shape), dataSize(item)];
  const body = new Uint8Array(bytes.subarray(header.start));
  if (body.length !== count * size) refuse(`its shape takes ${count * size} bytes, and it has ${body.length}`);
  for (const { offset, type, whole } of leavesOf(item)) {
    if (!bigEndian.has(whole)) continue;
    for (let at = offset; at < body.length; at += size) body.subarray(at, at + dataSize(type)).reverse();
  }
  const [view, positionOf] = [new DataView(body.buffer), positionsOf(header)];
  const items = Array.from({ length: count }, (_, index) => readValue(view, size * positionOf(index), item));
  const data = dataOfScalars(element, flatten(items, element, refuse), refuse);

  if (header.shape.length > 1) checkRowLength(path, (header.shape.at(-1) ?? 1) * leavesOf(item).length, element);
  // The last dimensions may be those within an element.
  const outer = [3, 2]
    .map((rank) => header.shape.slice(0, rank))
    .findLast((sizes) => product(sizes) === lengthOf(data));
  return outer?.length ? { ...data, extent: outer.toReversed() } : data;
}

const tuple = (items: readonly unknown[]): string => `(${items.join(', ')}${items.length === 1 ? ',' : ''})`;

/** A type in Python, without its padding, and the dimensions that it adds. */
function describe(type: DataType): { readonly descr: string; readonly shape: readonly number[] } {
  if (type.kind === 'number') {
    const order = SCALAR_BYTES[type.scalar] === 1 ? '|' : '<';
    return { descr: `'${order}${CODES[type.scalar]}'`, shape: type.lanes > 1 ? [type.lanes] : [] };
  }
  if (type.kind === 'array') {
    const { descr, shape } = describe(type.element);
    return { descr, shape: [type.length, ...shape] };
  }
  const fields = (type.kind === 'union' ? type.fields.slice(0, 1) : type.fields).map((field, index) => {
    const { descr, shape } = describe(field.type);
    return tuple([`'${field.name || `f${index}`}'`, descr, ...(shape.length > 0 ? [tuple(shape)] : [])]);
  });
  return { descr: `[${fields.join(', ')}]`, shape: [] };
}

export function write({ data }: Saved): Uint8Array {
  const { descr, shape } = describe(data.element);
  const extent = data.extent ?? [lengthOf(data)];
  const channels = lengthOf(data) / product(extent);
  const outer = Number.isInteger(channels)
    ? [...extent.toReversed(), ...(channels > 1 ? [channels] : [])]
    : [lengthOf(data)];
  const literal = Buffer.from(`{'descr': ${descr}, 'fortran_order': False, 'shape': ${tuple([...outer, ...shape])}, }`);
  // Only version 3 has names in UTF-8, and only version 1 is read by all.
  const [version, lengthBytes] = literal.length < 65_000 && literal.every((byte) => byte < 128) ? [1, 2] : [3, 4];
  const start = 8 + lengthBytes;
  const header = Buffer.alloc(Math.ceil((start + literal.length + 1) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT, ' ');
  header.write(`${MAGIC}${String.fromCharCode(version, 0)}`, 'latin1');
  header.writeUIntLE(header.length - start, 8, lengthBytes);
  header.set(literal, start);
  header.write('\n', header.length - 1);
  return Buffer.concat([header, withoutPadding(data)]);
}

function withoutPadding(data: Data): Uint8Array {
  const [bytes, stride] = [bytesOf(data.view), dataSize(data.element)];
  const kept = leavesOf(data.element).flatMap(({ offset, type }) =>
    Array.from({ length: dataSize(type) }, (_, byte) => offset + byte),
  );
  if (kept.length === stride) return bytes;
  return new Uint8Array(lengthOf(data) * kept.length).map(
    (_, index) => bytes[Math.floor(index / kept.length) * stride + kept[index % kept.length]],
  );
}
