// OpenCL host programs in C and C++, built as docs/emscripten.md says. `emcc` must be on the PATH.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { debianFiles } from '../peers/debian.ts';
import { ISOLATION, newPage, serve } from './browser.ts';
import { deploy, ENVIRONMENT, folderWith } from './programs.ts';

/** Emscripten builds each of its system libraries when it first needs it. */
const PATIENT = { timeout: 900_000 };
const MEGABYTE = 2 ** 20;

function shell(folder, command) {
  const env = { ...ENVIRONMENT, CLWASM_THREADS: '2' };
  return new Promise((resolve) => {
    const child = execFile('sh', ['-c', command], { cwd: folder, env }, (error, out, log) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, out, log }),
    );
    onTestFinished(() => void child.kill('SIGKILL'));
  });
}

/** Gives the output of a command that must succeed. */
async function succeed(folder, command) {
  const { status, out, log } = await shell(folder, command);
  expect(status, `${command}\n${out}${log.replace(/^.{500,}$/gm, '…')}`).toBe(0);
  return out;
}

function copyOf(path, files = {}) {
  const folder = folderWith(files);
  const filter = (source) => !/(node_modules|dist|recording)$/.test(source);
  cpSync(join(import.meta.dirname, path), folder, { recursive: true, filter });
  return folder;
}

/** The first line that the page prints. */
async function printedBy(folder, headers) {
  const [page, origin] = [await newPage(), await serve(folder, headers)];
  return new Promise((resolve, reject) => {
    page.on('console', (message) => message.type() === 'log' && resolve(message.text()));
    page.on('pageerror', reject);
    page.goto(origin).catch(reject);
  });
}

