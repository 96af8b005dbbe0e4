// Launches a kernel and times it. The data lies in kernel memory beforehand, so the time is the kernel's alone.
import { type KernelArgument, type LaunchOptions, load, type LoadedProgram } from '../../runtime/index.ts';
import { bytesOf } from '../../runtime/memory/heap.ts';
import type { Argument } from './arguments.ts';

/** Plain data, so that it can pass to another thread. */
export interface Launches {
  readonly module: WebAssembly.Module;
  readonly name: string;
  readonly given: readonly Argument[];
  readonly range: LaunchOptions;
  readonly threads?: number;
  readonly repeat: number;
}

export interface Prepared {
  readonly program: LoadedProgram;
  /** Starts from the given data each time, and gives the milliseconds that it took. */
  readonly launch: () => Promise<number>;
  /** Replaces the given data with the results. */
  readonly keepResults: () => void;
}

export async function prepareLaunches(
  { module, name, given, range, threads }: Launches,
  print: (text: string) => void,
): Promise<Prepared> {
  const program = await load(module, { threads, print });
  const placed = given.map(({ data }) => {
    const host = data ? bytesOf(data.view) : new Uint8Array();
    return { host, device: data ? program.allocate(Uint8Array, host.length) : host };
  });
  const values = given.map(({ data, value }, index): KernelArgument => {
    const { buffer, byteOffset, length } = placed[index].device;
    const contents = new DataView(buffer, byteOffset, length);
    if (!data) return value ?? null;
    return value ? { ...Object(value), data: contents } : contents;
  });
  return {
    program,
    async launch() {
      for (const { host, device } of placed) device.set(host);
      const start = performance.now();
      await program.kernels[name](range, ...values);
      return performance.now() - start;
    },
    keepResults: () => placed.forEach(({ host, device }) => host.set(device)),
  };
}

/** The results of the last launch replace the given data. Returns a line about the time. */
export async function timeLaunches(launches: Launches, write?: (text: string) => void): Promise<string> {
  const { name, range, repeat } = launches;
  const times: number[] = [];
  const print = (text: string): void => void (times.length === 0 && write?.(text));
  const { program, launch, keepResults } = await prepareLaunches(launches, print);
  while (times.length < repeat) times.push(await launch());
  keepResults();

  const milliseconds = (time: number): string => `${time.toFixed(time < 10 ? 3 : 1)} ms`;
  const median = times.toSorted((a, b) => a - b)[Math.floor(repeat / 2)];
  const spread = repeat > 1 ? ` (median of ${repeat}; the first took ${milliseconds(times[0])})` : '';
  const available = program.threading.threads;
  const crew = available === 1 ? '1 thread' : `up to ${available} threads`;
  const size = range.global.join('x');
  const items = size === '1' ? '1 work-item' : `${size} work-items`;
  return `${name}: ${items} in ${milliseconds(median)}${spread} on ${crew}`;
}
