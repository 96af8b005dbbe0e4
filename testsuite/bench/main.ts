// The benchmark: `npm run bench`, or `npm run bench -- --only gemm` for some kernels alone. `--chart FILE` draws the
// ratios. It needs a quiet machine. docs/performance.md describes the method.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { PYTHON } from '../peers/native.ts';
import { benchmarks } from './cases.ts';
import { CLANG } from './clang.ts';
import { type Row, timeKernel } from './kernels.ts';
import { collective, firstLaunch, scaling, smallLaunch, start, twoThreads } from './overheads.ts';
import { chart, kernelTable, markdown } from './table.ts';

const { values: flags } = parseArgs({ options: { only: { type: 'string' }, chart: { type: 'string' } } });

function firstLine(command: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return status === 0 ? stdout.split('\n')[0] : undefined;
}

const pocl = firstLine(PYTHON, '-c', 'import pyopencl; print(pyopencl.get_platforms()[0].version)');
const clang = firstLine(CLANG, '--version');
const peers = { pocl: pocl !== undefined, clang: clang !== undefined };
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
console.log(pocl ?? 'PoCL is not installed (pocl-opencl-icd, python3-pyopencl)');
console.log(clang ?? 'clang is not installed (clang-19, lld-19, wasi-libc, libclang-rt-19-dev-wasm32)');

const isChosen = (name: string): boolean => new RegExp(flags.only ?? '').test(name);
const chosen = benchmarks().filter(({ name }) => isChosen(name));
const rows: Row[] = [];
for (const folder of new Set(chosen.map(({ name }) => name.split('/')[0]))) {
  const timed = chosen.filter(({ name }) => name.startsWith(`${folder}/`)).map((each) => timeKernel(each, peers));
  console.log(`\n${folder}, in milliseconds:\n\n${kernelTable(timed)}`);
  rows.push(...timed);
}
if (flags.chart) writeFileSync(flags.chart, chart(rows));

const overheads = [smallLaunch, twoThreads, collective, firstLaunch, start, scaling].filter(({ name }) =>
  isChosen(`overheads/${name}`),
);
if (overheads.length > 0) console.log(`\n${markdown([['What', 'Measured'], ...overheads.map((find) => find(peers))])}`);
