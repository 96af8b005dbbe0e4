// What the benchmark's commands share: the choice of kernels, the line that names the machine, and failures.
import { availableParallelism, cpus } from 'node:os';
import yargs, { type Argv } from 'yargs';
import { APPLICATION_SUITES, type Benchmark, OWN_SUITES, benchmarks } from './cases.ts';

interface Choice {
  readonly only: RegExp;
  readonly suite: readonly string[];
}

export function commandLine(script: string): Argv<Choice> {
  return yargs(process.argv.slice(2))
    .scriptName(`npm run ${script} --`)
    .options({
      only: {
        type: 'string',
        default: '',
        coerce: (patterns: string | string[]) => new RegExp([patterns].flat().join('|')),
        describe: 'Time the kernels whose suite/name matches this expression',
      },
      suite: {
        type: 'string',
        array: true,
        default: [...APPLICATION_SUITES, ...OWN_SUITES],
        describe: 'Folders of testsuite/bench/kernels, or absolute paths of others like them',
      },
    })
    .version(false)
    .strict();
}

/** Ends the command if there are none, unless it has other work. */
export function chosenBenchmarks({ only, suite }: Choice, hasOtherWork = false): Benchmark[] {
  const chosen = benchmarks(suite).filter(({ name }) => only.test(name));
  if (chosen.length > 0 || hasOtherWork) return chosen;
  console.error(`No kernel of ${suite.join(', ')} matches ${only}.`);
  return process.exit(2);
}

export function describeMachine(): string {
  return `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version} (V8 ${process.versions.v8})`;
}

/** A kernel that is refused or wrong is reported and fails the command, and the others are still timed. */
export async function timeEach<Row>(
  chosen: readonly Benchmark[],
  time: (benchmark: Benchmark) => Row | Promise<Row>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const benchmark of chosen) {
    try {
      rows.push(await time(benchmark));
    } catch (error) {
      const lines = (error instanceof Error ? error.message : String(error)).split('\n');
      console.log(`${benchmark.name} FAILED: ${lines.find((line) => line.includes('error')) ?? lines[0]}`);
      process.exitCode = 1;
    }
  }
  return rows;
}
