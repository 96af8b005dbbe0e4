// Runs a job from an object file, linked alone by wasm-ld. This script is the host: it owns the memory, and calls the
// kernels' functions as C would.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { CompileError, type CompileOptions } from '../../compiler/index.ts';
import { passingOf } from '../../compiler/object-file/abi.ts';
import { applyWarningOptions, parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { SAMPLER } from '../../runtime/format/image.ts';
import { MAX_ALIGNMENT, alignUp } from '../../runtime/format/launch.ts';
import type { KernelSignature, Parameter } from '../../runtime/format/manifest.ts';
import { type ChannelOrder, type ChannelType, orderConstant, typeConstant } from '../../runtime/format/pixels.ts';
import { readScalar } from '../../runtime/program/values.ts';
import type { Prepared } from './host.ts';
import { type Argument, type Job, type JobResult, type Launch, type LaunchResult, bytesOf } from './jobs.ts';

const LINKER = 'wasm-ld-19';
const PREFIX = 'kernel_';
const PAGE_BYTES = 65536;
/** There is no `malloc`, so private and local memory must fit here. */
const STACK_BYTES = 64 << 20;

interface Linked {
  readonly wasm: Uint8Array<ArrayBuffer>;
  readonly signatures: ReadonlyMap<string, KernelSignature>;
  readonly objectBytes: number;
}

const holdsMemory = (arg: Argument): arg is Argument & { bytes: Uint8Array } =>
  arg.kind === 'buffer' || arg.kind === 'image';

/** The program's data starts late enough for any of the job's arrays to lie before it. */
export function linkObject(job: Job, settings: Pick<CompileOptions, 'width' | 'kernels' | 'relaxedSimd'>): Linked {
  const [options, diagnostics] = [parseBuildOptions(job.options), new Diagnostics()];
  applyWarningOptions(options, diagnostics);
  const unit = translate(job.source, { fileName: job.file, options, isAlone: true }, diagnostics);
  const signatures = new Map(
    [...unit.functions.values()].flatMap(({ kernel }) => (kernel ? [[kernel.name, kernel]] : [])),
  );
  const { wasm } = generate([unit], { ...settings, options, target: 'object', prefix: PREFIX }, diagnostics);
  const arrays = job.launches.flatMap(({ args }) => args.filter(holdsMemory));
  const dataStart = alignUp(1 + Math.max(1, ...arrays.map(({ bytes }) => bytes.length)), PAGE_BYTES);
  const folder = mkdtempSync(join(tmpdir(), 'clwasm-object-'));
  try {
    writeFileSync(join(folder, 'kernels.o'), wasm);
    const layout = [`--global-base=${dataStart}`, '-z', `stack-size=${STACK_BYTES}`];
    const words = [
      '--no-entry',
      '--export-all',
      '--gc-sections',
      '--fatal-warnings',
      ...layout,
      'kernels.o',
      '-o',
      'linked.wasm',
    ];
    execFileSync(LINKER, words, { cwd: folder, stdio: 'pipe' });
    return { wasm: readFileSync(join(folder, 'linked.wasm')), signatures, objectBytes: wasm.length };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Which of a launch's arrays starts at address 1, and which ends with the memory. The others are aligned. */
export interface Edges {
  readonly first?: number;
  readonly last?: number;
}

export function prepareObject(
  { signatures }: Linked,
  instance: WebAssembly.Instance,
  launch: Launch,
  edges: Edges = {},
): Prepared {
  const memory = instance.exports.memory as WebAssembly.Memory;
  const place = (bytes: Uint8Array, position?: number): number => {
    const isFirst = position !== undefined && position === edges.first;
    const start = isFirst ? 1 : memory.grow(Math.ceil(bytes.length / PAGE_BYTES) + 1) * PAGE_BYTES;
    // Arrays that all began with a page would fight over the same sets of a cache.
    const gap = isFirst ? 0 : MAX_ALIGNMENT * 33 * (position ?? 0);
    const isLast = position !== undefined && position === edges.last;
    const address = isLast ? memory.buffer.byteLength - bytes.length : start + (gap % PAGE_BYTES);
    new Uint8Array(memory.buffer).set(bytes, address);
    return address;
  };
  const words = (...values: number[]): number => place(bytesOf(Uint32Array.from(values)));
  const triple = (sizes: readonly number[] = []): number[] => [0, 1, 2].map((axis) => sizes[axis] ?? 0);
  const range = words(launch.global.length, ...[launch.global, launch.local, launch.offset].flatMap(triple), 0, 0);
  const arrays = launch.args.filter(holdsMemory);
  const addresses = new Map<Argument, number>();
  const last = arrays[edges.last ?? -1];
  for (const array of arrays) if (array !== last) addresses.set(array, place(array.bytes, arrays.indexOf(array)));

  /** The last array has no address yet, as nothing may be placed after it. */
  const pass = (arg: Argument, parameter: Parameter): (() => (number | bigint)[]) => {
    const constantly =
      (...values: (number | bigint)[]) =>
      () =>
        values;
    switch (arg.kind) {
      case 'null':
        return constantly(0);
      case 'local':
        return constantly(arg.size);
      case 'buffer':
        return () => [addresses.get(arg) ?? 0];
      case 'sampler': {
        const bits = (table: object, name: string): number => Reflect.get(table, name.toLowerCase());
        return constantly(
          Number(arg.normalized) | bits(SAMPLER.addressing, arg.addressing) | bits(SAMPLER.filter, arg.filter),
        );
      }
      case 'image': {
        const format = [orderConstant(arg.order as ChannelOrder), typeConstant(arg.channel as ChannelType)];
        const image = words(0, arg.width, arg.height, 0, 0, 0, 0, ...format);
        return () => {
          new DataView(memory.buffer).setUint32(image, addresses.get(arg) ?? 0, true);
          return [image];
        };
      }
      case 'value': {
        const passing = parameter.kind === 'value' ? passingOf(parameter.type) : 'by address';
        if (typeof passing === 'string') return passing === 'nothing' ? constantly() : constantly(place(arg.bytes));
        const scalar = passing.scalar === 'half' ? 'ushort' : passing.scalar;
        return constantly(readScalar(new DataView(arg.bytes.buffer, arg.bytes.byteOffset), 0, scalar));
      }
    }
  };
  const parameters = signatures.get(launch.kernel)?.parameters ?? [];
  const passes = launch.args.map((arg, index) => pass(arg, parameters[index]));
  if (last) addresses.set(last, place(last.bytes, edges.last));
  const values = passes.flatMap((each) => each());
  const kernel = instance.exports[PREFIX + launch.kernel] as (...values: (number | bigint)[]) => number;
  return {
    run() {
      const status = kernel(range, ...values);
      if (status !== 0) throw new Error(`${launch.kernel} gave the status ${status}`);
    },
    collect: () =>
      launch.args.map((arg) =>
        new Uint8Array(memory.buffer, addresses.get(arg), holdsMemory(arg) ? arg.bytes.length : 0).slice(),
      ),
  };
}

/** Runs the job until each array has been at each end of memory, and gives all the results. */
export function runAtEdges(job: Job, settings: Parameters<typeof linkObject>[1] = {}): JobResult[] {
  let linked: Linked;
  try {
    linked = linkObject(job, settings);
  } catch (error) {
    if (error instanceof CompileError) return [{ error: error.message }];
    throw error;
  }
  const turns = Math.max(2, ...job.launches.map(({ args }) => args.filter(holdsMemory).length));
  const module = new WebAssembly.Module(linked.wasm);
  return Array.from({ length: turns }, (_, turn) => {
    const instance = new WebAssembly.Instance(module);
    const run = (launch: Launch): LaunchResult => {
      try {
        const prepared = prepareObject(linked, instance, launch, { first: turn, last: (turn + 1) % turns });
        prepared.run();
        return { memories: prepared.collect() };
      } catch (error) {
        return { error: String(error) };
      }
    };
    return { launches: job.launches.map(run) };
  });
}
