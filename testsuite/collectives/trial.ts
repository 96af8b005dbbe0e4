// Makes a kernel of some calls, and compares what it gives with their models.
import { Random } from '../ir/random.ts';
import { type Job, type JobResult, bytesOf } from '../peers/jobs.ts';
import { groupsOf } from '../workgroup/groups.ts';
import { type Calls, type Item, type Scalar, type TypeName, isFloat, wrap } from './model.ts';

export interface Trial {
  readonly type: TypeName;
  /** Of a sub-group. Without it, the calls are among a work-group. */
  readonly size?: number;
  readonly calls: Calls;
  /** Whether a quarter of the work-items pass the calls by, and another quarter make them apart from the rest. */
  readonly diverges?: boolean;
  /** Whether the calls stand in a function that is not inlined. */
  readonly inHelper?: boolean;
  /** Leaves out the ranges whose sub-groups another implementation may cut otherwise. */
  readonly isPortable?: boolean;
}

/** Whole groups, groups of one, partial sub-groups and groups, whole sub-groups in rows, and sub-groups across rows. */
const RANGES = [
  { global: [128], local: [128] },
  { global: [3], local: [1] },
  { global: [170], local: [75] },
  { global: [64, 3], local: [64, 2] },
  { global: [7, 9, 3], local: [5, 7, 2] },
];

const SHARED = 0x5a3c_96ed;

function sourceOf({ type, size, calls, diverges, inHelper }: Trial): string {
  const wide = isFloat(type) ? 'double' : 'long';
  const stores = Object.keys(calls).map((call, index) => `  out[${index} * count] = ${call};`);
  const run = 'run(out + i, count, in[i], in[count + i], own, shared);';
  return `#pragma OPENCL EXTENSION cl_khr_fp16 : enable
__attribute__((${inHelper ? 'noinline' : 'always_inline'}))
void run(global ${wide} *out, uint count, ${type} x, ${type} factor, uint own, uint shared) {
${stores.join('\n')}
}

${size ? `__attribute__((intel_reqd_sub_group_size(${size})))` : ''}
kernel void test(global ${wide} *out, global const ${wide} *in, global const uint *bits, uint shared) {
  uint i = get_global_linear_id(), count = get_global_size(0) * get_global_size(1) * get_global_size(2), own = bits[i];
  ${diverges ? `for (uint turn = 0; turn < shared % 5; turn++) if (turn == own >> 29) ${run}` : run}
}`;
}

/** The trip in which a work-item makes the calls, if it does. `SHARED % 5` trips are run. */
function turnOf({ diverges }: Trial, { own }: Item): number | undefined {
  if (!diverges) return 0;
  return own >>> 29 < SHARED % 5 ? own >>> 29 : undefined;
}

function itemsOf({ type }: Trial, count: number): Item[] {
  const random = new Random(count);
  const word = (): bigint => BigInt(random.below(2 ** 16));
  return Array.from({ length: count }, () => {
    const own = random.pick([0, 0, 1, 2]) * 2 ** 29 + random.below(2 ** 29);
    if (isFloat(type))
      return { own, x: random.below(31) - 15, factor: random.oneIn(8) ? random.pick([-1, 2, 0.5]) : 1 };
    const x = wrap(type, (word() << 48n) | (word() << 32n) | (word() << 16n) | word());
    return { own, x, factor: wrap(type, random.oneIn(4) ? x | 1n : 1n) };
  });
}

function rangesOf({ isPortable }: Trial): typeof RANGES {
  return RANGES.filter(({ global }) => !isPortable || global.length === 1);
}

const volume = (sizes: readonly number[]): number => sizes.reduce((product, size) => product * size);

function pack(type: TypeName, values: readonly Scalar[]): Float64Array | BigInt64Array {
  return isFloat(type) ? Float64Array.from(values, Number) : BigInt64Array.from(values, BigInt);
}

export function jobOf(trial: Trial, options = ''): Job {
  const launches = rangesOf(trial).map((range) => {
    const items = itemsOf(trial, volume(range.global));
    const buffers = [
      new Float64Array(items.length * Object.keys(trial.calls).length),
      pack(trial.type, [...items.map(({ x }) => x), ...items.map(({ factor }) => factor)]),
      Uint32Array.from(items, ({ own }) => own),
    ];
    const args = [
      ...buffers.map((buffer) => ({ kind: 'buffer', bytes: bytesOf(buffer) }) as const),
      { kind: 'value', bytes: bytesOf(Uint32Array.of(SHARED)) } as const,
    ];
    return { kernel: 'test', ...range, args };
  });
  return { source: sourceOf(trial), file: './test.cl', options: `-cl-std=CL3.0 ${options}`, launches };
}

/** A line for each call that gave a wrong result, or the error of the job. */
export function faultsOf(trial: Trial, result: JobResult): string[] {
  if ('error' in result) return [result.error];
  const faults = new Map<string, string>();
  const { type, calls } = trial;
  for (const [index, range] of rangesOf(trial).entries()) {
    const launch = result.launches[index];
    if ('error' in launch) return [launch.error];
    const { buffer } = new Uint8Array(launch.memories[0]);
    const out = isFloat(type) ? new Float64Array(buffer) : new BigInt64Array(buffer);
    const all = itemsOf(trial, volume(range.global));
    for (const group of groupsOf(range)) {
      const size = trial.size ?? group.length;
      group.forEach((i, linear) => {
        const turn = turnOf(trial, all[i]);
        const me = linear % size;
        const unit = group.slice(linear - me, linear - me + size);
        const items = unit.map((other) => (turnOf(trial, all[other]) === turn ? all[other] : undefined));
        Object.entries(calls).forEach(([call, model], row) => {
          const given = turn === undefined ? 0 : model({ items, me, size, own: all[i].own, shared: SHARED });
          if (given === undefined || faults.has(call)) return;
          const [expected] = pack(type, [typeof given === 'boolean' ? Number(given) : given]);
          const actual = out[row * all.length + i];
          if (actual !== expected)
            faults.set(call, `${call} is ${actual}, not ${expected}, for item ${i} of ${JSON.stringify(range)}`);
        });
      });
    }
  }
  return [...faults.values()];
}
