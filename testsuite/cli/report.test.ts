import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { clwasm, enterFolder } from './terminal.ts';

/** The body starts on line 3. */
const kernel = (
  body,
  helpers = '',
) => `${helpers}kernel void k(global float *out, global const float *in, global int *index, long m, int n) {
  int i = get_global_id(0); float v = in[i]; long h = i;
  ${body}
  out[i] = v + h;
}`;

const LOOP = kernel(`for (int k = 0; k < n; k++) {
    v = pow(v, 1.1f);
    v = v * 0.1 + 0.3;
    v = fma(v, 0.9f, 0.2f);
    h = (h * 31 + k) % m;
  }
  h >>= i;`);

async function report(source, options = '', files = {}) {
  enterFolder({ 'k.cl': source, ...files });
  const { out, log } = await clwasm(`compile k.cl --report --json ${options}`);
  expect(log).toBe('[]\n');
  return JSON.parse(out)[0];
}

const shareAt = ({ entries }, line) => entries.find((entry) => entry.line === line).share;

test('the costly lines of a loop come first, each with its kind, its source and what to do', async () => {
  const { entries, kernel: name } = await report(LOOP);
  const shares = entries.map(({ share }) => share);
  expect(name).toBe('k');
  expect(shares).toEqual(shares.toSorted((a, b) => b - a));
  expect(shares.reduce((sum, share) => sum + share)).toBeLessThan(1);
  expect(entries.slice(0, 4).toSorted((a, b) => a.line - b.line)).toMatchObject([
    { line: 4, kind: 'built-in', source: 'v = pow(v, 1.1f);', advice: expect.stringContaining('native_powr') },
    { line: 5, kind: 'double', advice: expect.stringContaining('0.1f') },
    { line: 6, kind: 'fma', advice: expect.stringContaining('mad') },
    { line: 7, kind: 'division', message: expect.stringContaining("64-bit '%'") },
  ]);
});

test('the text has the words of the source, and asking for it changes no code', async () => {
  enterFolder({ 'k.cl': LOOP });
  const { out } = await clwasm('compile k.cl --report -o told.wasm');
  expect(out).toMatch(/\d+% {2}k\.cl:4:9: pow: .*\n +\| v = pow\(v, 1\.1f\);\n +multiply/);
  expect(out).toMatch(/<1% {2}k\.cl:9:\d+: 64-bit '>>'/);
  expect(out).not.toMatch(/srem|ashr|sitofp/);
  await clwasm('compile k.cl -o plain.wasm');
  expect(readFileSync('told.wasm')).toEqual(readFileSync('plain.wasm'));
});

test('advice that has been taken is not given', async () => {
  const { entries } = await report(LOOP, '--relaxed-simd always -cl-single-precision-constant -cl-fast-relaxed-math');
  expect(JSON.stringify(entries)).not.toMatch(/fma|double|relaxed/);
  expect(entries).toContainEqual(expect.objectContaining({ line: 4, kind: 'built-in' }));
});

test.each([
  ['v = exp(v * 0.5);', 'double', /exp is computed in double/],
  ['v += atomic_inc(index + (int)v);', 'atomic', /^atomic_inc: /],
  ['v = exp(vload2(0, in + index[i]).y);', 'gather', /not linear/],
  ['v = exp(v) + index[i] / n;', 'division', /^integer '\/'/],
])('%s gets an entry', async (body, kind, message) => {
  const { entries } = await report(kernel(body));
  expect(entries).toContainEqual(expect.objectContaining({ line: 3, kind, message: expect.stringMatching(message) }));
});

test('a kernel that is all in double is not told of an accident', async () => {
  const { entries } = await report('kernel void k(global double *x) { x[get_global_id(0)] *= 0.1; }');
  expect(entries).toEqual([]);
});

test('a scalar region is an entry, with its cause', async () => {
  const { entries, regions } = await report(kernel('while (atomic_xchg(index, 1)); atomic_xchg(index, 0);'));
  expect(regions).toMatchObject([{ widths: [1], share: 1 }]);
  expect(entries[0]).toMatchObject({ kind: 'scalar', share: 1, message: expect.stringContaining('may wait') });
});

test.each(['always_inline', 'noinline'])('a helper that is %s counts as often as it is called', async (attribute) => {
  const header = `\n\n\n\n\n\n__attribute__((${attribute})) float f(float x) { return exp(x); }`;
  const source = kernel('for (int k = 0; k < 200; k++) v = f(v);\n v = exp(v + 1);', '#include "f.h"\n');
  const found = await report(source, '', { 'f.h': header });
  expect(found.entries[0]).toMatchObject({ file: 'f.h', line: 7 });
  expect(shareAt(found, 7)).toBeGreaterThan(50 * shareAt(found, 5));
});

test('a loop around a barrier counts for what is in it, and not for what follows', async () => {
  const found = await report(
    kernel('for (int k = 0; k < 200; k++) { out[i] = v = exp(v); barrier(CLK_GLOBAL_MEM_FENCE); }\n v = exp(v + 1);'),
  );
  expect(shareAt(found, 3)).toBeGreaterThan(50 * shareAt(found, 4));
});
