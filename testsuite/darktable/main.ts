// Builds every kernel file of Debian's darktable package in one process, then runs some kernels beside PoCL:
// `npm run darktable`, or `npm run darktable -- --build-only` where PoCL is not installed.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compile } from '../../compiler/index.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { debianFiles } from '../peers/debian.ts';
import type { Job, JobResult, Launch } from '../peers/jobs.ts';
import { runOnPeer } from '../peers/native.ts';
import { LAUNCHES } from './launches.ts';

/** Of the largest value in a picture. The two differ in their math functions, and PoCL fuses multiply and add. */
const TOLERANCE = 1e-5;

const { values: flags } = parseArgs({ options: { 'build-only': { type: 'boolean' } } });
const folder = join(debianFiles('darktable'), 'usr/share/darktable/kernels');

function jobOf(name: string, launches: readonly Launch[] = []): Job {
  const file = join(folder, name);
  return { file, source: readFileSync(file, 'utf8'), options: '', launches };
}

function report(passed: boolean, name: string, text: string): void {
  console.log(`${passed ? 'ok  ' : 'FAIL'} ${name.padEnd(26)} ${text}`);
  if (!passed) process.exitCode = 1;
}

function secondsSince(start: number): string {
  return `${((performance.now() - start) / 1000).toFixed(2).padStart(6)} s`;
}

function build(name: string): void {
  const start = performance.now();
  try {
    const { file, source } = jobOf(name);
    const { wasm } = compile(source, { fileName: file });
    report(
      WebAssembly.validate(new Uint8Array(wasm)),
      name,
      `${secondsSince(start)} ${(wasm.length / 1000).toFixed(0).padStart(6)} kB`,
    );
  } catch (error) {
    report(false, name, String(error));
  }
}

/** What the buffers and images hold after the launch. */
function outputsOf(result: JobResult, launch: Launch, position: number): Float32Array[] {
  const outcome = 'error' in result ? result : result.launches[position];
  if ('error' in outcome) throw new Error(`${launch.kernel}: ${outcome.error}`);
  return outcome.memories.map((bytes) => new Float32Array(bytes.slice().buffer));
}

/** NaN if either holds one. */
function relativeDifference(ours: Float32Array, theirs: Float32Array): number {
  const largest = theirs.reduce((most, value) => Math.max(most, Math.abs(value)), Number.MIN_VALUE);
  return theirs.reduce((most, value, index) => Math.max(most, Math.abs(value - ours[index])), 0) / largest;
}

function compare(name: string, launches: readonly Launch[]): void {
  const job = jobOf(name, launches);
  const results = [runOnClwasm(job), runOnPeer('pocl', job)];
  launches.forEach((launch, position) => {
    const [ours, theirs] = results.map((result) => outputsOf(result, launch, position));
    const difference = Math.max(...theirs.map((values, index) => relativeDifference(ours[index], values)));
    // Outputs start blank, so agreement means something only if there is a picture.
    const isDrawn = theirs[1].some((value) => value !== 0);
    report(isDrawn && difference <= TOLERANCE, launch.kernel, `differs from PoCL by ${difference.toExponential(1)}`);
  });
}

const names = readdirSync(folder).filter((name) => name.endsWith('.cl'));
const start = performance.now();
for (const name of names.sort()) build(name);
console.log(`${names.length} files in ${secondsSince(start).trim()}`);
if (!flags['build-only']) for (const [name, launches] of Object.entries(LAUNCHES)) compare(name, launches);
