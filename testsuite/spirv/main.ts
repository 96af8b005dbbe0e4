// Takes the benchmark kernels and piglit's programs through clang and LLVM's SPIR-V translator, and holds them to the
// answers that their sources give: `npm run spirv -- --help`.
import yargs from 'yargs';
import { compile } from '../../compiler/index.ts';
import { type Benchmark, benchmarks } from '../bench/cases.ts';
import { prepare, runOnClwasm, withProgram } from '../peers/clwasm.ts';
import type { Job, JobResult, LaunchResult } from '../peers/jobs.ts';
import { readTestFile } from '../piglit/format.ts';
import { faultsOf, piglitFiles } from '../piglit/suite.ts';
import { makeFixtures } from './fixtures.ts';
import { type Translation, VARIANTS, type Variant, translateCached, translateToSpirv } from './translator.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run spirv --')
  .options({
    only: { type: 'string', default: '', describe: 'Run the programs whose name matches this regular expression' },
    every: { type: 'number', default: 1, describe: 'Run only every nth pair of a program and a variant' },
    variant: { choices: VARIANTS, array: true, default: VARIANTS, describe: "clang's targets and levels" },
    cache: { type: 'string', describe: 'Keep the translated modules in this folder' },
    fixtures: { type: 'boolean', describe: 'Make the modules of testsuite/spirv/fixtures anew' },
    time: { type: 'boolean', describe: 'Time the benchmark kernels from optimised spir64 against their sources' },
  })
  .version(false)
  .strict()
  .parseSync();

/** The most that the geometric mean of the times from SPIR-V over those from source may be. */
const TIME_LIMIT = 1.25;
const TIMED_ROUNDS = 15;

interface Trial {
  readonly job: Job;
  faults(result: JobResult): string[];
}

/** Opening a program gives nothing if it has no module to test. */
interface Program {
  readonly name: string;
  open(): Trial | undefined;
}

function translate(job: Job, variant: Variant): Translation {
  return flags.cache ? translateCached(flags.cache, job, variant) : translateToSpirv(job, variant);
}

function benchmarkTrial(benchmark: Benchmark): Trial {
  const job = benchmark.job();
  const outcomeOf = (result: JobResult): LaunchResult => ('error' in result ? result : result.launches[0]);
  const reference = outcomeOf(runOnClwasm(job));
  return {
    job,
    faults(result) {
      const outcome = outcomeOf(result);
      if ('error' in reference) return [`from source: ${reference.error}`];
      const fault = 'error' in outcome ? outcome.error : benchmark.difference(outcome.memories, reference.memories);
      return fault ? [fault] : [];
    },
  };
}

function piglitTrial(path: string): Trial | undefined {
  const test = readTestFile(path);
  return test.applies && !test.mustBeRefused
    ? { job: test.job, faults: (result) => faultsOf(test, result) }
    : undefined;
}

function faultsWith(il: Uint8Array, trial: Trial): string[] {
  try {
    return trial.faults(runOnClwasm(trial.job, undefined, il));
  } catch (error) {
    return [`crashed: ${String(error).split('\n')[0]}`];
  }
}

function compareAnswers(programs: readonly Program[]): boolean {
  const totals = new Map(flags.variant.map((variant) => [variant, { passed: 0, failed: 0, refused: 0 }]));
  let pairs = 0;
  for (const { name, open } of programs) {
    const chosen = [...totals].filter(() => pairs++ % flags.every === 0);
    const trial = chosen.length > 0 && open();
    if (!trial) continue;
    for (const [variant, total] of chosen) {
      const translation = translate(trial.job, variant);
      const faults = 'il' in translation ? faultsWith(translation.il, trial) : [translation.refusal];
      const outcome = 'refusal' in translation ? 'refused' : faults.length > 0 ? 'failed' : 'passed';
      total[outcome]++;
      if (outcome !== 'passed') console.log(`${outcome} ${variant} ${name}: ${faults[0]}`);
    }
  }
  for (const [variant, { passed, failed, refused }] of totals) {
    console.log(`${variant}: ${passed} of ${passed + failed} modules pass; the translator refuses ${refused} more`);
  }
  const all = [...totals.values()];
  return all.some(({ passed }) => passed > 0) && all.every(({ failed }) => failed === 0);
}

/** The least time of each module. They take turns, so that a busy machine slows all alike. */
function leastTimes(job: Job, sources: readonly (string | Uint8Array)[]): number[] {
  const launches = sources.map((source) =>
    withProgram(compile(source).wasm, (program) => prepare(program, job.launches[0])),
  );
  const least = launches.map(() => Infinity);
  for (let round = 0; round < TIMED_ROUNDS; round++) {
    launches.forEach((launch, index) => {
      const start = performance.now();
      launch.run();
      least[index] = Math.min(least[index], performance.now() - start);
    });
  }
  for (const launch of launches) launch.collect();
  return least;
}

function compareTimes(chosen: readonly Benchmark[]): boolean {
  const ratios = chosen.flatMap((benchmark) => {
    const job = benchmark.job();
    const translation = translate(job, 'spir64-O2');
    const label = benchmark.name.padEnd(24);
    if ('refusal' in translation) {
      console.log(`${label} refused by ${translation.refusal}`);
      return [];
    }
    const [source, il] = leastTimes(job, [job.source, translation.il]);
    console.log(
      `${label} ${source.toFixed(2)} ms from source, ${il.toFixed(2)} ms from SPIR-V: ${(il / source).toFixed(2)}`,
    );
    return [il / source];
  });
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`geometric mean of ${ratios.length} ratios: ${mean.toFixed(3)} (at most ${TIME_LIMIT} passes)`);
  return mean <= TIME_LIMIT;
}

const isChosen = ({ name }: { name: string }): boolean => new RegExp(flags.only).test(name);
const programs = (): Program[] => [
  ...benchmarks().map((benchmark) => ({ name: `bench/${benchmark.name}`, open: () => benchmarkTrial(benchmark) })),
  ...piglitFiles().map(({ name, path }) => ({ name, open: () => piglitTrial(path) })),
];
if (flags.fixtures) makeFixtures();
else if (flags.time) process.exitCode = compareTimes(benchmarks().filter(isChosen)) ? 0 : 1;
else process.exitCode = compareAnswers(programs().filter(isChosen)) ? 0 : 1;
