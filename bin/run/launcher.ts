// The script of the thread that interruptible.ts starts.
import { parentPort, workerData } from 'node:worker_threads';
import { CLError } from '../../runtime/error.ts';
import { bytesOf } from '../../runtime/memory/heap.ts';
import { shared } from '../../runtime/shared.ts';
import { type Launches, timeLaunches } from './launch.ts';

export type News =
  /** Kernel memory, and the address of the launch's `printf` buffer in it. */
  | { readonly kind: 'started'; readonly words: Uint32Array; readonly buffer: number }
  | { readonly kind: 'printed'; readonly text: string }
  | { readonly kind: 'failed'; readonly code: number; readonly message: string }
  | { readonly kind: 'ended'; readonly timing: string; readonly results: readonly Uint8Array[] };

const tell = (news: News): void => parentPort?.postMessage(news);
const launches: Launches = workerData;

shared.onPrint = (words, buffer) => tell({ kind: 'started', words, buffer });
try {
  const timing = await timeLaunches(launches, (text) => tell({ kind: 'printed', text }));
  tell({
    kind: 'ended',
    timing,
    results: launches.given.map(({ data }) => (data ? bytesOf(data.view) : new Uint8Array())),
  });
} catch (error) {
  if (!(error instanceof CLError)) throw error;
  tell({ kind: 'failed', code: error.code, message: error.message });
}
