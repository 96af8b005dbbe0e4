// Converts between JavaScript values and the bytes of OpenCL C types: numbers, vectors and arrays as arrays, structs
// and unions as objects.
import { describe } from '../error.ts';
import { SCALAR_BYTES, dataSize } from '../format/launch.ts';
import type { DataType, ScalarName } from '../format/manifest.ts';

export type Value = number | bigint | boolean | ArrayLike<Value> | { readonly [field: string]: Value };

/** Part of a value does not suit its type. `path` leads from the whole to that part, such as `.position[2]`. */
interface Mismatch {
  readonly path: string;
  readonly expected: string;
  readonly found: string;
}

/** Whether a number that an integer type cannot hold is truncated and wrapped, as C does, or is a mismatch. */
type Conversion = 'convert' | 'exact';

/** The element of the typed array, and of the `DataView` methods, that holds each scalar. A `half` is its bits. */
export const ELEMENTS = {
  bool: 'Uint8',
  char: 'Int8',
  uchar: 'Uint8',
  short: 'Int16',
  ushort: 'Uint16',
  int: 'Int32',
  uint: 'Uint32',
  long: 'BigInt64',
  ulong: 'BigUint64',
  half: 'Uint16',
  float: 'Float32',
  double: 'Float64',
} as const satisfies Record<ScalarName, string>;

function typeName(type: DataType): string {
  if (type.kind === 'number') return type.lanes > 1 ? `${type.scalar}${type.lanes}` : type.scalar;
  return type.kind === 'array' ? `${typeName(type.element)}[${type.length}]` : type.name || type.kind;
}

export function roundToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  let scaled = Math.abs(value) * 2 ** 24;
  let exponent = 0;
  for (; scaled >= 2048 && exponent < 31; exponent++) scaled /= 2;
  // The leading bit of the significand, and a carry out of it, add to the exponent.
  return sign | Math.min(exponent * 1024 + roundToEven(scaled), 0x7c00);
}

export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  const magnitude = exponent < 31 ? finite : fraction ? NaN : Infinity;
  return bits & 0x8000 ? -magnitude : magnitude;
}

function writeScalar(view: DataView, at: number, scalar: ScalarName, value: unknown, conversion: Conversion): boolean {
  if (typeof value !== 'number' && typeof value !== 'bigint' && typeof value !== 'boolean') return false;
  // The members of a union overlap. One that reads as this already keeps the bits that a number or a bool would lose.
  if ((Number.isNaN(value) || scalar === 'bool') && Object.is(value, readScalar(view, at, scalar))) return true;
  if (scalar === 'float') view.setFloat32(at, Number(value), true);
  else if (scalar === 'double') view.setFloat64(at, Number(value), true);
  else if (scalar === 'half') view.setUint16(at, toHalf(Number(value)), true);
  else if (scalar === 'bool') view.setUint8(at, value ? 1 : 0);
  else
    return writeInteger(view, at, SCALAR_BYTES[scalar], typeof value === 'bigint' ? value : Number(value), conversion);
  return true;
}

function writeInteger(
  view: DataView,
  at: number,
  size: number,
  value: number | bigint,
  conversion: Conversion,
): boolean {
  if (typeof value === 'number' && !(conversion === 'exact' ? Number.isInteger(value) : Number.isFinite(value))) {
    return false;
  }
  // Either sign is taken, since JavaScript's bitwise operators give signed results for unsigned bit patterns.
  const limit = 2 ** (8 * size);
  if (conversion === 'exact' && (value < -limit / 2 || value >= limit)) return false;
  if (size === 8) {
    view.setBigUint64(at, typeof value === 'bigint' ? value : BigInt(Math.trunc(value)), true);
    return true;
  }
  const bits = typeof value === 'bigint' ? Number(BigInt.asUintN(32, value)) : value;
  for (let byte = 0; byte < size; byte++) view.setUint8(at + byte, bits >>> (8 * byte));
  return true;
}

function elementsOf(type: DataType): { element: DataType; length: number } | undefined {
  if (type.kind === 'array') return type;
  if (type.kind !== 'number' || type.lanes === 1) return undefined;
  return { element: { ...type, lanes: 1 }, length: type.lanes };
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);
const within = (step: string, mismatch: Mismatch): Mismatch => ({ ...mismatch, path: step + mismatch.path });

/** Whether the object has this member of a union, or any of its members if it is anonymous. */
function isGiven({ name, type }: { name: string; type: DataType }, value: object): boolean {
  return name ? name in value : 'fields' in type && type.fields.some((field) => isGiven(field, value));
}

/** Writes the value, or says where it does not suit the type. One number fills a whole vector. */
export function writeValue(
  view: DataView,
  at: number,
  type: DataType,
  value: unknown,
  conversion: Conversion,
): Mismatch | undefined {
  const list = elementsOf(type);
  if (list && (isList(value) ? value.length === list.length : type.kind === 'number' && typeof value === 'number')) {
    const stride = dataSize(list.element);
    for (let index = 0; index < list.length; index++) {
      const element = isList(value) ? value[index] : value;
      const mismatch = writeValue(view, at + index * stride, list.element, element, conversion);
      if (mismatch) return within(`[${index}]`, mismatch);
    }
    return undefined;
  }
  if (type.kind === 'number' && !list && writeScalar(view, at, type.scalar, value, conversion)) return undefined;
  if ('fields' in type && typeof value === 'object' && value !== null && !isList(value)) {
    const given = type.kind === 'union' ? type.fields.filter((field) => isGiven(field, value)) : type.fields;
    for (const { name, offset, type: fieldType } of given) {
      // The members of an anonymous struct or union belong to the object around it.
      const field = name ? Reflect.get(value, name) : value;
      const mismatch = writeValue(view, at + offset, fieldType, field, conversion);
      if (mismatch) return within(name && `.${name}`, mismatch);
    }
    if (given.length > 0 || type.fields.length === 0) return undefined;
  }
  return { path: '', expected: typeName(type), found: describe(value) };
}

export function readScalar(view: DataView, at: number, scalar: ScalarName): number | bigint {
  const value = view[`get${ELEMENTS[scalar]}`](at, true);
  return scalar === 'half' ? fromHalf(Number(value)) : value;
}

export function readValue(view: DataView, at: number, type: DataType): Value {
  if ('fields' in type) {
    const entries = type.fields.flatMap(({ name, offset, type: fieldType }): [string, Value][] => {
      const field = readValue(view, at + offset, fieldType);
      return name ? [[name, field]] : Object.entries(field);
    });
    return Object.fromEntries(entries);
  }
  if (type.kind === 'number' && type.lanes === 1) return readScalar(view, at, type.scalar);
  const { element, length } = elementsOf(type) ?? { element: type, length: 0 };
  return Array.from({ length }, (_, index) => readValue(view, at + index * dataSize(element), element));
}

/** A sentence for a mismatch in the thing called `name`. */
export function explain(name: string, { path, expected, found }: Mismatch): string {
  return `${name}${path} is ${expected}, and cannot take ${found}`;
}
