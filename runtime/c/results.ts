// The kinds of result: how what JavaScript returns or throws reaches C's last arguments and its return value.
import { fail } from '../cl/error.ts';
import type { Opaque, cl_event } from '../cl/types.ts';
import { handleOf } from './handles.ts';
import { bytesAt, putLong, putWord } from './instance.ts';
import { encode } from './queries.ts';

export interface Result<Value> {
  /** The letter of the return type, with `v` for none, and those of the out-parameters. */
  readonly returns: 'i' | 'v';
  readonly types: string;
  /** Writes the out-parameters. Gives the pointer, if the function returns one. */
  deliver(value: Value, ...outputs: number[]): number | undefined;
  /** Gives the return value. */
  report(code: number, outputs: readonly number[], pointer: number): number;
}

function status<Value>(types: string, write: (value: Value, ...outputs: number[]) => void): Result<Value> {
  return { returns: 'i', types, deliver: (...values) => void write(...values), report: (code) => code };
}

/** A pointer, with the status in a last argument. */
function withErrcode<Value>(types: string, deliver: (value: Value, ...outputs: number[]) => number): Result<Value> {
  const report: Result<Value>['report'] = (code, outputs, pointer) => {
    putWord(outputs[types.length], code);
    return pointer;
  };
  return { returns: 'i', types: `${types}i`, deliver, report };
}

export const done = status<unknown>('', () => undefined);
export const nothing: Result<unknown> = { ...done, returns: 'v' };
export const pointer: Result<number> = { ...done, deliver: Number, report: (_code, _outputs, address) => address };
export const created = withErrcode('', handleOf);
export const long = status<number>('i', (value, address) => putLong(address, value));

function giveEvent(event: cl_event, address = 0): void {
  if (address) putWord(address, handleOf(event));
  else event[Symbol.dispose]();
}

export const enqueued = status('i', giveEvent);
export const enqueuedUnseen = status('', giveEvent);

export const mapped = withErrcode('i', ({ event, address }: { event: cl_event; address: number }, output) => {
  giveEvent(event, output);
  return address;
});

export function putBytes(bytes: Uint8Array, size: number, address: number): void {
  if (address && size < bytes.length) {
    fail('CL_INVALID_VALUE', `param_value_size is ${size}, and the answer has ${bytes.length} bytes`);
  }
  if (address) bytesAt(address, bytes.length).set(bytes);
}

/** Bytes, or how to write an answer of that size which does not simply replace what is there. */
export type Answer = Uint8Array | { readonly length: number; write(size: number, address: number): void };

export const answered = status<Answer>('iii', (answer, size, address, sizeOutput) => {
  if (answer instanceof Uint8Array) putBytes(answer, size, address);
  else if (address) answer.write(size, address);
  putWord(sizeOutput, answer.length);
});

function putList(list: readonly unknown[], room: number, address: number, countOutput: number): void {
  if (address && room === 0) fail('CL_INVALID_VALUE', 'num_entries must not be 0 with a list to fill');
  putBytes(encode(list.slice(0, room)), Infinity, address);
  putWord(countOutput, list.length);
}

/** As many as there is room for, and how many there are. */
export const listed = status('iii', putList);

/** The same, for the functions that insist on a use. A program may trust the count without the status. */
export const found: Result<readonly unknown[]> = {
  ...status('iii', (list, room, address, countOutput) => {
    if (!address && !countOutput) fail('CL_INVALID_VALUE', 'the list and its count must not both be NULL');
    putList(list, room, address, countOutput);
  }),
  report(code, [, , countOutput]) {
    if (code !== 0) putWord(countOutput, 0);
    return code;
  },
};

/** New objects, of which C gets all or, to count them, none. */
export const allCreated = status<readonly Opaque<string>[]>('iii', (list, room, address, countOutput) => {
  const isTaken = address !== 0 && room >= list.length;
  if (isTaken) putBytes(encode(list), Infinity, address);
  else for (const object of list) object[Symbol.dispose]();
  if (address && !isTaken) fail('CL_INVALID_VALUE', `there is room for ${room} objects, and there are ${list.length}`);
  putWord(countOutput, list.length);
});
