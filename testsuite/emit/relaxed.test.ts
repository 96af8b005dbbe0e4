// A module is plain SIMD, and carries its relaxed twin. Node 20 has relaxed SIMD only behind a flag.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { generate } from '../../compiler/backend.ts';
import { findEdits } from '../../compiler/emit/write/patch.ts';
import { translate } from '../../compiler/frontend.ts';
import { compile } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';

const folder = mkdtempSync(join(tmpdir(), 'clwasm-relaxed-'));
afterAll(() => rmSync(folder, { recursive: true }));

const sourceOf = (type, expression, head = '') =>
  `${head}\nkernel void test(global ${type} *out, ${type} b, ${type} c) {
     ${type} a = out[get_global_id(0)]; out[get_global_id(0)] = ${expression}; }`;

/** The square of `near` is `-minus + lost`, and rounding it loses `lost`. */
const NUMBERS = {
  float: { near: 1 + 2 ** -12, minus: -1 - 2 ** -11, lost: 2 ** -24, array: 'Float32Array' },
  double: { near: 1 + 2 ** -27, minus: -1 - 2 ** -26, lost: 2 ** -54, array: 'Float64Array' },
};

/** The distinct results of 19 work-items, or of 16 if the scalar remainder may differ. */
function run(wasm, type, { isRelaxed, items = 19 }) {
  const { near, minus, array } = NUMBERS[type];
  const path = join(folder, 'test.wasm');
  writeFileSync(path, wasm);
  const script = `const { load } = await import('clwasm'), fs = await import('node:fs');
    const bytes = fs.readFileSync(${JSON.stringify(path)}), out = new ${array}(${items}).fill(${near});
    const { kernels } = await load(${isRelaxed ? 'bytes' : 'new WebAssembly.Module(bytes)'});
    await kernels.test({ global: [${items}] }, out, ${near}, ${minus});
    console.log(JSON.stringify([...new Set(out)]));`;
  const flags = isRelaxed && parseInt(process.versions.v8) < 12 ? ['--experimental-wasm-relaxed-simd'] : [];
  return JSON.parse(
    execFileSync(process.execPath, [...flags, '--input-type=module', '-e', script], { encoding: 'utf8' }),
  );
}

function relaxedText(source, buildOptions = '') {
  const [options, diagnostics] = [parseBuildOptions(buildOptions), new Diagnostics()];
  const module = translate(source, { fileName: 'test.cl', options }, diagnostics);
  return generate([module], { options, relaxedSimd: 'always', listings: ['wat'] }, diagnostics).listings.wat;
}

test.each(['float', 'double'])('fma of %s rounds once in both twins', (type) => {
  const source = sourceOf(type, 'fma(a, b, c)');
  expect(relaxedText(source)).toContain('relaxed_madd');
  const { wasm } = compile(source);
  for (const isRelaxed of [false, true]) expect(run(wasm, type, { isRelaxed })).toEqual([NUMBERS[type].lost]);
  expect(run(compile(source, { relaxedSimd: 'always' }).wasm, type, { isRelaxed: true })).toEqual([NUMBERS[type].lost]);
});

test.each([
  ['a * b + c', 1],
  ['mad(a, b, c)', 1],
  ['-c - a * b', -1],
])('%s is contracted by -cl-mad-enable', (expression, sign) => {
  const { wasm } = compile(sourceOf('float', expression), { buildOptions: '-cl-mad-enable' });
  expect(run(wasm, 'float', { isRelaxed: true, items: 16 })).toEqual([sign * NUMBERS.float.lost]);
  expect(run(wasm, 'float', { isRelaxed: false })).toEqual([0]);
});

test('nothing is contracted without that option, or against FP_CONTRACT', () => {
  expect(relaxedText(sourceOf('float', 'a * b + mad(a, a, c) + exp(a)'))).not.toMatch(
    /relaxed_n?madd\n\s*\((?!f32x4.splat)/,
  );
  expect(
    relaxedText(sourceOf('float', 'a * b + c', '#pragma OPENCL FP_CONTRACT OFF'), '-cl-fast-relaxed-math'),
  ).not.toContain('madd');
});

test('a cast saturates unless the options say that it need not, and convert_int_sat always does', () => {
  expect(relaxedText(sourceOf('float', '(int)a'), '-cl-mad-enable')).not.toContain('relaxed_trunc');
  expect(relaxedText(sourceOf('float', '(int)a'), '-cl-fast-relaxed-math')).toContain('relaxed_trunc');
  expect(relaxedText(sourceOf('float', 'convert_int_sat(a)'), '-cl-fast-relaxed-math')).not.toContain('relaxed_trunc');
});

test('`never` leaves the twin out', () => {
  const sections = (relaxedSimd) => {
    const module = new WebAssembly.Module(compile(sourceOf('float', 'fma(a, b, c)'), { relaxedSimd }).wasm);
    return WebAssembly.Module.customSections(module, 'clwasm.relaxed').length;
  };
  expect([sections('auto'), sections('never')]).toEqual([1, 0]);
});

test('the edits turn any bytes into any others', async () => {
  // The module remembers what the probe said, so this is a copy. The probe is an empty module, which every host takes.
  const { RELAXED_SECTION_NAME, chooseTwin } = await import('../../runtime/format/relaxed.ts?copy');
  const header = [
    0,
    0,
    RELAXED_SECTION_NAME.length,
    ...Buffer.from(RELAXED_SECTION_NAME),
    8,
    0,
    97,
    115,
    109,
    1,
    0,
    0,
    0,
  ];
  const bytes = fc.uint8Array({ max: 2, maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(bytes, bytes, (from, to) => {
      const whole = Uint8Array.from([...from, ...header, ...findEdits(from, to)]);
      expect(chooseTwin(whole, from.length)).toEqual(to);
    }),
  );
});
