// Recording the builds of clwasm/cl, and answering them again with no compiler.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cachedCompiler } from '../../bin/online/cached.ts';
import { answer } from '../../bin/online/calls.ts';
import { installCompiler, onlineCompiler } from '../../runtime/cl/objects/compiler.ts';
import * as cl from '../../runtime/cl/index.ts';
import { replay } from '../../runtime/replay/index.ts';
import { Sha256 } from '../../runtime/replay/sha256.ts';
import { enterFolder } from './terminal.ts';

const [device] = cl.clGetDeviceIDs(null, cl.CL_DEVICE_TYPE_ALL);
const SOURCE = '#include "n.h"\n#warning again\nkernel void times(global int *out) { *out = N * FACTOR; }';

function enter(files) {
  const before = onlineCompiler;
  enterFolder(files);
  onTestFinished(() => installCompiler(before));
}

function record(folder) {
  vi.stubEnv('CLWASM_RECORD', folder);
  installCompiler(cachedCompiler(answer));
  vi.unstubAllEnvs();
}

/** As if the modules of these recordings were imported, and nothing else. */
function play(...folders) {
  installCompiler(undefined);
  for (const folder of folders) {
    new Function('replay', readFileSync(`${folder}/index.mjs`, 'utf8').replace(/^import .*/m, ''))(replay);
  }
}

/** The kernel's result and the build log. */
function build(options, source = SOURCE) {
  using context = cl.clCreateContext(null, [device]);
  using queue = cl.clCreateCommandQueue(context, device);
  using program = cl.clCreateProgramWithSource(context, source);
  cl.clBuildProgram(program, null, options);
  using kernel = cl.clCreateKernel(program, 'times');
  using buffer = cl.clCreateBuffer(context, 0, 4);
  const out = new Int32Array(1);
  cl.clSetKernelArg(kernel, 0, buffer);
  cl.clEnqueueTask(queue, kernel);
  cl.clEnqueueReadBuffer(queue, buffer, true, 0, 4, out);
  return [out[0], cl.clGetProgramBuildInfo(program, device, cl.CL_PROGRAM_BUILD_LOG)];
}

test('SHA-256 agrees with Node, at each length around its padding', () => {
  for (let length = 0; length < 140; length++) {
    const [ours, theirs] = [new Sha256(), createHash('sha256')];
    const bytes = Uint8Array.from({ length }, (_, index) => index * 77 + length);
    for (const hash of [ours, theirs]) for (const part of [bytes, length % 2 ? 'é𝄞' : '']) hash.update(part);
    expect(ours.digest()).toBe(theirs.digest('hex'));
  }
});

test('a recording repeats binaries, logs and failures, and a miss says how to record', () => {
  enter({ 'n.h': '#define N 3' });
  record('first');
  const built = build('-D FACTOR=2');
  expect(built).toEqual([6, expect.stringContaining('warning: again')]);
  expect(() => build('')).toThrow(/CL_BUILD_PROGRAM_FAILURE/);
  record('second');
  build('-D FACTOR=5');

  play('first');
  expect(cl.clGetDeviceInfo(device, cl.CL_DEVICE_COMPILER_AVAILABLE)).toBe(true);
  expect(build('-D FACTOR=2')).toEqual(built);
  expect(() => build('')).toThrow(/CL_BUILD_PROGRAM_FAILURE: [^]*FACTOR/);
  const miss =
    /^CL_COMPILER_NOT_AVAILABLE: .*kernel times with the options "-D FACTOR=5" is not recorded.*CLWASM_RECORD/;
  expect(() => build('-D FACTOR=5')).toThrow(miss);
  expect(() => build('-D FACTOR=2', `${SOURCE} `)).toThrow(/is not recorded/);
  play('first', 'second');
  expect([build('-D FACTOR=2')[0], build('-D FACTOR=5')[0]]).toEqual([6, 15]);
});

test('of builds that differ in a header, the one that is there decides, and without it the latest', () => {
  enter({});
  record('kernels');
  for (const number of [2, 1, 3]) {
    writeFileSync('n.h', `#define N ${number}`);
    build('-D FACTOR=10');
    if (number !== 3) for (const name of readdirSync('kernels/calls')) utimesSync(`kernels/calls/${name}`, 1, 1);
  }
  play('kernels');
  const resultWith = (header) => (writeFileSync('n.h', header), build('-D FACTOR=10')[0]);
  expect([resultWith('#define N 1'), resultWith('#define N 2')]).toEqual([10, 20]);
  expect(() => resultWith('#define N 4')).toThrow(/was recorded with another 'n\.h'/);
  rmSync('n.h');
  expect(build('-D FACTOR=10')[0]).toBe(30);
});

test.each([
  [{ 'out/index.mjs': 'mine' }, /its index\.mjs is not that of a recording/],
  [{ 'out/calls/other.json': '{' }, /its calls.other\.json is damaged/],
  [{ out: 'a file' }, /cannot write/],
])('recording into %j fails with the cause, and replaces nothing', (files, cause) => {
  enter(files);
  record('out');
  expect(() => build('')).toThrow(new RegExp(`CLWASM_RECORD is 'out'.*${cause.source}`));
  for (const [path, text] of Object.entries(files)) expect(readFileSync(path, 'utf8')).toBe(text);
});
