// What the build step costs: whole runs of the built command, beside clang and an earlier release. docs/builds.md
// describes the method.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { debianFiles } from '../peers/debian.ts';
import { CLANG } from './clang.ts';
import { figure, markdown } from './table.ts';

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
const APPLICATIONS = join(ROOT, 'testsuite/bench/kernels/applications');

/** Has Node say, as it exits, how much memory it took at most, in kilobytes. */
const REPORT_MEMORY = `data:text/javascript,${encodeURIComponent(`
  import { writeFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeFileSync('peak', String(process.resourceUsage().maxRSS)));`)}`;

interface BuildRivals {
  /** Whether clang is installed. */
  readonly clang: boolean;
  /** The folder of a built copy of another version. */
  readonly release?: string;
  readonly rounds: number;
}

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

async function execute(folder: string, command: string, words: readonly string[]): Promise<void> {
  // Whatever the user has set, a run has the default number of jobs, and a cache only where it names one.
  const env = { ...process.env, CLWASM_JOBS: '', CLWASM_CACHE: '0' };
  const [status] = await once(
    spawn(command, words, { cwd: folder, env, stdio: ['ignore', 'ignore', 'inherit'] }),
    'exit',
  );
  if (status !== 0) throw new Error(`${command} ${words.join(' ')} failed`);
}

async function secondsFor(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

async function clwasm(root: string, folder: string, words: readonly string[]): Promise<Cost> {
  const all = ['--import', REPORT_MEMORY, join(root, 'dist/bin/clwasm.js'), ...words, '-w'];
  const seconds = await secondsFor(() => execute(folder, process.execPath, all));
  return { seconds, megabytes: Number(readFileSync(join(folder, 'peak'), 'utf8')) / 1024 };
}

/** As `make -j` would, with the largest first. */
async function clang(folder: string, sources: readonly string[], jobs: number): Promise<Cost> {
  const queue = sources.values();
  const job = async (): Promise<void> => {
    for (const source of queue) await execute(folder, CLANG, ['-c', '-O2', '-w', source]);
  };
  return { seconds: await secondsFor(() => Promise.all(Array.from({ length: jobs }, job))), megabytes: NaN };
}

/** The rivals take turns. Each keeps its least time, since noise only adds, and its most memory. */
async function inTurns(rounds: number, rivals: readonly (false | (() => Promise<Cost>))[]): Promise<Cost[]> {
  const costs = rivals.map((rival) => ({ seconds: rival ? Infinity : NaN, megabytes: 0 }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, rival] of rivals.entries()) {
      if (!rival) continue;
      const { seconds, megabytes } = await rival();
      costs[index].seconds = Math.min(costs[index].seconds, seconds);
      costs[index].megabytes = Math.max(costs[index].megabytes, megabytes);
    }
  }
  return costs;
}

function row(what: string, cost: Cost, jobs: number, beside: string, other: Cost): string[] {
  const comparison = Number.isNaN(other.seconds)
    ? ['', '', '']
    : [beside, figure(other.seconds), figure(cost.seconds / other.seconds)];
  return [what, figure(cost.seconds), ...comparison, figure(cost.megabytes / jobs)];
}

async function darktableRows(folder: string, { clang: hasClang, rounds }: BuildRivals): Promise<string[][]> {
  const jobs = availableParallelism();
  const sizeOf = (path: string): number => statSync(join(folder, path)).size;
  const sources = readdirSync(join(folder, 'kernels'))
    .filter((name) => name.endsWith('.cl'))
    .map((name) => `kernels/${name}`)
    .sort((one, other) => sizeOf(other) - sizeOf(one));
  const build = (): Promise<Cost> => clwasm(ROOT, folder, ['compile', 'kernels', '--out-dir=out', '--cache-dir=cache']);
  let edits = 0;
  const afterEditing = (source: string) => (): Promise<Cost> => {
    appendFileSync(join(folder, source), `\nkernel void added_${edits++}(global int *out) { *out = 1; }\n`);
    return build();
  };
  const fromNothing = (): Promise<Cost> => {
    rmSync(join(folder, 'cache'), { recursive: true, force: true });
    return build();
  };
  // The lower quartile by size.
  const small = sources[Math.floor(0.75 * sources.length)];
  const [cold, unchanged, smallEdit, largeEdit, native] = await inTurns(rounds, [
    fromNothing,
    build,
    afterEditing(small),
    afterEditing(sources[0]),
    hasClang && (() => clang(folder, sources, jobs)),
  ]);
  return [
    row(`darktable's ${sources.length} files, cold`, cold, jobs, `clang -c -O2, ${jobs} at once`, native),
    row('The same, with nothing changed', unchanged, 1, 'cold', cold),
    row(`With a kernel added to ${small}`, smallEdit, 1, 'cold', cold),
    row(`With a kernel added to ${sources[0]}`, largeEdit, 1, 'cold', cold),
  ];
}

/** A table of the seconds that each build takes, of their ratio to something else's, and of the memory for each job. */
export async function buildTable(rivals: BuildRivals): Promise<string> {
  const { release, rounds } = rivals;
  const hashcat = join(debianFiles('hashcat-data'), 'usr/share/hashcat/OpenCL');
  const commands = {
    'check of basic.cl': ['check', 'kernels/basic.cl'],
    "hashcat's SHA-256, cold": ['compile', join(APPLICATIONS, 'hashcat-sha256.cl'), '-I', hashcat],
    'saxpy, cold': ['compile', join(APPLICATIONS, '../core/saxpy.cl')],
  };
  const folder = mkdtempSync(join(tmpdir(), 'clwasm-builds-'));
  try {
    cpSync(join(debianFiles('darktable'), 'usr/share/darktable/kernels'), join(folder, 'kernels'), { recursive: true });
    const rows: string[][] = [];
    for (const [what, words] of Object.entries(commands)) {
      const [ours, theirs] = await inTurns(rounds, [
        () => clwasm(ROOT, folder, words),
        release !== undefined && (() => clwasm(resolve(release), folder, words)),
      ]);
      rows.push(row(what, ours, 1, 'the release', theirs));
    }
    rows.unshift(...(await darktableRows(folder, rivals)));
    return markdown([['Build', 'Seconds', 'Beside', 'Its seconds', 'Ratio', 'MB a job'], ...rows]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
