// A page's workers start only while its thread is free, so a program that will block from its first line waits for them.
import { nodeModule } from '../host.ts';
import { hireWorker } from './pool.ts';
import { getThreading } from './threads.ts';

/** Launches do without the workers that take longer. */
const PATIENCE_MS = 2000;

export async function startWorkers(): Promise<void> {
  if (nodeModule('worker_threads')) return;
  const count = getThreading().threads - 1;
  const workers = Array.from({ length: count }, () => hireWorker(count)).filter((worker) => worker !== undefined);
  for (const worker of workers) worker.release();
  const deadline = performance.now() + PATIENCE_MS;
  while (workers.some(({ isLive, hasStarted }) => isLive && !hasStarted) && performance.now() < deadline) {
    await new Promise((resolve) => setTimeout(resolve));
  }
}
