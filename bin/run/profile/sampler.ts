// The script of the thread that looks, several times a millisecond, at the marks of a running kernel.
import { parentPort, workerData } from 'node:worker_threads';
import type { Legend } from '../../../compiler/emit/profile/index.ts';

export interface Sampling {
  readonly legend: Legend;
  /** Kernel memory. */
  readonly words: Uint32Array;
  /** How many samples have found a kernel running, and whether to stop. */
  readonly count: Int32Array;
  readonly stop: Int32Array;
}

/** Stretches, each called by the one before, and how often they were found running. */
export interface Sample {
  readonly stack: readonly number[];
  count: number;
}

/** The longest pause, in milliseconds. Each is random, so as not to keep time with a loop. */
const PAUSE = 0.2;

const { legend, words, count, stop }: Sampling = workerData;
const stretchAt = (address: number): number => Atomics.load(words, address / 4) - 1;

function readStack(): number[] {
  const stack: number[] = [];
  for (let index = stretchAt(legend.root); legend.stretches[index];) {
    stack.push(index);
    const { callee } = legend.stretches[index];
    if (callee === undefined) break;
    index = stretchAt(legend.addresses[callee]);
    // Until the callee's first mark, its word holds that of another function.
    if (legend.stretches[index]?.owner !== callee) break;
  }
  return stack;
}

const samples = new Map<string, Sample>();
parentPort?.postMessage('ready');
while (Atomics.wait(stop, 0, 0, Math.random() * PAUSE) === 'timed-out') {
  const stack = readStack();
  if (stack.length === 0) continue;
  const sample = samples.get(stack.join()) ?? { stack, count: 0 };
  samples.set(stack.join(), sample);
  sample.count++;
  Atomics.add(count, 0, 1);
}
parentPort?.postMessage([...samples.values()]);
