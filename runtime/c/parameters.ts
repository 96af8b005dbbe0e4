// The kinds of parameter: how one or more of C's arguments become one of JavaScript's.
import * as cl from '../cl/constants/index.ts';
import { type ErrorName, fail } from '../cl/error.ts';
import type { ContextProperty } from '../cl/objects/context.ts';
import type { Opaque, cl_buffer_region, cl_image_desc, cl_image_format } from '../cl/types.ts';
import { handleOf, objectAt } from './handles.ts';
import { WORD_BYTES, bytesAt, callC, instance, longAt, textAt, withText, wordAt, wordsAt } from './instance.ts';
import { Pointer } from './windows.ts';

export interface Parameter<Value> {
  /** A letter for each of C's arguments: `i` for 32 bits, and `j` for 64. */
  readonly types: string;
  readonly read: (...words: number[]) => Value;
}

const parameter = <Value>(types: string, read: (...words: number[]) => Value): Parameter<Value> => ({ types, read });

/** What the pointer points to. `NULL` stays null, whatever the type says, for the API to take or refuse. */
const pointerTo = <Value>(read: (address: number) => Value): Parameter<Value> =>
  parameter('i', (address) => (address ? read(address) : (null as never)));

export const word = parameter('i', Number);
export const signed = parameter('i', (value) => value | 0);
export const bits = parameter('j', Number);
export const object = parameter('i', objectAt);
export const text = pointerTo(textAt);
export const triple = pointerTo((address) => wordsAt(address, 3));
export const host = pointerTo((address) => new Pointer(address));

export const deviceType = parameter('j', (types) =>
  instance.posesAsGpu && types === cl.CL_DEVICE_TYPE_GPU ? cl.CL_DEVICE_TYPE_CPU : types,
);

/** Bytes that the call reads before it returns. */
export const bytesThenSize = parameter('ii', (address, size) => bytesAt(address, size));
export const sizeThenBytes = parameter('ii', (size, address) => bytesAt(address, size));

/** The words of an array, or null for none. */
export function listAt(count: number, address: number, error: ErrorName = 'CL_INVALID_VALUE'): number[] | null {
  if (count === 0 && address === 0) return null;
  if (count === 0) fail(error, 'a list of 0 elements must be NULL');
  return address ? wordsAt(address, count) : fail(error, `a list of ${count} elements must not be NULL`);
}

const objectList = (error: ErrorName): Parameter<never> =>
  parameter('ii', (count, address) => (listAt(count, address, error)?.map(objectAt) ?? null) as never);

export const objects = objectList('CL_INVALID_VALUE');
export const waitList = objectList('CL_INVALID_EVENT_WAIT_LIST');

/** Names and values in turn, up to a name of 0. */
function pairsAt(address: number, width: number, read: (address: number) => number): number[] {
  const list = [];
  for (let at = address; read(at) !== 0; at += 2 * width) list.push(read(at), read(at + width));
  return list;
}

export const properties = pointerTo((address) => pairsAt(address, 8, longAt));
export const wordProperties = pointerTo((address) => pairsAt(address, WORD_BYTES, wordAt));
export const contextProperties = pointerTo((address): ContextProperty[] =>
  pairsAt(address, WORD_BYTES, wordAt).map((value, index, list) =>
    index % 2 === 1 && list[index - 1] === cl.CL_CONTEXT_PLATFORM ? objectAt(value) : value,
  ),
);

/** A scheme and its numbers, up to a 0. */
export const partition = pointerTo((address) => {
  const list = [];
  for (let at = address; wordAt(at) !== 0; at += WORD_BYTES) list.push(wordAt(at) | 0);
  return list;
});

/** All fields of OpenCL's structs are words here. */
const struct = <Field extends string>(...names: Field[]): Parameter<Record<Field, number>> =>
  pointerTo((address) => {
    const entries = wordsAt(address, names.length).map((value, index) => [names[index], value]);
    return Object.fromEntries(entries);
  });

export const bufferRegion: Parameter<cl_buffer_region> = struct('origin', 'size');
export const imageFormat: Parameter<cl_image_format> = struct('image_channel_order', 'image_channel_data_type');

const imageFields = struct(
  'image_type',
  'image_width',
  'image_height',
  'image_depth',
  'image_array_size',
  'image_row_pitch',
  'image_slice_pitch',
  'num_mip_levels',
  'num_samples',
  'mem_object',
);

export const imageDescriptor = pointerTo((address): cl_image_desc => {
  const fields = imageFields.read(address);
  return { ...fields, mem_object: objectAt(fields.mem_object) };
});

/** A function and its `user_data`. `forward` calls it with all that comes before that. */
function callback<Values extends unknown[]>(
  forward: (call: (...words: number[]) => void, ...values: Values) => void,
): Parameter<(...values: Values) => void> {
  return parameter('ii', (pointer, userData) => {
    if (!pointer) return userData ? fail('CL_INVALID_VALUE', 'user_data needs a pfn_notify') : (null as never);
    return (...values: Values) => forward((...words) => callC(pointer, ...words, userData), ...values);
  });
}

export const objectCallback = callback((call, subject: Opaque<string>) => call(handleOf(subject)));
export const eventCallback = callback((call, event: Opaque<string>, status: number) => call(handleOf(event), status));
export const errorCallback = callback((call, message: string) => withText(message, (address) => call(address, 0, 0)));
