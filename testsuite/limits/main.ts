// Compiles each large program in a process of its own, with a heap of 1 GB, and holds it to its time:
// `npm run limits -- --help`.
import { spawnSync } from 'node:child_process';
import yargs from 'yargs';
import { EXCESSES } from './excesses.ts';
import { GIANTS } from './giants.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run limits --')
  .options({
    only: { type: 'string', default: '', describe: 'Run the programs whose name matches this regular expression' },
    here: { type: 'boolean', describe: 'Stay in this process, as a profiler needs' },
  })
  .version(false)
  .strict()
  .parseSync();

/** Processor time, of all threads together, so that a busy machine changes little. */
const SECONDS = { compiled: 20, refused: 10 };
const PATIENCE_MS = 120_000;

function timed<Result>(step: () => Result): [Result, number] {
  const start = process.cpuUsage();
  const result = step();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

async function runHere(name: string): Promise<boolean> {
  const { checkAnswers, checkRefusal, compileGiant } = await import('./attempt.ts');
  const giant = GIANTS[name]?.();
  const [wasm, seconds] = timed(() => (giant ? compileGiant(giant.source) : checkRefusal(EXCESSES[name]())));
  if (giant && wasm) await checkAnswers(giant, wasm);
  const isInTime = seconds <= (giant ? SECONDS.compiled : SECONDS.refused);
  const outcome = wasm ? `right, ${Math.ceil(wasm.length / 1000)} kB` : 'refused';
  console.log(`${name}: ${outcome}, ${seconds.toFixed(1)} s${isInTime ? '' : ', which is too slow'}`);
  return isInTime;
}

function runApart(name: string): boolean {
  const only = `^${name.replace(/\W/g, '\\$&')}$`;
  const args = ['--max-old-space-size=1024', process.argv[1], '--here', '--only', only];
  const { status, signal } = spawnSync(process.execPath, args, { stdio: 'inherit', timeout: PATIENCE_MS });
  if (status !== 0) console.log(`${name}: fails${signal ? `, ended by ${signal}` : ''}`);
  return status === 0;
}

const names = Object.keys({ ...GIANTS, ...EXCESSES }).filter((name) => new RegExp(flags.only).test(name));
if (names.length === 0) {
  console.error(`no program's name matches ${flags.only}`);
  process.exitCode = 2;
}
for (const name of names) if (!(flags.here ? await runHere(name) : runApart(name))) process.exitCode = 1;
