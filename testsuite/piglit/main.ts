// Runs the OpenCL program tests of Debian's piglit package: `npm run piglit -- --help`.
import yargs from 'yargs';
import { WIDTHS } from '../../compiler/backend.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { PEERS, runOnPeer } from '../peers/native.ts';
import { runAtEdges } from '../peers/object.ts';
import { NEEDS_RUNTIME } from './disputed.ts';
import { type TestFile, readTestFile } from './format.ts';
import { faultsOf, piglitFiles } from './suite.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run piglit --')
  .options({
    only: { type: 'string', default: '', describe: 'Run the files whose path matches this regular expression' },
    skip: { type: 'string', default: '^$', describe: 'Leave out the files whose path matches' },
    every: { type: 'number', default: 1, describe: 'Run only every nth file' },
    width: { choices: WIDTHS, describe: 'Run this many work-items a step' },
    unoptimized: { type: 'boolean', describe: 'Build with -cl-opt-disable' },
    object: { type: 'boolean', describe: 'Run from object files, with arrays at both ends of memory' },
    peer: { choices: PEERS, describe: 'Run another implementation instead' },
  })
  .version(false)
  .strict()
  .parseSync();

function run(test: TestFile): string[] {
  const job = flags.unoptimized ? { ...test.job, options: `${test.job.options} -cl-opt-disable` } : test.job;
  try {
    if (flags.object) return runAtEdges(job, { width: flags.width }).flatMap((result) => faultsOf(test, result));
    return faultsOf(test, flags.peer ? runOnPeer(flags.peer, job) : runOnClwasm(job, flags.width));
  } catch (error) {
    return [`crashed: ${String(error).split('\n')[0]}`];
  }
}

const files = piglitFiles()
  .filter(({ name }) => new RegExp(flags.only).test(name) && !new RegExp(flags.skip).test(name))
  .filter(({ name }) => !(flags.object && NEEDS_RUNTIME.test(name)))
  .filter((_, position) => position % flags.every === 0);

const totals = { files: 0, passed: 0, cases: 0 };
for (const { name, path } of files) {
  const test = readTestFile(path);
  if (!test.applies) continue;
  const faults = run(test);
  totals.files++;
  totals.cases += test.cases.length;
  if (faults.length === 0) totals.passed++;
  else console.log(`${name} (${faults.length} faults) ${faults[0]}`);
}
console.log(`${totals.passed} of ${totals.files} files pass (${totals.cases} cases)`);
process.exitCode = totals.files > 0 && totals.passed === totals.files ? 0 : 1;
