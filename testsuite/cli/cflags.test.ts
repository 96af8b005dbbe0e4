// What can be told of the C API without emcc. testsuite/hosts/emscripten.test.ts builds programs with it.
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { FUNCTIONS } from '../../runtime/c/functions.ts';
import * as cl from '../../runtime/cl/index.ts';
import { clwasm, enterFolder } from './terminal.ts';

test('each function of clwasm/cl has a row for C', () => {
  const functions = Object.keys(cl).filter((name) => /^cl[A-Z](?!.*Async$|etExtensionFunctionAddress)/.test(name));
  const rows = Object.keys(FUNCTIONS).filter((name) => !name.includes('GL'));
  expect(rows.sort()).toEqual(functions.sort());
});

test.each([
  ['', ['runtime.generated.js', 'compiler.generated.js']],
  ['--no-compiler', ['runtime.generated.js']],
  ['--recording made', ['runtime.generated.js', 'emscripten.js']],
  ['--recording made --compiler', ['runtime.generated.js', 'compiler.generated.js', 'emscripten.js']],
])('cflags %s prints one line, which takes in %j', async (flags, scripts) => {
  enterFolder({ 'made/emscripten.js': '' });
  const { status, out } = await clwasm(`cflags ${flags}`);
  expect([status, out.split('\n').length]).toEqual([0, 2]);
  expect([...out.matchAll(/--extern-pre-js=\S+\/(\S+)/g)].map(([, name]) => name)).toEqual(scripts);
});

test('a path with a space is given from the current folder, or else escaped', async () => {
  enterFolder({ 'my work/made/emscripten.js': '', 'my work/include/CL/cl.h': '' });
  const outside = process.cwd();
  vi.stubEnv('CONDA_PREFIX', join(outside, 'my work'));
  try {
    expect((await clwasm('cflags')).out).toContain(`-idirafter${outside}/my\\ work/include `);
    process.chdir('my work');
    expect((await clwasm('cflags --recording made')).out).toMatch(/^-idirafterinclude .*=made\/emscripten\.js /);
  } finally {
    vi.unstubAllEnvs();
  }
});

test('a folder that is no recording is refused, with the way to make one', async () => {
  enterFolder({ 'kernels/k.cl': '' });
  const log = expect.stringContaining('CLWASM_RECORD=kernels');
  expect(await clwasm('cflags --recording kernels')).toEqual({ status: 1, out: '', log });
});
