import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dependencyRules } from '../../bin/build/dependencies.ts';
import { compile } from '../../compiler/index.ts';
import { COMMAND, node } from './processes.ts';
import { clwasm, enterFolder, SAXPY } from './terminal.ts';

const text = (path) => readFileSync(path, 'utf8');
const store = (name, value) => `kernel void ${name}(global int *out) { *out = ${value}; }`;

describe('compile', () => {
  test('it writes what compile() gives for the same options', async () => {
    const source = `#include <n.h>\n${store('k', 'N + M + K')}`;
    enterFolder({ 'k.cl': source, 'my headers/n.h': '#define K 1' });
    const outcome = await clwasm('compile k.cl -o gen/k.wasm -DN=4 -D M=-2 -cl-mad-enable -I', 'my headers');
    expect(outcome).toEqual({ status: 0, out: '', log: '' });
    const buildOptions = "-DN=4 -D M=-2 -cl-mad-enable -I 'my headers'";
    expect(new Uint8Array(readFileSync('gen/k.wasm'))).toEqual(
      compile(source, { fileName: 'k.cl', buildOptions }).wasm,
    );
  });

  test('-o links several sources, and --out-dir keeps them apart', async () => {
    const files = { 'a.cl': `int seven(void);\n${store('a', 'seven()')}`, 'b.cl': 'int seven(void) { return 7; }' };
    enterFolder({ ...files, 'src/c.cl': store('c', 1) });
    await clwasm('compile a.cl b.cl -o all.wasm');
    expect((await clwasm('run all.wasm --global 1')).out).toBe('out = [7]\n');
    await clwasm('compile b.cl src/c.cl --out-dir gen');
    expect(readdirSync('gen')).toEqual(['b.wasm', 'c.wasm']);
  });

  test('a failed run reports every source, and leaves the outputs as they were', async () => {
    enterFolder({ 'a.cl': store('a', 1), 'b.cl': store('b', '+'), 'c.cl': store('c', 'x'), 'gen/a.wasm': 'old' });
    const { status, log } = await clwasm('compile a.cl b.cl c.cl d.cl -o gen/');
    expect(status).toBe(1);
    expect(log).toMatch(/^b\.cl:1:42: error: .*\nkernel void b.*\n {41}\^\nc\.cl:1:41: error: .*'x'/);
    expect(log).toContain("cannot read 'd.cl': no such file");
    expect([readdirSync('gen'), text('gen/a.wasm')]).toEqual([['a.wasm'], 'old']);
  });

  test('if one output cannot be written, none is', async () => {
    enterFolder({ 'k.cl': SAXPY, 'k.wasm': 'old', 'k.d/file': '' });
    const { status, log } = await clwasm('compile k.cl -MD');
    expect([status, log]).toEqual([1, "clwasm: error: cannot write 'k.d': it is a folder\n"]);
    expect([readdirSync('.'), text('k.wasm')]).toEqual([['k.cl', 'k.d', 'k.wasm'], 'old']);
  });

  test('an output that is a link stays one', async () => {
    enterFolder({ 'k.cl': 'int a;', real: 'old' });
    symlinkSync('real', 'link');
    await clwasm('compile k.cl -E -o link');
    expect([lstatSync('link').isSymbolicLink(), text('real')]).toEqual([true, '# 1 "k.cl"\nint a;\n']);
  });

  test('-g writes a source map that the module names', async () => {
    enterFolder({ 'k.cl': SAXPY });
    await clwasm('compile k.cl -g -o gen/out.wasm');
    expect(JSON.parse(text('gen/out.wasm.map')).sources).toContain('k.cl');
    expect(text('gen/out.wasm')).toContain('out.wasm.map');
  });

  test('--emit shows a stage at the chosen width in place of the module, and --report comes with it', async () => {
    enterFolder({ 'k.cl': SAXPY });
    expect((await clwasm('compile k.cl --emit wat --width 4')).out).toContain('f32x4.mul');
    expect((await clwasm('compile k.cl --emit wat --width 1')).out).not.toContain('f32x4.mul');
    expect(existsSync('k.wasm')).toBe(false);
    expect((await clwasm('compile k.cl --report')).out).toContain('saxpy');
    expect(existsSync('k.wasm')).toBe(true);
  });

  test('a dependency file names the sources and the headers that were found', async () => {
    enterFolder({ 'k.cl': '#include "a b.h"', 'inc/a b.h': '' });
    await clwasm('compile k.cl -Iinc -E -o k.i -MF rules');
    expect(text('rules')).toBe('k.i: \\\n  k.cl \\\n  inc/a\\ b.h\n\ninc/a\\ b.h:\n');
  });

  test('a name stays text in a dependency file, or is refused', () => {
    expect(dependencyRules('100%', ['$(shell x)#:'], [])).toBe('100\\%: \\\n  $$(shell\\ x)\\#\\:\n');
    expect(() => dependencyRules('k', ['a\n\tcommand'], [])).toThrow('cannot name');
  });
});

