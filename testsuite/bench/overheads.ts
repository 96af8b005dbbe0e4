// What a user pays besides the kernel's own time: launching, warming up, starting and compiling.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compile } from '../../compiler/index.ts';
import { debianFiles } from '../peers/debian.ts';
import { type Job, bytesOf } from '../peers/jobs.ts';
import { benchmarks } from './cases.ts';
import { type Peers, timeOnDriver } from './kernels.ts';
import { measure } from './measure.ts';
import { figure } from './table.ts';
import { median, timeOnce } from './timing.ts';

/** What was measured, and the result. */
type Finding = readonly [string, string];

function jobNamed(name: string): Job {
  const benchmark = benchmarks().find((each) => each.name === name);
  if (!benchmark) throw new Error(`there is no benchmark ${name}`);
  return benchmark.job();
}

export function smallLaunch(peers: Peers): Finding {
  const saxpy = jobNamed('core/saxpy');
  const job = { ...saxpy, launches: [{ ...saxpy.launches[0], global: [64] }] };
  const ours = measure('clwasm', [compile(job.source).wasm, job]).milliseconds;
  const theirs = peers.drivers.map(
    (driver) => `${driver.name} ${figure(timeOnDriver(driver, job).milliseconds * 1000)} µs`,
  );
  return ['Enqueue and finish of 64 work-items', [`${figure(ours * 1000)} µs`, ...theirs].join('; ')];
}

export function collective(): Finding {
  const tree = jobNamed('core/reduce');
  const source = `kernel void reduce(global float *sums, global const float *in, local float *unused) {
    float sum = work_group_reduce_add(in[get_global_id(0)]);
    if (get_local_id(0) == 0) sums[get_group_id(0)] = sum;
  }`;
  const [byTree, byCollective] = [tree.source, source].map((text) =>
    measure('clwasm', [compile(text, { buildOptions: '-cl-std=CL2.0' }).wasm, tree], 1),
  );
  const [expected, sums] = [byTree, byCollective].map(
    ({ memories }) => new Float32Array(Uint8Array.from(memories[0]).buffer),
  );
  if (!sums.every((sum, group) => Math.abs(sum / expected[group] - 1) < 1e-5))
    throw new Error('the collective sums differ');
  return [
    '`work_group_reduce_add`',
    `${figure(byTree.milliseconds / byCollective.milliseconds)} times as fast as the tree of reduce`,
  ];
}

/** Launches alternate between one thread and two, and the fastest of each count, so that a busy host matters less. */
export function twoThreads(): Finding {
  const gains = ['black-scholes', 'mandelbrot', 'nbody', 'gemm-naive', 'chacha', 'trig4'].map((name) => {
    const job = jobNamed(`core/${name}`);
    return `${name} ${figure(measure('secondThread', [compile(job.source).wasm, job]))}`;
  });
  return ['Gain from a second thread', gains.join(', ')];
}

export function firstLaunch(): Finding {
  const mandelbrot = jobNamed('core/mandelbrot');
  const size = 4096;
  const args = [
    { kind: 'buffer', bytes: new Uint8Array(4 * size * size) },
    { kind: 'value', bytes: bytesOf(Int32Array.of(512)) },
  ] as const;
  const job = { ...mandelbrot, launches: [{ ...mandelbrot.launches[0], global: [size, size], args }] };
  const { first, warm } = measure('firstLaunch', [compile(job.source).wasm, job]);
  return ['First large launch of a process', `${figure(first)} ms, ${figure(first / warm)} times a warm one`];
}

export function start(): Finding {
  const folder = mkdtempSync(join(tmpdir(), 'clwasm-bench-'));
  try {
    writeFileSync(join(folder, 'saxpy.wasm'), compile(jobNamed('core/saxpy').source).wasm);
    writeFileSync(join(folder, 'bare.mjs'), '');
    writeFileSync(
      join(folder, 'saxpy.mjs'),
      `import { readFileSync } from 'node:fs';
       import { load } from ${JSON.stringify(import.meta.resolve('clwasm'))};
       const { kernels } = await load(readFileSync('saxpy.wasm'));
       const [out, x] = [new Float32Array(64), new Float32Array(64).fill(1)];
       await kernels.saxpy({ global: [64] }, out, x, x, 2, 64);
       process.exitCode = out[63] === 3 ? 0 : 1;`,
    );
    const time = (script: string): number => timeOnce(() => execFileSync(process.execPath, [script], { cwd: folder }));
    const pairs = Array.from({ length: 31 }, () => [time('bare.mjs'), time('saxpy.mjs')]);
    const [bare, loaded] = [0, 1].map((index) => median(pairs.map((pair) => pair[index])));
    return ['Import, load and launch of saxpy', `${figure(loaded - bare)} ms on top of Node's ${figure(bare)} ms`];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** How basic.cl defines functions, tags, type names and enumerators. */
const DEFINITIONS = [
  /^(?:[\w*]+[ \t]+)*(\w+)[ \t]*\(/gm,
  /^(?:typedef )?(?:enum|struct) (\w+)/gm,
  /^} (\w+);/gm,
  /^ {2}([A-Z]\w+) += \d/gm,
];

/** Compiles darktable's basic.cl, and ten copies of it with other names. */
export function scaling(): Finding {
  const file = join(debianFiles('darktable'), 'usr/share/darktable/kernels/basic.cl');
  const source = readFileSync(file, 'utf8');
  const defined = DEFINITIONS.flatMap((pattern) => [...source.matchAll(pattern)].map(([, name]) => name));
  const names = new RegExp(`\\b(${[...new Set(defined)].join('|')})\\b`, 'g');
  const body = source.replaceAll(/^#include.*$/gm, '');
  const copies = Array.from({ length: 9 }, (_, copy) => body.replaceAll(names, `$1_${copy}`));
  const [once, tenfold] = [source, [source, ...copies].join('\n')].map((text) => measure('compile', [text, file]));
  const time = `${figure(tenfold.milliseconds / once.milliseconds)} times its ${figure(once.milliseconds / 1000)} s`;
  const memory = `${figure(tenfold.bytes / once.bytes)} times its ${figure(once.bytes / 1e6)} MB`;
  return ["Compiling ten times darktable's basic.cl", `${time}, ${memory}`];
}
