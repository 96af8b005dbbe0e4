// Kernel data as numbers and as text. A buffer is a row of elements, and an element holds one or more scalars.
import { dataSize, SCALAR_BYTES } from '../../runtime/format/launch.ts';
import type { DataType, ScalarName } from '../../runtime/format/manifest.ts';
import { readScalar, writeValue } from '../../runtime/program/values.ts';
import { InputError, UsageError, warn } from '../failure.ts';
import { displayName } from '../files.ts';

export type Scalar = number | bigint;

export interface Data {
  readonly element: DataType;
  readonly view: DataView;
  /** The elements along each dimension, where they are known. */
  readonly extent?: readonly number[];
}

/** One of the numbers that an element is made of. */
interface Leaf {
  readonly offset: number;
  readonly type: Extract<DataType, { kind: 'number' }>;
  /** The scalar or vector of which it is a component. */
  readonly whole: DataType;
  /** The ways to write its place in the element, such as `position.x` and `position.s0`. */
  readonly names: readonly string[];
}

/** Ends the command with a problem of some data, which may lie in the scalar with this index. */
export type Refuse = (problem: string, index?: number) => never;

export const refuseWord =
  (subject: string): Refuse =>
  (problem) => {
    throw new UsageError(`${subject}: ${problem}`);
  };

export const refuseFile =
  (path: string): Refuse =>
  (problem, index) => {
    throw new InputError(`${displayName(path)}: ${index === undefined ? '' : `number ${index + 1}: `}${problem}`);
  };

const MOST_BYTES = 2 ** 31;

export const product = (sizes: readonly number[]): number => sizes.reduce((total, size) => total * size, 1);
export const isFloating = (scalar: ScalarName): boolean => /^(half|float|double)$/.test(scalar);
export const lengthOf = ({ element, view }: Data): number => Math.floor(view.byteLength / dataSize(element));

/** Reads `640x480` or `640,480`. */
export function parseSizes(subject: string, text: string, least = 1): number[] {
  const sizes = text.split(/[x,]/).map((size) => (/^\d+$/.test(size) ? Number(size) : -1));
  if (sizes.length <= 3 && sizes.every((size) => size >= least)) return sizes;
  throw new UsageError(`${subject} takes one to three whole numbers, such as 1024 or 640x480, not '${text}'`);
}

export function scalarOf(text: string): Scalar | undefined {
  if (/^-?\d{1,15}(\.\d+)?(e[+-]?\d+)?$/.test(text)) return Number(text);
  const [, sign, magnitude] = /^([+-]?)(.*)$/s.exec(text.trim().toLowerCase()) ?? [];
  const negate = (value: Scalar): Scalar => (sign === '-' ? -value : value);
  if (/^(\d+|0x[\da-f]+)$/.test(magnitude)) {
    return negate(Number.isSafeInteger(Number(magnitude)) ? Number(magnitude) : BigInt(magnitude));
  }
  if (/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?f?$/.test(magnitude)) return negate(parseFloat(magnitude));
  if (/^inf(inity)?$/.test(magnitude)) return negate(Infinity);
  if (magnitude === 'nan') return NaN;
  return !sign && /^(true|false)$/.test(magnitude) ? Number(magnitude === 'true') : undefined;
}

/** Each way to name all the components of a vector. */
export function componentNames(lanes: number): string[][] {
  const numbers = Array.from({ length: lanes }, (_, lane) => lane);
  const letters = lanes > 4 ? [] : ['xyzw', 'rgba'].map((names) => numbers.map((lane) => names[lane]));
  return lanes === 1 ? [] : [...letters, numbers.map((lane) => `s${lane.toString(16)}`), numbers.map(String)];
}

/** The scalars of a type in order, without padding. A union counts as its first member. */
export function leavesOf(type: DataType, offset = 0, name = ''): Leaf[] {
  const within = (member: string): string => (name && member ? `${name}.${member}` : name + member);
  if (type.kind === 'number') {
    const [lane, components] = [{ ...type, lanes: 1 }, componentNames(type.lanes)];
    return Array.from({ length: type.lanes }, (_, index) => ({
      offset: offset + index * SCALAR_BYTES[type.scalar],
      type: lane,
      whole: type,
      names: type.lanes === 1 ? [name] : components.map((names) => within(names[index])),
    }));
  }
  if (type.kind === 'array') {
    const stride = dataSize(type.element);
    return Array.from({ length: type.length }, (_, index) =>
      leavesOf(type.element, offset + index * stride, `${name}[${index}]`),
    ).flat();
  }
  const fields = type.kind === 'union' ? type.fields.slice(0, 1) : type.fields;
  return fields.flatMap((field) => leavesOf(field.type, offset + field.offset, within(field.name)));
}

