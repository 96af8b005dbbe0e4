// The functions on programs whose arguments depend on each other.
import { CLError, fail } from '../cl/error.ts';
import * as cl from '../cl/index.ts';
import { handleOf, objectAt } from './handles.ts';
import { WORD_BYTES, bytesAt, charactersAt, decode, putWord, textAt, wordAt, wordsAt } from './instance.ts';
import { listAt } from './parameters.ts';
import { encoded, joinBytes } from './queries.ts';
import { type Answer, putBytes } from './results.ts';

type Devices = readonly cl.cl_device_id[];
type Notify = ((program: cl.cl_program) => void) | null;

/** A length of 0 means that a zero ends the string. A length often counts that zero, which is then left out too. */
export function createWithSource(
  context: cl.cl_context,
  count: number,
  strings: number,
  lengths: number,
): cl.cl_program {
  const parts = listAt(count, strings)?.map((address, index) =>
    charactersAt(address, (lengths && wordAt(lengths + index * WORD_BYTES)) || undefined),
  );
  return cl.clCreateProgramWithSource(context, parts ? [decode(joinBytes(parts))] : []);
}

export function createWithBinary(
  ...values: [cl.cl_context, Devices, lengths: number, binaries: number, statuses: number]
): cl.cl_program {
  const [context, devices, lengths, binaries, statuses] = values;
  const count = devices?.length ?? 0;
  const report = (code: number): void => {
    for (let index = 0; statuses && index < count; index++) putWord(statuses + index * WORD_BYTES, code);
  };
  try {
    const sizes = wordsAt(lengths, count);
    const views = wordsAt(binaries, count).map((address, index) => bytesAt(address, sizes[index]));
    const program = cl.clCreateProgramWithBinary(context, devices, views);
    report(cl.CL_SUCCESS);
    return program;
  } catch (error) {
    if (error instanceof CLError) report(error.code === cl.CL_INVALID_BINARY ? error.code : cl.CL_INVALID_VALUE);
    throw error;
  }
}

export function compile(
  ...values: [cl.cl_program, Devices, options: string, count: number, headers: number, names: number, Notify]
): void {
  const [program, devices, options, count, headers, names, notify] = values;
  const programs = listAt(count, headers)?.map(objectAt);
  cl.clCompileProgram(program, devices, options, programs, listAt(count, names)?.map(textAt), notify);
}

/** A link that fails still gives its program, for the log. */
export function link(...values: Required<Parameters<typeof cl.clLinkProgram>>): cl.cl_program {
  const [context, devices, options, inputs, notify] = values;
  let made: cl.cl_program | undefined;
  try {
    const program = cl.clLinkProgram(context, devices, options, inputs, (each) => {
      cl.clRetainProgram((made = each));
      notify?.(each);
    });
    cl.clReleaseProgram(program);
    return program;
  } catch (error) {
    throw made ? Object.assign(Object(error), { pointer: handleOf(made) }) : error;
  }
}

/** For `CL_PROGRAM_BINARIES`, the program's array says where each binary goes. */
export function programInfo(program: cl.cl_program, name: number): Answer {
  if (name !== cl.CL_PROGRAM_BINARIES) return encoded(cl.clGetProgramInfo)(program, name);
  const binaries = cl.clGetProgramInfo(program, cl.CL_PROGRAM_BINARIES);
  const length = binaries.length * WORD_BYTES;
  return {
    length,
    write(size, address) {
      if (size < length)
        fail('CL_INVALID_VALUE', `param_value must have a pointer for each of ${binaries.length} devices`);
      wordsAt(address, binaries.length).forEach((target, index) => putBytes(binaries[index], Infinity, target));
    },
  };
}
