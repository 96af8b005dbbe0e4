// The benchmark kernels as jobs. Each folder of kernels/ has a cases.json, which gives each kernel's launch and data.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SCALAR_BYTES } from '../../runtime/format/launch.ts';
import type { ScalarName } from '../../runtime/format/manifest.ts';
import { readScalar, writeValue } from '../../runtime/program/values.ts';
import type { Argument, ImageShape, Job } from '../peers/jobs.ts';

const FOLDER = fileURLToPath(new URL('testsuite/bench/kernels/', import.meta.resolve('clwasm/package.json')));

/**
 * A buffer has a `count`, and an image its shape too. Data is zero unless it is `uniform` in a range or has a `step`.
 */
interface Data extends Partial<ImageShape> {
  readonly type: ScalarName;
  readonly value?: number;
  readonly count?: number;
  readonly uniform?: readonly [number, number];
  readonly step?: number;
  readonly out?: boolean;
}

interface Description {
  readonly global: readonly number[];
  readonly local?: readonly number[];
  readonly args: readonly (Data | { readonly local: number })[];
  /** How far an output may be from the reference, and the share of outputs that may be further. */
  readonly tolerance?: number;
  readonly outliers?: number;
}

export interface Benchmark {
  /** As `folder/kernel`. */
  readonly name: string;
  /** Makes the data, which is large. */
  job(): Job;
  /** How the memories after a launch differ from the reference's, if they do. */
  difference(memories: readonly Uint8Array[], reference: readonly Uint8Array[]): string | undefined;
}

export function benchmarks(): Benchmark[] {
  return readdirSync(FOLDER).flatMap((folder) => {
    const cases: Record<string, Description> = JSON.parse(readFileSync(join(FOLDER, folder, 'cases.json'), 'utf8'));
    return Object.entries(cases).map(([kernel, description]) => ({
      name: `${folder}/${kernel}`,
      job: () => jobOf(join(FOLDER, folder, `${kernel}.cl`), kernel.replaceAll('-', '_'), description),
      difference: (memories, reference) => difference(description, memories, reference),
    }));
  });
}

function jobOf(file: string, kernel: string, { global, local, args }: Description): Job {
  const launch = { kernel, global, local, args: args.map(argumentOf) };
  return { file, source: readFileSync(file, 'utf8'), options: '', launches: [launch] };
}

function argumentOf(data: Description['args'][number], position: number): Argument {
  if ('local' in data) return { kind: 'local', size: data.local };
  const bytes = fill(data, 7919 * (position + 1));
  const { width = 1, height = 1, order, channel } = data;
  if (order && channel) return { kind: 'image', bytes, width, height, order, channel };
  return { kind: data.count ? 'buffer' : 'value', bytes };
}

function fill({ type: scalar, count = 1, value, uniform, step }: Data, seed: number): Uint8Array {
  const size = SCALAR_BYTES[scalar];
  const view = new DataView(new ArrayBuffer(count * size));
  const type = { kind: 'number', scalar, lanes: 1 } as const;
  const round = scalar === 'float' || scalar === 'double' ? Number : Math.floor;
  for (let index = 0; index < count && (uniform || value || step); index++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const number = uniform ? uniform[0] + ((uniform[1] - uniform[0]) * seed) / 2 ** 32 : (value ?? index * (step ?? 0));
    writeValue(view, index * size, type, round(number), 'convert');
  }
  return new Uint8Array(view.buffer);
}

function difference(
  { args, tolerance = 0, outliers = 0 }: Description,
  memories: readonly Uint8Array[],
  reference: readonly Uint8Array[],
): string | undefined {
  for (const [position, data] of args.entries()) {
    if ('local' in data || !data.out || Buffer.compare(memories[position], reference[position]) === 0) continue;
    const { type, count = 1 } = data;
    const [got, wanted] = [memories, reference].map((all) => {
      const view = new DataView(all[position].buffer, all[position].byteOffset);
      return (index: number) => readScalar(view, index * SCALAR_BYTES[type], type);
    });
    const isClose = (index: number): boolean =>
      Object.is(got(index), wanted(index)) || Math.abs(Number(got(index)) - Number(wanted(index))) <= tolerance;
    const wrong = Array.from({ length: count }, (_, index) => index).filter((index) => !isClose(index));
    if (wrong.length <= outliers * count) continue;
    const [first] = wrong;
    const example = `[${first}] is ${got(first)}, not ${wanted(first)}`;
    return `argument ${position}: ${wrong.length} of ${count} differ, ${example}`;
  }
  return undefined;
}
