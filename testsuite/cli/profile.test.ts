import { describe, expect, test } from 'vitest';
import { formatProfile, profileOf } from '../../bin/run/profile/lines.ts';
import { generate } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { compile } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { load } from '../../runtime/index.ts';
import { clwasm, enterFolder, SAXPY } from './terminal.ts';

const SOURCE = `#define TWICE(x) (inner(x) + inner((x) + 1))
static float inner(float x) { return sin(x); }
__attribute__((noinline)) float8 outer(float x, int n) {
  for (int k = 0; k < n; k++) x = TWICE(x);
  return (float8)(x, x + 1, x + 2, x + 3, x * x, 5, 6, 7);
}
kernel void k(global float *out, int n) {
  local float shared[16];
  int i = get_global_id(0);
  float8 all = outer(i, n);
  shared[i % 16] = fma(all.s0, all.s4, all.s1);
  barrier(CLK_LOCAL_MEM_FENCE);
  out[i] = i % 3 ? shared[15 - i % 16] : (long)all.s2 % (i + 1);
}`;

function build(settings, buildOptions = '') {
  const [options, diagnostics] = [parseBuildOptions(buildOptions), new Diagnostics()];
  const unit = translate(SOURCE, { fileName: 'k.cl', options }, diagnostics);
  return generate([unit], { options, ...settings }, diagnostics);
}

describe('the marks', () => {
  test.each([
    [true, undefined, ''],
    [false, undefined, ''],
    [true, 1, '-cl-opt-disable'],
  ])('change no result, and say when no kernel runs (pins %s, width %s %s)', async (pins, width, options) => {
    const { wasm, marked } = build({ profile: { pins }, width }, options);
    expect(wasm).toEqual(build({ width }, options).wasm);
    const [expected, found] = await Promise.all(
      [wasm, marked.wasm].map(async (bytes) => {
        const program = await load(bytes, { threads: 1 });
        const out = program.allocate(Float32Array, 32);
        await program.kernels.k({ global: [32], local: [16] }, out, 3);
        return out;
      }),
    );
    expect([...found]).toEqual([...expected]);
    const { root, addresses, stretches, lines } = marked.legend;
    const words = new Uint32Array(found.buffer);
    expect(words[root / 4]).toBe(0);
    const last = stretches[words[addresses[0] / 4] - 1];
    expect(lines[last.parts[0].lines[0]].line).toBeLessThan(6);
  });

  test('leave a module its relaxed twin', () => {
    const { wasm } = build({ profile: { pins: false } }).marked;
    expect(WebAssembly.Module.customSections(new WebAssembly.Module(wasm), 'clwasm.relaxed')).toHaveLength(1);
  });
});

test('a sample is parted among the lines of its stretch, and charged to all their callers', () => {
  const part = (share, ...lines) => ({ share, lines });
  const legend = {
    lines: ['leaf();', 'other();', 'inlined();', 'call();'].map((source, line) => ({ file: 'k.cl', line, source })),
    stretches: [{ parts: [part(1, 3)] }, { parts: [part(0.75, 0, 2), part(0.25, 1)] }],
  };
  const samples = [
    { stack: [0, 1], count: 80 },
    { stack: [0], count: 20 },
  ];
  expect(formatProfile(profileOf('k', { samples, launches: 2, slowdown: 1.1 }, legend)).split('\n')).toEqual([
    'k: 100 samples of 2 launches on 1 thread, which took 1.10 times as long as without --profile',
    ' total    self',
    '100.0%   20.0%  k.cl:3  call();',
    ' 60.0%    0.0%  k.cl:2  inlined();',
    ' 60.0%   60.0%  k.cl:0  leaf();',
    ' 20.0%   20.0%  k.cl:1  other();',
    expect.stringContaining('too short'),
  ]);
});

test('--profile follows nearly all the work through a call, a macro and an inlined helper', async () => {
  enterFolder({ 'k.cl': SOURCE });
  const command = 'run k.cl --global 256 --local 16 n=2000 --json';
  const { out, log } = await clwasm(`${command} --profile`);
  const { lines } = JSON.parse(log.trim().split('\n').at(-1));
  expect(lines.slice(0, 3).map(({ line }) => line)).toEqual([10, 4, 2]);
  expect(lines[2]).toMatchObject({ file: 'k.cl', source: 'static float inner(float x) { return sin(x); }' });
  expect(out).toBe((await clwasm(command)).out);
});

test('--profile refuses a compiled module and --sanitize', async () => {
  enterFolder({ 'k.cl': SAXPY, 'k.wasm': compile(SAXPY).wasm });
  expect(await clwasm('run k.wasm --profile')).toMatchObject({ status: 2, log: expect.stringContaining('the source') });
  expect(await clwasm('run k.cl --profile --sanitize')).toMatchObject({
    status: 2,
    log: expect.stringContaining('sanitize'),
  });
});