/** Rows of three numbers are seldom meant for a `float4`. */
export function checkRowLength(path: string, length: number, element: DataType): void {
  const each = leavesOf(element).length;
  if (length % each === 0 || each % length === 0) return;
  warn(`${path}: a row has ${length} numbers and an element takes ${each}, so elements run on from row to row`);
}

/** Without `scalarAt`, the data is zero. A value that does not fit is refused, unless the conversion is `convert`. */
export function createData(
  refuse: Refuse,
  element: DataType,
  extent: readonly number[],
  scalarAt?: (index: number, scalar: ScalarName) => Scalar,
  conversion: 'exact' | 'convert' = 'exact',
): Data {
  const stride = dataSize(element);
  const bytes = product(extent) * stride;
  if (bytes > MOST_BYTES) refuse(`${bytes} bytes are more than a buffer can hold`);
  const view = new DataView(new ArrayBuffer(bytes));
  const leaves = leavesOf(element);
  for (let start = 0, index = 0; scalarAt && start < bytes; start += stride) {
    for (const { offset, type } of leaves) {
      const value = scalarAt(index++, type.scalar);
      if (writeValue(view, start + offset, type, value, conversion)) {
        refuse(`${value} is not a value of the type ${type.scalar}`, index - 1);
      }
    }
  }
  return { element, view, extent };
}

export function dataOfScalars(element: DataType, scalars: readonly Scalar[], refuse: Refuse): Data {
  const each = leavesOf(element).length;
  if (scalars.length === 0) refuse('there are no numbers');
  if (scalars.length % each !== 0) refuse(`${scalars.length} numbers do not make whole elements of ${each}`);
  return createData(refuse, element, [scalars.length / each], (index) => scalars[index]);
}

/** The shortest text that reads back as the same value of its type. */
function formatScalar(value: Scalar, scalar: ScalarName): string {
  if (Object.is(value, -0)) return '-0';
  if (scalar !== 'float' && scalar !== 'half') return String(value);
  for (let digits = 1; digits <= 9; digits++) {
    const shorter = Number(Number(value).toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
  return String(value);
}

/** One element. It is JSON, except that infinities and NaN are bare words unless `strict` makes them strings. */
export function formatElement({ element, view }: Data, index: number, strict = false): string {
  function format(type: DataType, at: number): string {
    if ('fields' in type) {
      const fields = type.fields.map(
        ({ name, offset, type }) => `${JSON.stringify(name)}: ${format(type, at + offset)}`,
      );
      return `{${fields.join(', ')}}`;
    }
    if (type.kind === 'number' && type.lanes === 1) {
      const text = formatScalar(readScalar(view, at, type.scalar), type.scalar);
      return strict && !/\d/.test(text) ? `"${text}"` : text;
    }
    const [part, length] = type.kind === 'array' ? [type.element, type.length] : [{ ...type, lanes: 1 }, type.lanes];
    return `[${Array.from({ length }, (_, each) => format(part, at + each * dataSize(part))).join(', ')}]`;
  }
  return format(element, index * dataSize(element));
}

export function formatElements(data: Data, strict = false): string[] {
  return Array.from({ length: lengthOf(data) }, (_, index) => formatElement(data, index, strict));
}

export const toJson = (data: Data): string => `[${formatElements(data, true).join(', ')}]`;

/** The scalars of each element. */
export function formatLeaves(data: Data): string[][] {
  const [leaves, stride] = [leavesOf(data.element), dataSize(data.element)];
  return Array.from({ length: lengthOf(data) }, (_, index) =>
    leaves.map(({ offset, type: { scalar } }) =>
      formatScalar(readScalar(data.view, index * stride + offset, scalar), scalar),
    ),
  );
}
