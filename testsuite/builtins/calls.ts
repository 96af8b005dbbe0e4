// Calls of functions that act on each lane by itself, as a job for any implementation. Many share one program, and every
// lane of every result is compared with the call's reference.
import type { Job, JobResult } from '../peers/jobs.ts';
import { bytesOf, edgesOf, fromBytes, isFloat, toBytes, ulpOf, vectorName } from './numbers.ts';
import type { Scalar, Value } from './numbers.ts';

export interface Call {
  /** `#` stands for the number of lanes. */
  readonly name: string;
  /** Source that the call needs before it, such as a macro of that name. */
  readonly prelude?: string;
  readonly parameters: readonly Scalar[];
  readonly result: Scalar;
  /** The result for one lane, or `undefined` where the specification gives none. */
  readonly reference: (args: readonly Value[]) => Value | undefined;
  /** The arguments to try. Without them, every combination of edge values is tried. */
  readonly samples?: readonly (readonly Value[])[];
  /** How far a finite result may be from the reference. Without it they are identical, down to the sign of a zero. */
  readonly ulps?: number;
}

export function combinations<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>((rows, values) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]]);
}

const samplesOf = (call: Call): NonNullable<Call['samples']> =>
  call.samples ?? combinations(call.parameters.map(edgesOf));

export function jobOf(calls: readonly Call[], lanes: number): Job {
  const kernels = calls.map((call, index) => `${call.prelude ?? ''}\n${kernelFor(call, `call${index}`, lanes)}`);
  const launches = calls.map((call, index) => {
    const samples = samplesOf(call);
    const items = Math.ceil(samples.length / lanes);
    const padded = Array.from({ length: items * lanes }, (_, lane) => samples[lane % samples.length]);
    const columns = call.parameters.map((type, column) =>
      toBytes(
        type,
        padded.map((args) => args[column]),
      ),
    );
    const buffers = [new Uint8Array(padded.length * bytesOf(call.result)), ...columns];
    return {
      kernel: `call${index}`,
      global: [items],
      args: buffers.map((bytes) => ({ kind: 'buffer', bytes }) as const),
    };
  });
  const source = ['#pragma OPENCL EXTENSION cl_khr_fp16 : enable', ...kernels].join('\n');
  return { source, file: './calls.cl', options: '-cl-std=CL3.0', launches };
}

/** For each call that gave a wrong result, the first. */
export function faultsOf(calls: readonly Call[], outcome: JobResult): string[] {
  if ('error' in outcome) return [outcome.error];
  return calls.flatMap((call, index) => {
    const launch = outcome.launches[index];
    if ('error' in launch) return launch.error;
    const [samples, results] = [samplesOf(call), fromBytes(call.result, launch.memories[0])];
    const wrong = samples.findIndex((args, lane) => !agrees(call, results[lane], call.reference(args)));
    if (wrong < 0) return [];
    const args = samples[wrong].map((value, column) => `(${call.parameters[column]})${show(value)}`);
    return `${call.name}(${args.join(', ')}) gave ${show(results[wrong])}, not ${show(call.reference(samples[wrong]))}`;
  });
}

function kernelFor(call: Call, name: string, lanes: number): string {
  const at = (type: Scalar, buffer: string): string =>
    `*(global ${vectorName(type, lanes)} *)((global ${type} *)${buffer} + get_global_id(0) * ${lanes})`;
  const buffers = call.parameters.map((_, column) => `global const uchar *in${column}`);
  const args = call.parameters.map((type, column) => at(type, `in${column}`));
  return `kernel void ${name}(global uchar *out, ${buffers.join(', ')}) {
    ${at(call.result, 'out')} = ${call.name.replace('#', vectorName('', lanes))}(${args.join(', ')});
  }`;
}

function agrees({ result, ulps }: Call, actual: Value, expected: Value | undefined): boolean {
  if (expected === undefined || Object.is(actual, expected)) return true;
  if (ulps === undefined || !isFloat(result)) return false;
  return Math.abs(Number(actual) - Number(expected)) <= ulps * ulpOf(result, Number(expected));
}

const show = (value: Value | undefined): string => (Object.is(value, -0) ? '-0' : String(value));
