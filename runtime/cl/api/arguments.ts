// Checks of the plain arguments that many functions share, and the reading of query tables.
import { CLError, type ErrorName, describe, fail } from '../error.ts';
import { bytesOf } from '../../memory/heap.ts';
import type { Triple } from '../../schedule/range.ts';
import type { Sizes } from '../types.ts';

export const isNull = (value: unknown): value is null | undefined => value === null || value === undefined;

export function hex(value: unknown): string {
  return Number.isInteger(value) && Number(value) >= 0 ? `0x${Number(value).toString(16)}` : describe(value);
}

/** A `size_t`. */
export function checkSize(value: unknown, name: string, error: ErrorName = 'CL_INVALID_VALUE'): number {
  if (Number.isSafeInteger(value) && Number(value) >= 0) return Number(value);
  fail(error, `${name} must be a whole number from 0 up, not ${describe(value)}`);
}

/** A bit field. Null stands for 0. */
export function checkBits(
  value: unknown,
  allowed: number,
  name: string,
  error: ErrorName = 'CL_INVALID_VALUE',
): number {
  const bits = checkSize(value ?? 0, name, error);
  if (bits > allowed || (bits & ~allowed) !== 0) fail(error, `${name} (${hex(bits)}) has a bit that is not valid here`);
  return bits;
}

export function checkCallback<Callback>(callback: Callback, name: string): NonNullable<Callback> {
  if (typeof callback === 'function') return callback;
  fail('CL_INVALID_VALUE', `${name} must be a function, not ${describe(callback)}`);
}

export function checkOptionalCallback<Callback>(callback: Callback, name: string): NonNullable<Callback> | undefined {
  return isNull(callback) ? undefined : checkCallback(callback, name);
}

/** An array with at least one element. */
export function checkList<Element>(list: readonly Element[] | null | undefined, name: string): readonly Element[] {
  if (Array.isArray(list) && list.length > 0) return list;
  fail('CL_INVALID_VALUE', `${name} must be an array of at least one element, not ${describe(list)}`);
}

/** Host memory of at least `size` bytes. */
export function checkHost(
  view: unknown,
  size: number,
  name: string,
  error: ErrorName = 'CL_INVALID_VALUE',
): Uint8Array {
  if (!ArrayBuffer.isView(view)) fail(error, `${name} must be a typed array or a DataView, not ${describe(view)}`);
  if (view.byteLength < size) fail(error, `${name} has ${view.byteLength} bytes, and ${size} are needed`);
  return bytesOf(view);
}

/** An origin, whose missing numbers are 0, or a region, whose missing numbers are 1. */
export function checkTriple(values: Sizes, least: 0 | 1, name: string): Triple {
  if (typeof values !== 'object' || !(values?.length >= 1 && values.length <= 3)) {
    fail('CL_INVALID_VALUE', `${name} must be an array of three numbers, not ${describe(values)}`);
  }
  const at = (axis: number): number => {
    const value = checkSize(axis < values.length ? values[axis] : least, `${name}[${axis}]`);
    return value < least ? fail('CL_INVALID_VALUE', `${name}[${axis}] must not be 0`) : value;
  };
  return [at(0), at(1), at(2)];
}

/** The values of a property list by name, and the list as queries give it back: closed by 0, or empty for `NULL`. */
export function readProperties<Value>(
  list: readonly (number | Value)[] | null | undefined,
  names: readonly number[],
  error: ErrorName,
): { values: Map<unknown, number | Value>; list: (number | Value)[] } {
  const values = new Map<unknown, number | Value>();
  if (isNull(list)) return { values, list: [] };
  if (!Array.isArray(list)) fail(error, `properties must be an array or null, not ${describe(list)}`);
  for (let at = 0; at < list.length && list[at] !== 0; at += 2) {
    const name = list[at];
    if (!names.includes(name)) fail(error, `properties[${at}] (${hex(name)}) is not the name of a property here`);
    if (values.has(name)) fail(error, `properties names ${hex(name)} twice`);
    if (at + 1 === list.length) fail(error, `properties has no value for ${hex(name)}`);
    values.set(name, list[at + 1]);
  }
  return { values, list: [...list.slice(0, 2 * values.size), 0] };
}

/** For a function to which the specification gives another code than the one that its work throws. */
export function recode<Result>(from: ErrorName, to: ErrorName, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CLError && error.message.startsWith(`${from}: `))) throw error;
    fail(to, error.message.slice(`${from}: `.length));
  }
}

/** For each constant that names a query, how its answer follows from the object. */
export type Queries<Subject> = Readonly<Record<number, (subject: Subject) => unknown>>;

export type Answer<Table, Name extends keyof Table> = Table[Name] extends (subject: never) => infer Result
  ? Result
  : never;

export function query<Subject, Table extends Queries<Subject>, Name extends keyof Table>(
  table: Table,
  subject: Subject,
  name: Name,
): Answer<Table, Name> {
  if (typeof name !== 'number' || !table[name]) {
    fail('CL_INVALID_VALUE', `param_name (${hex(name)}) is not a query that this function answers`);
  }
  // The compiler cannot follow a generic key through the call.
  return table[name](subject) as Answer<Table, Name>;
}
