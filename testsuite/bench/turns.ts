// Times several builds of one kernel against each other, in one process and on one thread, on a machine that may be
// busy.
import { setFlagsFromString } from 'node:v8';
import type { Host, Prepared } from '../peers/host.ts';
import type { Launch } from '../peers/jobs.ts';
import type { Benchmark } from './cases.ts';
import { fastestInTurns, fastestOfTurn, optimiserFlags } from './timing.ts';

const TURN_MS = 8;
/** Where buffers lie in the caches can change a time by a fifth, so each build has several sets, used in rotation. */
const PLACEMENTS = 3;

interface Build {
  readonly label: string;
  readonly host: Host;
  readonly wasm: Uint8Array;
}

/** One way to run a benchmark's launch. Each that it prepares has data of its own. */
export interface Rival {
  readonly label: string;
  prepare(count: number): Prepared[];
}

export function rivalOf({ label, host, wasm }: Build, launch: Launch): Rival {
  return {
    label,
    prepare: (count) =>
      host.withProgram(wasm, (program) => Array.from({ length: count }, () => host.prepare(program, launch))),
  };
}

async function checkAndTime(benchmark: Benchmark, rivals: readonly Rival[]): Promise<number[]> {
  let reference: readonly Uint8Array[] | undefined;
  const prepared = rivals.map(({ label, prepare }) => {
    const [checked, ...placements] = prepare(1 + PLACEMENTS);
    checked.run();
    const memories = checked.collect();
    reference ??= memories;
    const difference = benchmark.difference(memories, reference);
    if (difference) throw new Error(`${label} beside ${rivals[0].label}: ${difference}`);
    return placements;
  });
  const times = await fastestInTurns(prepared, (placements, round) =>
    fastestOfTurn(placements[round % PLACEMENTS].run, TURN_MS),
  );
  for (const { collect } of prepared.flat()) collect();
  return times;
}

/** Milliseconds for each rival. Throws if an output is not the first one's. */
export async function timeRivals(benchmark: Benchmark, rivals: readonly Rival[]): Promise<number[]> {
  const [atOnce, asUsual] = optimiserFlags(process.versions.v8);
  setFlagsFromString(atOnce);
  try {
    return await checkAndTime(benchmark, rivals);
  } finally {
    setFlagsFromString(asUsual);
  }
}

/** The same for builds. Those that are the same share a time. */
export async function timeInTurns(benchmark: Benchmark, launch: Launch, builds: readonly Build[]): Promise<number[]> {
  const firstLike = (build: Build): Build =>
    builds.find(({ host, wasm }) => host === build.host && Buffer.compare(wasm, build.wasm) === 0) ?? build;
  const distinct = [...new Set(builds.map(firstLike))];
  const times = await timeRivals(
    benchmark,
    distinct.map((build) => rivalOf(build, launch)),
  );
  return builds.map((build) => times[distinct.indexOf(firstLike(build))]);
}
