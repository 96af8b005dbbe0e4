// The files of programs/ as jobs, and the assertions that a run of one did not pass. See programs/assert.h.
import { readFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Job, JobResult } from '../peers/jobs.ts';

const FOLDER = fileURLToPath(new URL('testsuite/language/programs/', import.meta.resolve('clwasm/package.json')));

/** One group, of a size that leaves a remainder at every width. */
const ITEMS = 21;
const LINES = 256;
const [PASSED, FAILED] = [1, 2];

export const PROGRAMS = readdirSync(FOLDER).filter((name) => name.endsWith('.cl'));

/** A first line `// options: …` gives the file's own build options. */
export function jobOf(name: string, extraOptions = ''): Job {
  const file = FOLDER + name;
  const source = readFileSync(file, 'utf8');
  const macros = Object.entries({ ITEMS, LINES, PASSED, FAILED }).map(([macro, value]) => `-D ${macro}=${value}`);
  const options = [...macros, /^\/\/ options: (.*)/.exec(source)?.[1] ?? '', extraOptions].join(' ');
  const outcomes = { kind: 'buffer', bytes: new Uint8Array(ITEMS * LINES) } as const;
  return { file, source, options, launches: [{ kernel: 'test', global: [ITEMS], local: [ITEMS], args: [outcomes] }] };
}

/** An assertion that was never reached counts too. */
export function failedAssertions(job: Job, result: JobResult): string[] {
  const launch = 'error' in result ? result : result.launches[0];
  if ('error' in launch) return [launch.error];
  const [outcomes] = launch.memories;
  const items = Array.from({ length: ITEMS }, (_, item) => item);
  return job.source.split('\n').flatMap((text, index) => {
    const failing = items.filter((item) => outcomes[item * LINES + index + 1] !== PASSED);
    return /^\s*ASSERT/.test(text) && failing.length > 0 ? [`line ${index + 1}, items ${failing}: ${text.trim()}`] : [];
  });
}
