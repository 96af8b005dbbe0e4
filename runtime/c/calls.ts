// A row of the table of functions, and the call that it describes.
import { CL_SUCCESS } from '../cl/constants/errors.ts';
import * as cl from '../cl/constants/index.ts';
import { CLError, createError, messageOf } from '../cl/error.ts';
import { runAllReady } from '../cl/objects/dispatch.ts';
import { environmentVariable } from '../host.ts';
import { instance, resumeEscape } from './instance.ts';
import type { Parameter } from './parameters.ts';
import type { Result } from './results.ts';

export interface Row {
  /** Emscripten's: the result's letter and then the parameters', with `i` for 32 bits and `j` for 64. */
  readonly signature: string;
  readonly parameters: readonly Parameter<unknown>[];
  readonly result: Result<unknown>;
  work(...values: unknown[]): unknown;
}

/** The C function takes the parameters and then the result's out-parameters. */
export function row<Values extends unknown[], Value>(
  work: (...values: Values) => Value,
  parameters: NoInfer<{ [Index in keyof Values]: Parameter<Values[Index]> }>,
  result: NoInfer<Result<Value>>,
): Row {
  const signature = result.returns + [...parameters, result].map(({ types }) => types).join('');
  return { signature, parameters, result, work };
}

/** Failures that are not the call's fault, and whose code alone would leave the user guessing. */
const TOLD = [
  cl.CL_COMPILER_NOT_AVAILABLE,
  cl.CL_LINKER_NOT_AVAILABLE,
  cl.CL_OUT_OF_RESOURCES,
  cl.CL_OUT_OF_HOST_MEMORY,
];

/** Calls of the API that have not returned. There are several when a callback makes one. */
let depth = 0;

export function bind(name: string, { signature, parameters, result, work }: Row): (...values: number[]) => number {
  function attempt(words: readonly number[]): number {
    const outputs = words.slice(words.length - result.types.length);
    try {
      let next = 0;
      const values = parameters.map(({ types, read }) => read(...words.slice(next, (next += types.length))));
      const pointer = result.deliver(work(...values), ...outputs);
      return result.report(CL_SUCCESS, outputs, pointer ?? 0);
    } catch (cause) {
      const error = cause instanceof CLError ? cause : createError('CL_OUT_OF_HOST_MEMORY', messageOf(cause));
      if (TOLD.includes(error.code) || environmentVariable('CLWASM_LOG_ERRORS') === '1') {
        instance.warn(`clwasm: ${name}: ${error.message}`);
      }
      return result.report(error.code, outputs, 'pointer' in error ? Number(error.pointer) : 0);
    }
  }

  return (...values) => {
    depth++;
    const returned = attempt(values.map((value, index) => (signature[index + 1] === 'j' ? value : value >>> 0)));
    // C does not return to the event loop, and may wait for a callback by sleeping. So what was flushed runs now.
    if (depth === 1) runAllReady();
    depth--;
    resumeEscape();
    return returned;
  };
}