test('every function of cl.h does what is specified, also optimised and from a recording', PATIENT, async () => {
  const folder = copyOf('emscripten/api');
  cpSync(join(import.meta.dirname, '../spirv/fixtures/handmade.spv'), join(folder, 'handmade.spv'));
  await succeed(folder, 'emcc -c -O2 -Wall -Wextra -Werror *.c $(npx clwasm cflags)');
  await succeed(folder, 'emcc -Werror *.o $(npx clwasm cflags) -lOpenCL -o api.js');

  const header = await succeed(folder, 'emcc -E -P -x c check.h $(npx clwasm cflags) | sed /cl_gl_object_type/q');
  const declared = [...header.matchAll(/\b(cl[A-Z]\w+)\s*\(/g)].map(([, name]) => name);
  const called = WebAssembly.Module.imports(new WebAssembly.Module(readFileSync(join(folder, 'api.wasm'))));
  expect(declared.length).toBeGreaterThan(110);
  expect(called.map(({ name }) => name)).toEqual(expect.arrayContaining(declared));

  const passed = { status: 0, out: expect.stringMatching(/^0 of \d{4} checks failed\n$/), log: '' };
  expect(await shell(folder, 'CLWASM_RECORD=kernels node api.js')).toEqual(passed);
  await succeed(folder, 'emcc -O3 *.o $(npx clwasm cflags --recording kernels) -o api.js');
  expect(statSync(join(folder, 'api.js')).size).toBeLessThan(MEGABYTE / 2);
  expect(await shell(deploy(folder), 'node api.js')).toEqual(passed);
});

test('opencl.hpp works, with exceptions, and each answer has the size of its type there', PATIENT, async () => {
  const out = await succeed(copyOf('emscripten'), 'em++ bindings.cpp $(npx clwasm cflags) -o host.js && node host.js');
  expect(out.split('\n')).toEqual([
    '103 102 101 100 107 106 105 104 ',
    'clBuildProgram -11 <source>:1:24:',
    'each function answered at least 3 queries',
    '',
  ]);
});

describe('a program', PATIENT, () => {
  const files = { 'include/word.h': '#define WORD "kernel"', 'other/include/word.h': '#define WORD "другой"' };
  const said = (word, end = 'threads, last') => `host 1, ${word} 1, host 2, ${word} 2, ${end}`;

  test('has the files and environment of its process, prints in order, and ends with its status', async () => {
    const folder = copyOf('emscripten', files);
    const command = 'emcc process.c $(npx clwasm cflags) -o host.js && node host.js';
    expect(await shell(folder, command)).toMatchObject({ status: 3, out: `${said('kernel')}\n` });
    expect(readFileSync(join(folder, 'written.txt'), 'utf8')).toBe('return');

    // Here no package.json says that it is a module, and there is no clwasm.
    const moved = deploy(folder);
    const ended = { status: 4, out: `${said('другой', 'last')}\n`, log: '' };
    expect(await shell(join(moved, 'other'), 'node ../host.js callback')).toEqual(ended);
    expect(await shell(moved, 'FOLDER=other node host.js callback')).toEqual(ended);
    expect(await shell(moved, 'node host.js trap')).toMatchObject({
      status: 5,
      out: 'host 1, CL_OUT_OF_RESOURCES, last\n',
    });
    expect(await shell(moved, 'rm include/word.h && CLWASM_LOG_ERRORS=1 node host.js')).toEqual({
      status: 1,
      out: 'error -11, last\n',
      log: expect.stringMatching(/^clwasm: clBuildProgram: CL_BUILD_PROGRAM_FAILURE: .*word\.h/),
    });
  });

  test('is a module that runs twice, and from its recording tells of a header that has changed', async () => {
    const main = `import run from './host.mjs';
      for (const how of ['return', 'callback']) await run({ arguments: [how], print: (line) => console.log(how, line) });`;
    const folder = copyOf('emscripten', { ...files, 'main.js': main });
    const both = { status: 4, out: `return ${said('kernel')}\ncallback ${said('kernel', 'last')}\n`, log: '' };
    await succeed(folder, 'emcc -O2 process.c $(npx clwasm cflags) -o host.mjs');
    expect(await shell(folder, 'CLWASM_RECORD=kernels node main.js')).toEqual(both);

    await succeed(folder, 'emcc process.c $(npx clwasm cflags --recording kernels) -o host.mjs');
    writeFileSync(join(folder, 'include/word.h'), '#define WORD "edited"');
    expect(await shell(folder, 'node main.js')).toMatchObject({
      status: 1,
      log: expect.stringMatching(
        /^clwasm: clBuildProgram: CL_COMPILER_NOT_AVAILABLE: .*include\/word\.h.*CLWASM_RECORD/,
      ),
    });
    rmSync(join(folder, 'include'), { recursive: true });
    expect(await shell(folder, 'node main.js')).toEqual(both);
  });

  test('compiles in a page, from the files that it brings, and has threads if that is isolated', async () => {
    const folder = copyOf('emscripten', files);
    await succeed(folder, 'emcc process.c $(npx clwasm cflags) --preload-file include -o index.html');
    expect(await printedBy(folder, ISOLATION)).toBe(said('kernel'));
    expect(await printedBy(folder, {})).toBe(said('kernel', 'one thread, last'));
  });
});

test('the example runs under Node, and from its recording in a page', PATIENT, async () => {
  const folder = copyOf('../../examples/emscripten');
  // The records of OEIS A006877 and A006878.
  const line = 'Up to 1000000, the longest way is that of 837799: 524 steps.';
  expect(await succeed(folder, 'npm run build && npm start')).toContain(line);
  await succeed(folder, 'npm run record && npm run page');
  expect(await printedBy(join(folder, 'dist'), {})).toBe(line);
});

describe("libraries from Debian's packages", PATIENT, () => {
  const headersOf = (name) => `-isystem '${join(debianFiles(name), 'usr/include')}'`;

  test('Boost.Compute sorts, scans and reduces, as on a CPU and as on a GPU', async () => {
    const folder = copyOf('emscripten');
    await succeed(folder, `em++ -c boost.cpp ${headersOf('libboost1.74-dev')} $(npx clwasm cflags)`);
    const results = 'reduce agrees\ninclusive_scan agrees\nexclusive_scan agrees\nsort agrees\n';
    const run = (flags) => succeed(folder, `em++ boost.o $(npx clwasm cflags ${flags}) -o host.js && node host.js`);
    expect(await run('')).toBe(`CPU\n${results}`);
    expect(await run('--as-gpu')).toBe(`GPU\n${results}`);
  });

  test('ViennaCL solves a sparse system, and again from its recording, with no compiler', async () => {
    const folder = copyOf('emscripten');
    await succeed(folder, `em++ -c viennacl.cpp ${headersOf('libviennacl-dev')} $(npx clwasm cflags)`);
    const solved = /^clwasm solved it in 1\d\d steps, with 0 wrong\n$/;
    const recorded = 'em++ viennacl.o $(npx clwasm cflags) -o host.js && CLWASM_RECORD=kernels node host.js';
    expect(await succeed(folder, recorded)).toMatch(solved);

    await succeed(folder, 'mkdir out && em++ -O2 viennacl.o $(npx clwasm cflags --recording kernels) -o out/host.js');
    const moved = deploy(join(folder, 'out'));
    const sizes = Object.fromEntries(readdirSync(moved).map((name) => [name, statSync(join(moved, name)).size]));
    console.log('ViennaCL from its recording:', sizes);
    expect(Object.keys(sizes)).toEqual(['host.js', 'host.wasm']);
    expect(sizes['host.js']).toBeLessThan(1.5 * MEGABYTE);
    expect(await succeed(moved, 'CLWASM_THREADS=3 node host.js')).toMatch(solved);
  });
});
