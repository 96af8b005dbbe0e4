// Times each kernel beside the peers that are installed, once its output has matched theirs.
import { compile } from '../../compiler/index.ts';
import type { Job } from '../peers/jobs.ts';
import { runOnPeer } from '../peers/native.ts';
import type { Benchmark } from './cases.ts';
import { suitsClang } from './clang.ts';
import { type Timed, measure } from './measure.ts';
import { median, timeOnce } from './timing.ts';

export interface Peers {
  readonly pocl: boolean;
  readonly clang: boolean;
}

/** Milliseconds. PoCL and `threaded` use all cores, clang and `single` one. */
export interface Row {
  readonly name: string;
  readonly pocl?: number;
  readonly clang?: number;
  readonly threaded: number;
  readonly single: number;
  readonly compile: number;
  readonly bytes: number;
}

export function timeOnPocl(job: Job): Timed {
  const result = runOnPeer('pocl', { ...job, timed: true });
  const launch = 'error' in result ? result : result.launches[0];
  if ('error' in launch) throw new Error(`PoCL: ${launch.error}`);
  return { memories: launch.memories, milliseconds: launch.milliseconds ?? NaN };
}

/** Throws if an output is wrong. Without PoCL, the reference is our own unoptimised code at width 1. */
export function timeKernel(benchmark: Benchmark, peers: Peers): Row {
  const job = benchmark.job();
  const build = (): Uint8Array => compile(job.source, { fileName: job.file }).wasm;
  const wasm = build();
  const pocl = peers.pocl ? timeOnPocl(job) : undefined;
  const plain = (): Uint8Array => compile(job.source, { width: 1, buildOptions: '-cl-opt-disable' }).wasm;
  const reference = pocl ?? measure('clwasm', [plain(), job]);
  const checked = (engine: string, { memories, milliseconds }: Timed): number => {
    const difference = benchmark.difference(memories, reference.memories);
    if (difference) throw new Error(`${benchmark.name} on ${engine}: ${difference}`);
    return milliseconds;
  };
  return {
    name: benchmark.name,
    pocl: pocl?.milliseconds,
    threaded: checked('clwasm', measure('clwasm', [wasm, job])),
    clang: peers.clang && suitsClang(job) ? checked('clang', measure('clang', [job])) : undefined,
    single: checked('clwasm with one thread', measure('clwasm', [wasm, job], 1)),
    compile: median([0, 1, 2].map(() => timeOnce(build))),
    bytes: wasm.length,
  };
}
