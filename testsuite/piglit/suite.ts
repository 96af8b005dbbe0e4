// Finds piglit's program tests, and judges a run of one.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SCALAR_BYTES } from '../../runtime/format/launch.ts';
import { debianFiles } from '../peers/debian.ts';
import type { JobResult } from '../peers/jobs.ts';
import { DISPUTED } from './disputed.ts';
import type { Expectation, TestFile } from './format.ts';
import { isClose, readNumber } from './numbers.ts';

/** In order, and without the disputed ones. */
export function piglitFiles(): { name: string; path: string }[] {
  // The tests are the same for every architecture, but the folder is named after it.
  const libraries = join(debianFiles('piglit'), 'usr/lib');
  const root = join(libraries, readdirSync(libraries).find((name) => name.includes('linux')) ?? '', 'piglit');
  return ['tests/cl/program', 'generated_tests/cl']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((name) => /\.(cl|program_test)$/.test(name) && !(name in DISPUTED))
    .sort()
    .map((name) => ({ name, path: join(root, name) }));
}

function mismatch({ index, type, lanes, data, tolerance }: Expectation, memory: Uint8Array): string[] {
  const view = new DataView(memory.buffer, memory.byteOffset);
  for (let position = 0; position < data.byteLength / SCALAR_BYTES[type]; position++) {
    if (lanes === 3 && position % 4 === 3) continue;
    const [got, wanted] = [readNumber(view, type, position), readNumber(data, type, position)];
    if (!isClose(type, got, wanted, tolerance)) return [`argument ${index}[${position}] is ${got}, not ${wanted}`];
  }
  return [];
}

export function faultsOf({ mustBeRefused, cases }: TestFile, result: JobResult): string[] {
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