describe('check', () => {
  test('a lone source must define what it calls, and one of several need not', async () => {
    enterFolder({ 'a.cl': `int seven(void);\n${store('a', 'seven()')}`, 'b.cl': 'int seven(void) { return 7; }' });
    expect((await clwasm('check a.cl')).log).toMatch(/^a\.cl:2:\d+: error: .*'seven' is declared but never defined/);
    expect(await clwasm('check a.cl b.cl')).toMatchObject({ status: 0, log: '' });
  });

  const WARNS = '#warning careful';

  test('a warning fails only under -Werror, and -w hides it', async () => {
    enterFolder({ 'k.cl': WARNS });
    expect(await clwasm('check k.cl --no-color')).toMatchObject({
      status: 0,
      log: 'k.cl:1:2: warning: careful\n#warning careful\n ^\n',
    });
    expect((await clwasm('check k.cl -Werror')).status).toBe(1);
    expect(await clwasm('check k.cl --build-options -w')).toMatchObject({ status: 0, log: '' });
  });

  test('diagnostics come as JSON or in colour', async () => {
    enterFolder({ 'k.cl': WARNS });
    const expected = { severity: 'warning', message: 'careful', file: 'k.cl', line: 1, column: 2 };
    expect(JSON.parse((await clwasm('check k.cl --json')).log)).toMatchObject([expected]);
    expect((await clwasm('check k.cl --color')).log).toContain('\x1b[1;35mwarning:\x1b[0m careful');
  });

  test('several sources together give at most 20 errors', async () => {
    enterFolder({ 'a.cl': '#error a\n'.repeat(15), 'b.cl': '#error b\n'.repeat(15) });
    expect((await clwasm('check a.cl b.cl')).log.match(/error:/g)).toHaveLength(20);
  });
});

describe('inspect', () => {
  test('it gives signatures, memory and build options', async () => {
    const tiled = `kernel __attribute__((reqd_work_group_size(8, 2, 1))) void tiled(global int *restrict p) {
      local int tile[16];
      tile[p[0]] = 1; barrier(CLK_LOCAL_MEM_FENCE); p[1] = tile[p[2]];
    }`;
    enterFolder({ 'k.cl': SAXPY + tiled });
    await clwasm('compile k.cl -DN=4');
    const { out } = await clwasm('inspect k.wasm');
    expect(out).toContain('saxpy(global float *out, global const float *x, constant float *y, float a)');
    expect(out).toMatch(
      /build options +-DN=4\n[^]*tiled\(global int \*restrict p\)[^]*8 x 2 x 1[^]*local memory +64 bytes/,
    );
    expect(JSON.parse((await clwasm('inspect k.wasm --json')).out).kernels).toHaveLength(2);
  });

  test.each([
    ['k.cl', 'is not WebAssembly'],
    ['foreign.wasm', 'has no "clwasm" section'],
    ['absent.wasm', 'no such file'],
  ])('%s is refused with the cause', async (path, cause) => {
    enterFolder({ 'k.cl': SAXPY, 'foreign.wasm': '\0asm\x01\0\0\0' });
    const { status, log } = await clwasm('inspect', path);
    expect([status, log]).toEqual([1, expect.stringContaining(cause)]);
  });
});

test('info names the platform and the device', async () => {
  // In a process of its own, since another test may have given this one a compiler.
  const { status, stdout } = await node([COMMAND, 'info']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/OpenCL 3\.0[^]*cl_khr_fp64/)]);
});

test.each([
  ['', 'a command is needed'],
  ['compil a.cl', 'did you mean compile?'],
  ['compile', 'the name of an input file is needed'],
  ['compile a.cl --fast', 'unknown argument: fast'],
  ['compile a.cl -cl-fast', "unknown build option '-cl-fast'"],
  ['compile a.cl -D', "'-D' needs a value"],
  ['compile a.cl -o', 'arguments following'],
  ['compile a.cl --width 3', '--width takes one of 1, 2, 4, 8, 16'],
  ['compile a.cl --emit asm', '--emit takes one of'],
  ['compile a.cl b.cl', 'several sources need -o'],
  ['compile a.cl -E -o a.cl', 'is also an input'],
  ['compile -o a.cl b.cl', 'would replace a source'],
  ['compile a.cl other/a.cl --out-dir gen', 'two outputs would both be'],
  ['compile -', 'standard input has no name'],
])('"%s" is wrong usage', async (command, message) => {
  enterFolder({ 'a.cl': '// a', 'b.cl': '', 'other/a.cl': '' });
  const { status, log } = await clwasm(command);
  expect([status, log, text('a.cl')]).toEqual([2, expect.stringContaining(message), '// a']);
});

test.each(['compile', 'check', 'run', 'inspect'])(
  '%s --help gives examples, and does nothing else',
  async (command) => {
    for (const words of ['--help', 'absent.cl -h']) {
      expect(await clwasm(`${command} ${words}`)).toEqual({
        status: 0,
        out: expect.stringContaining('Examples:'),
        log: '',
      });
    }
  },
);
