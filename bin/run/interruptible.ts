// What a kernel prints is written when its launch ends, and no signal handler runs while it hangs. So a kernel that prints
// is launched on another thread, and this one reads its records if it is interrupted.
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { CLError } from '../../runtime/error.ts';
import { bytesOf } from '../../runtime/memory/heap.ts';
import { formatRecords } from '../../runtime/program/printf.ts';
import type { Launches } from './launch.ts';
import type { News } from './launcher.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** As `timeLaunches`. */
export function timeInterruptibly(launches: Launches): Promise<string> {
  const worker = new Worker(createRequire(import.meta.url).resolve('#launcher'), { workerData: launches });
  let unwritten = (): string => '';
  let hasStarted = false;

  const stopListening = (): void => SIGNALS.forEach((signal) => process.off(signal, interrupt));
  function interrupt(signal: NodeJS.Signals): void {
    stopListening();
    process.stdout.write(unwritten(), () => process.kill(process.pid, signal));
  }
  SIGNALS.forEach((signal) => process.on(signal, interrupt));

  return new Promise<string>((resolve, reject) => {
    worker.on('error', reject).on('message', (news: News) => {
      switch (news.kind) {
        case 'started':
          // Repeats print nothing.
          if (!hasStarted) unwritten = () => formatRecords(news, news.buffer);
          hasStarted = true;
          return;
        case 'printed':
          unwritten = () => '';
          return process.stdout.write(news.text);
        case 'failed':
          return reject(Object.assign(new CLError('', news.code, ''), { message: news.message }));
        case 'ended':
          launches.given.forEach(({ data }, index) => data && bytesOf(data.view).set(news.results[index]));
          return resolve(news.timing);
      }
    });
  }).finally(() => {
    stopListening();
    void worker.terminate();
  });
}
