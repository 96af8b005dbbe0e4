// What can be said of object files without a linker. testsuite/hosts links and runs them.
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileBatch, unpackResult } from '../../bin/build/batches.ts';
import { joinUnits } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { compile } from '../../compiler/index.ts';
import { kernelsOf } from '../../compiler/link/units.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { linkProgram, packUnits } from '../../compiler/units.ts';
import { SAXPY, clwasm, enterFolder } from './terminal.ts';

const object = (source, options = {}) => compile(source, { target: 'object', ...options });
const read = (path) => readFileSync(path, 'utf8');

test('the command writes the object and header of compile(), from the cache too', async () => {
  enterFolder({ 'saxpy.cl': SAXPY });
  for (const prefix of ['my_', 'my_', 'other_']) {
    const { wasm, header } = object(SAXPY, { fileName: 'saxpy.cl', prefix });
    expect(await clwasm(`compile saxpy.cl --target object --cache-dir cache --prefix ${prefix}`)).toMatchObject({
      status: 0,
    });
    expect([new Uint8Array(readFileSync('saxpy.o')), read('saxpy.h')]).toEqual([wasm, header]);
    expect(header).toContain(
      `int ${prefix}saxpy(const clwasm_range *range, float *out, const float *x, const float *y, float a);`,
    );
  }
  await clwasm('compile saxpy.cl --cache-dir cache');
  expect(WebAssembly.Module.exports(new WebAssembly.Module(readFileSync('saxpy.wasm')))).toMatchObject([
    { name: 'saxpy' },
  ]);
});

test('each source of a folder gets an object, a header and its rules for make', async () => {
  enterFolder({ 'kernels/a.cl': SAXPY, 'kernels/more/empty.cl': '' });
  expect((await clwasm('compile kernels --target object --out-dir gen -MD')).status).toBe(0);
  expect(
    readdirSync('gen', { recursive: true })
      .filter((name) => name.includes('.'))
      .sort(),
  ).toEqual(['a', 'more/empty'].flatMap((name) => [`${name}.d`, `${name}.h`, `${name}.o`]));
  expect(read('gen/a.d')).toMatch(/^gen\/a\.o:[^:]* kernels\/a\.cl/);
  expect(WebAssembly.validate(readFileSync('gen/more/empty.o'))).toBe(true);
});

test('an object file is not taken for a module', async () => {
  enterFolder({ 'saxpy.o': object(SAXPY).wasm });
  expect(await clwasm('inspect saxpy.o')).toMatchObject({
    status: 1,
    log: expect.stringContaining('is an object file'),
  });
});

test('kernels that are compiled apart, as by several jobs, give the same object', () => {
  const source = `constant int table[] = {1, 2, 3};
    kernel void a(read_only image2d_t image, global int *out) { atomic_add(out, get_image_width(image)); }
    kernel void b(global int *out) { *out = table[*out]; }`;
  const [settings, diagnostics] = [{ target: 'object', options: parseBuildOptions() }, new Diagnostics()];
  const linked = linkProgram(
    [translate(source, { fileName: 'k.cl', ...settings }, diagnostics)],
    settings,
    diagnostics,
  );
  const units = kernelsOf(linked).flatMap((kernel) =>
    unpackResult(structuredClone(compileBatch(packUnits([kernel], linked), settings, false)), []),
  );
  const { wasm, header } = object(source);
  expect(joinUnits(units, settings, diagnostics)).toMatchObject({ wasm, header });
});

test("a header of the user's is never replaced", async () => {
  enterFolder({ 'saxpy.cl': SAXPY });
  writeFileSync('saxpy.h', '// Mine.');
  const { status, log } = await clwasm('compile saxpy.cl --target object');
  expect([status, log, existsSync('saxpy.o')]).toEqual([
    1,
    expect.stringMatching(/'saxpy\.h' is in the way.*--header/),
    false,
  ]);
  await clwasm('compile saxpy.cl --target object --header include/launch.h');
  expect([read('saxpy.h'), read('include/launch.h')]).toEqual(['// Mine.', expect.stringContaining('int saxpy(')]);
});

test.each([
  ['--target native', "--target takes one of module, object, not 'native'"],
  ['--prefix my_', '--prefix needs --target object'],
  ['--atomics', '--atomics needs --target object'],
  ['--target object --prefix 2d', "--prefix takes the start of a C identifier, not '2d'"],
  ['--target object --standalone', '--standalone cannot go with --target object'],
  ['--target object -o saxpy.h', "two outputs would both be 'saxpy.h'"],
])('%s is wrong usage', async (words, message) => {
  enterFolder({ 'saxpy.cl': SAXPY });
  expect(await clwasm(`compile saxpy.cl ${words}`)).toMatchObject({ status: 2, log: expect.stringContaining(message) });
});

test.each([
  ['kernel void k(read_only pipe int in) {}', {}, /1:13: error: the kernel 'k' .* 'in' is a pipe/],
  ['kernel void k(queue_t queue) {}', {}, /device-side enqueue/],
  [
    'void f(void) { enqueue_kernel(get_default_queue(), 0, ndrange_1D(1), ^{}); } kernel void k() { f(); }',
    {},
    /device-side enqueue/,
  ],
  ['kernel void k() {}', { sanitize: true }, /cannot be sanitized/],
  ['kernel void xor() {}', {}, /'xor' is a keyword of C or C\+\+; rename the functions with a prefix/],
  ['kernel void memset() {}', {}, /'memset' would replace/],
  ['kernel void range() {}', { prefix: 'clwasm_' }, /'clwasm_range' is a name of the header/],
  ['kernel void a$() {} kernel void a_() {}', {}, /another kernel's function is named 'a_' too/],
  ['kernel void k() {}', { prefix: 'a b' }, /the prefix must be the start of a C identifier/],
  ['kernel void k() {}', { target: 'module', atomics: true }, /need the target 'object'/],
])('%s is refused, with %j', (source, options, message) => {
  expect(() => object(source, { buildOptions: '-cl-std=CL2.0', ...options })).toThrow(message);
});

test('a prefix, or leaving a kernel out, lets the rest through', () => {
  const source = 'kernel void xor() {} kernel void k(read_only pipe int in) {}';
  const { header } = object(source, { buildOptions: '-cl-std=CL2.0', prefix: 'bits_', kernels: ['xor'] });
  expect(header.match(/^int .*/gm)).toEqual(['int bits_xor(const clwasm_range *range);']);
});

test('names that C or C++ has taken give way, and pointers keep their types', () => {
  const { header } = object(
    `struct blur { int new, new_; };
    typedef struct blur blur_t;
    kernel void blur(blur_t blur, int range, int errno, global const float (*rows)[4], global void *any) {}`,
  );
  expect(header).toContain('struct blur {\n  int32_t new_;\n  int32_t new__;\n};');
  expect(header).toContain('typedef struct blur blur_t;');
  expect(header.replace(/\s+/g, ' ')).toContain(
    'const clwasm_range *range_, struct blur blur, int32_t range, int32_t errno_, const float (*rows)[4], void *any);',
  );
});

test('an object is valid by itself, and has atomic instructions only if asked', async () => {
  enterFolder({ 'k.cl': 'kernel void k(global int *p) { atomic_max(p, 1); mem_fence(CLK_GLOBAL_MEM_FENCE); }' });
  for (const flag of ['', '--atomics']) {
    const { out } = await clwasm(`compile k.cl --target object --emit wat -o k.o ${flag}`);
    expect([out.includes('atomic'), WebAssembly.validate(readFileSync('k.o'))]).toEqual([flag !== '', true]);
  }
});
