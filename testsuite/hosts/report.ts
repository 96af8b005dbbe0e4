// What project/probe.js must report on every host.
import { availableParallelism } from 'node:os';
import { expect } from 'vitest';

/** Each 7 work-items add 0 + 1 + … + 6. */
const SUM = 21 << 16;

const VALUES = {
  sum: SUM,
  particle: [-1, [1.5, 2.5, 3.5], String(2 ** 40 + 1)],
  sampled: 3,
  printed: 'grüße 7 1.75\n',
  aborted: 'stopped',
  scaled: Array.from({ length: 20 }, (_, factor) => 2 * factor + 100),
};

/** `obstacle` is why the host has one thread. Without one, a second thread must have run groups beside the first. */
export function expectedReport(obstacle?: RegExp): { values: object; crowd: unknown; threading: object } {
  const isAlone = obstacle !== undefined || availableParallelism() === 1;
  const count = isAlone ? 1 : expect.toSatisfy((threads) => threads > 1);
  const reason = expect.stringMatching(obstacle ?? /one for each processor/);
  return { values: VALUES, crowd: count, threading: { threads: count, reason } };
}

/** The same, with the report of project/probe-cl.js. */
export function expectedWithCl(obstacle?: RegExp): object {
  const report = expectedReport(obstacle);
  return { ...report, cl: { sum: SUM, crowd: report.crowd } };
}
