// Checks functions that act on each lane by itself. Many calls share one program, which is built for scalars and for
// vectors, with and without widening, and every lane of every result is compared with the call's reference.
import { expect } from 'vitest';
import type { Width } from '../../compiler/index.ts';
import { buildWithAll } from './dialect.ts';
import { bytesOf, edgesOf, fromBytes, isFloat, toBytes, ulpOf, vectorName } from './numbers.ts';
import type { Scalar, Value } from './numbers.ts';

export interface Call {
  /** `#` stands for the number of lanes. */
  readonly name: string;
  readonly parameters: readonly Scalar[];
  readonly result: Scalar;
  /** The result for one lane, or `undefined` where the specification gives none. */
  readonly reference: (args: readonly Value[]) => Value | undefined;
  /** The arguments to try. Without them, every combination of edge values is tried. */
  readonly samples?: readonly (readonly Value[])[];
  /** How far a finite result may be from the reference. Without it they are identical, down to the sign of a zero. */
  readonly ulps?: number;
}

export interface Shape {
  readonly lanes: number;
  readonly width: Width;
}

/** Scalar code, lanes from work-items, lanes from a vector, and lanes from both. */
export const SHAPES: readonly Shape[] = [
  { lanes: 1, width: 1 },
  { lanes: 1, width: 8 },
  { lanes: 16, width: 1 },
  { lanes: 3, width: 4 },
];

export function combinations<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>((rows, values) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]]);
}

export async function expectLanewise(calls: readonly Call[], { lanes, width }: Shape): Promise<void> {
  const source = calls.map((call, index) => kernelFor(call, `call${index}`, lanes)).join('\n');
  const kernels = await buildWithAll(source, width);
  const faults: string[] = [];
  for (const [index, call] of calls.entries()) {
    const samples = call.samples ?? combinations(call.parameters.map(edgesOf));
    const items = Math.ceil(samples.length / lanes);
    const padded = Array.from({ length: items * lanes }, (_, lane) => samples[lane % samples.length]);
    const columns = call.parameters.map((type, column) =>
      toBytes(
        type,
        padded.map((args) => args[column]),
      ),
    );
    const output = new Uint8Array(padded.length * bytesOf(call.result));
    await kernels[`call${index}`]({ global: [items] }, output, ...columns);
    const results = fromBytes(call.result, output);
    const wrong = samples.findIndex((args, lane) => !agrees(call, results[lane], call.reference(args)));
    if (wrong < 0) continue;
    const args = samples[wrong].map((value, column) => `(${call.parameters[column]})${show(value)}`);
    faults.push(
      `${call.name}(${args.join(', ')}) gave ${show(results[wrong])}, not ${show(call.reference(samples[wrong]))}`,
    );
  }
  expect(faults).toEqual([]);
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
