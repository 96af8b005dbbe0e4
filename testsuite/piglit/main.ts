// Runs the OpenCL program tests of Debian's piglit package: `npm run piglit -- --help`.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import yargs from 'yargs';
import { WIDTHS } from '../../compiler/backend.ts';
import { SCALAR_BYTES } from '../../runtime/format/launch.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { debianFiles } from '../peers/debian.ts';
import type { JobResult } from '../peers/jobs.ts';
import { PEERS, runOnPeer } from '../peers/native.ts';
import { DISPUTED } from './disputed.ts';
import { type Expectation, type TestFile, readTestFile } from './format.ts';
import { isClose, readNumber } from './numbers.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run piglit --')
  .options({
    only: { type: 'string', default: '', describe: 'Run the files whose path matches this regular expression' },
    skip: { type: 'string', default: '^$', describe: 'Leave out the files whose path matches' },
    every: { type: 'number', default: 1, describe: 'Run only every nth file' },
    width: { choices: WIDTHS, describe: 'Run this many work-items a step' },
    unoptimized: { type: 'boolean', describe: 'Build with -cl-opt-disable' },
    peer: { choices: PEERS, describe: 'Run another implementation instead' },
  })
  .version(false)
  .strict()
  .parseSync();

function mismatch({ index, type, lanes, data, tolerance }: Expectation, memory: Uint8Array): string[] {
  const view = new DataView(memory.buffer, memory.byteOffset);
  for (let position = 0; position < data.byteLength / SCALAR_BYTES[type]; position++) {
    if (lanes === 3 && position % 4 === 3) continue;
    const [got, wanted] = [readNumber(view, type, position), readNumber(data, type, position)];
    if (!isClose(type, got, wanted, tolerance)) return [`argument ${index}[${position}] is ${got}, not ${wanted}`];
  }
  return [];
}

function faultsOf({ mustBeRefused, cases }: TestFile, result: JobResult): string[] {
  if ('error' in result) return mustBeRefused ? [] : [/.*error.*/.exec(result.error)?.[0] ?? result.error];
  if (mustBeRefused) return ['it should have been refused'];
  return cases.flatMap(({ name, expectations }, position) => {
    const launch = result.launches[position];
    const faults =
      'error' in launch
        ? [launch.error]
        : expectations.flatMap((wanted) => mismatch(wanted, launch.memories[wanted.index]));
    return faults.map((fault) => `${name}: ${fault}`);
  });
}

function run(test: TestFile): string[] {
  const job = flags.unoptimized ? { ...test.job, options: `${test.job.options} -cl-opt-disable` } : test.job;
  try {
    return faultsOf(test, flags.peer ? runOnPeer(flags.peer, job) : runOnClwasm(job, flags.width));
  } catch (error) {
    return [`crashed: ${String(error).split('\n')[0]}`];
  }
}

// The tests are the same for every architecture, but the folder is named after it.
const libraries = join(debianFiles('piglit'), 'usr/lib');
const root = join(libraries, readdirSync(libraries).find((name) => name.includes('linux')) ?? '', 'piglit');
const names = ['tests/cl/program', 'generated_tests/cl']
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((name) => /\.(cl|program_test)$/.test(name) && !(name in DISPUTED))
  .filter((name) => new RegExp(flags.only).test(name) && !new RegExp(flags.skip).test(name))
  .sort()
  .filter((_, position) => position % flags.every === 0);

const totals = { files: 0, passed: 0, cases: 0 };
for (const name of names) {
  const test = readTestFile(join(root, name));
  if (!test.applies) continue;
  const faults = run(test);
  totals.files++;
  totals.cases += test.cases.length;
  if (faults.length === 0) totals.passed++;
  else console.log(`${name} (${faults.length} faults) ${faults[0]}`);
}
console.log(`${totals.passed} of ${totals.files} files pass (${totals.cases} cases)`);
process.exitCode = totals.files > 0 && totals.passed === totals.files ? 0 : 1;
