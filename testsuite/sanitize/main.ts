// Runs well-defined programs with `--sanitize`, where any report is a false one: the benchmark kernels, which it also
// times beside Oclgrind, or piglit's tests. See `npm run sanitize -- --help`.
import yargs from 'yargs';
import { type Benchmark, benchmarks } from '../bench/cases.ts';
import { prepare, runOnClwasm, withProgram } from '../peers/clwasm.ts';
import type { Job, JobResult, Launch, LaunchResult } from '../peers/jobs.ts';
import { runOnPeer } from '../peers/native.ts';
import { readTestFile } from '../piglit/format.ts';
import { faultsOf, piglitFiles } from '../piglit/suite.ts';
import { compileJob, runSanitized } from './harness.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run sanitize --')
  .options({
    only: { type: 'string', default: '', describe: 'Run those whose name matches this regular expression' },
    oclgrind: { choices: ['plain', 'races'], describe: 'Time beside Oclgrind, without or with its --data-races' },
    share: { type: 'number', default: 64, describe: 'Time only the first of this many parts of each range' },
    piglit: { type: 'number', describe: "Run every nth of piglit's files instead" },
  })
  .version(false)
  .strict()
  .parseSync();

const WARM_UP_MS = 100;
const TIMED_MS = 100;

function outcomeOf(result: JobResult): Exclude<LaunchResult, { error: string }> {
  const launch = 'error' in result ? result : result.launches[0];
  if ('error' in launch) throw new Error(launch.error);
  return launch;
}

/** The same data, and whole groups of the first part of the last dimension. */
function shorten(launch: Launch): Launch {
  const step = launch.local?.at(-1) ?? 1;
  const last = Math.ceil(launch.global[launch.global.length - 1] / flags.share / step) * step;
  return { ...launch, global: launch.global.with(-1, last) };
}

/** The mean processor time of a launch, over as many as fill the given time. */
function cpuMilliseconds(run: () => void, duration: number): number {
  const start = process.cpuUsage();
  for (let count = 1; ; count++) {
    run();
    const { user, system } = process.cpuUsage(start);
    if (user + system >= 1000 * duration) return (user + system) / 1000 / count;
  }
}

function compareWithOclgrind(job: Job): string {
  const launch = shorten(job.launches[0]);
  const ours = withProgram(compileJob(job), (program) => {
    const { run, collect } = prepare(program, launch);
    cpuMilliseconds(run, WARM_UP_MS);
    const time = cpuMilliseconds(run, TIMED_MS);
    collect();
    return time;
  });
  const theirs = outcomeOf(runOnPeer('oclgrind', { ...job, launches: [launch] })).cpuMilliseconds ?? NaN;
  return `${ours.toFixed(2)} ms, Oclgrind ${theirs.toFixed(0)} ms: ${(theirs / ours).toFixed(0)} times`;
}

function checkBenchmark({ name, job: createJob, difference }: Benchmark): boolean {
  const job = createJob();
  try {
    if (flags.oclgrind) console.log(`${name}: ${compareWithOclgrind(job)}`);
    else {
      const fault = difference(outcomeOf(runSanitized(job)).memories, outcomeOf(runOnClwasm(job)).memories);
      if (fault) throw new Error(fault);
    }
    return true;
  } catch (error) {
    console.log(`${name}: ${String(error)}`);
    return false;
  }
}

function checkPiglit({ name, path }: { name: string; path: string }): boolean[] {
  const test = readTestFile(path);
  if (!test.applies) return [];
  const faults = faultsOf(test, runSanitized(test.job));
  if (faults.length > 0) console.log(`${name}: ${faults[0]}`);
  return [faults.length === 0];
}

Object.assign(process.env, { OCLGRIND_NUM_THREADS: '1', OCLGRIND_DATA_RACES: flags.oclgrind === 'races' ? '1' : '0' });
const isChosen = ({ name }: { name: string }): boolean => new RegExp(flags.only).test(name);
const { piglit: every } = flags;
const passes = every
  ? piglitFiles()
      .filter(isChosen)
      .filter((_, position) => position % every === 0)
      .flatMap(checkPiglit)
  : benchmarks().filter(isChosen).map(checkBenchmark);
const clean = passes.filter((passed) => passed).length;
console.log(`${clean} of ${passes.length} are clean`);
process.exitCode = clean > 0 && clean === passes.length ? 0 : 1;
