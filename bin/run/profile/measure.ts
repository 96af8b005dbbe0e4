// Launches the marked twin of a module again and again, while another thread samples it.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { Legend, ProfileSettings } from '../../../compiler/emit/profile/index.ts';
import { type Launches, type Prepared, prepareLaunches } from '../launch.ts';
import type { Sample, Sampling } from './sampler.ts';

export interface Measurement {
  readonly samples: readonly Sample[];
  readonly launches: number;
  /** The fastest launch with marks over the fastest without. */
  readonly slowdown: number;
}

/** With this many samples, a share is within about 1.5 points of the truth. */
const ENOUGH_SAMPLES = 4000;
/** In milliseconds. Each phase has at least one launch, however long that takes. */
const TIMES = { warming: 400, sampling: 3000 } as const;

const V8_VERSION = Number.parseInt(process.versions.v8);

/** Up to Node 22, V8 optimises with TurboFan. */
export const PROFILE_SETTINGS: ProfileSettings = { pins: V8_VERSION < 13 };

/**
 * V8 optimises in the background, perhaps after the samples are taken. This makes it do so at once, for the modules that
 * are compiled later. From version 12 its optimiser learns from the baseline code, which must therefore run first.
 */
export function optimiseAtOnce(): void {
  if (!process.versions.bun) setFlagsFromString(V8_VERSION >= 12 ? '--wasm-sync-tier-up' : '--no-liftoff');
}

/** Gives how many rounds there were. */
async function repeat(
  round: () => Promise<unknown>,
  milliseconds: number,
  isDone = (): boolean => false,
): Promise<number> {
  const end = performance.now() + milliseconds;
  for (let rounds = 1; ; rounds++) {
    await round();
    if (performance.now() >= end || isDone()) return rounds;
  }
}

/** The time of a launch. On a busy machine the processor time is less, although it includes copying the arguments. */
async function undisturbed(launch: Prepared['launch']): Promise<number> {
  const before = process.cpuUsage();
  const elapsed = await launch();
  const { user, system } = process.cpuUsage(before);
  // Windows counts in ticks, so there a short launch seems to take nothing.
  return Math.min(elapsed, (user + system) / 1000 || Infinity);
}

/** Warms both up. Noise only ever adds time, so they take turns and each keeps its fastest launch. */
async function slowdownOf(marked: Prepared, plain: Prepared): Promise<number> {
  const fastest = [Infinity, Infinity];
  const round = async (): Promise<void> => {
    for (const [index, { launch }] of [marked, plain].entries())
      fastest[index] = Math.min(fastest[index], await undisturbed(launch));
  };
  await round();
  await repeat(round, TIMES.warming);
  return fastest[0] / fastest[1];
}

export async function measure(launches: Launches, marked: WebAssembly.Module, legend: Legend): Promise<Measurement> {
  const [prepared, plain] = await Promise.all(
    [marked, launches.module].map((module) => prepareLaunches({ ...launches, module, threads: 1 }, () => {})),
  );
  const slowdown = await slowdownOf(prepared, plain);
  plain.program.dispose();

  const [count, stop] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const words = new Uint32Array(prepared.program.allocate(Uint8Array, 1).buffer);
  const workerData: Sampling = { legend, words, count, stop };
  const sampler = new Worker(createRequire(import.meta.url).resolve('#sampler'), { workerData });
  try {
    await once(sampler, 'message');
    const rounds = await repeat(prepared.launch, TIMES.sampling, () => Atomics.load(count, 0) >= ENOUGH_SAMPLES);
    Atomics.store(stop, 0, 1);
    const [samples] = await once(sampler, 'message');
    return { samples, launches: rounds, slowdown };
  } finally {
    void sampler.terminate();
    prepared.program.dispose();
  }
}
