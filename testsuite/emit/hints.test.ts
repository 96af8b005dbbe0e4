// Branch hints are read back by Binaryen, which attaches each to the instruction at its offset.
import binaryen from 'binaryen';
import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';

function textOf(wasm) {
  const module = binaryen.readBinary(wasm);
  const text = module.emitText();
  module.dispose();
  return text;
}

/** With a call of the rare case of `sin`, which takes a huge argument. */
const SOURCE = 'kernel void test(global float *out) { out[get_global_id(0)] = sin(out[get_global_id(0)]); }';

test.each(['never', 'always'])('the way to a rare call is hinted as unlikely, with relaxed SIMD %s', (relaxedSimd) => {
  const text = textOf(compile(SOURCE, { relaxedSimd, width: 1 }).wasm);
  const hints = [...text.matchAll(/^( *)\(@metadata\.code\.branch_hint "\\0(\d)"\)\n\1\(if\n([^]*?)^\1\)/gm)];
  expect(hints.length).toBeGreaterThan(0);
  for (const [, , isLikely, arm] of hints) expect(arm.includes('(call ')).toBe(isLikely === '0');
});

test('a kernel without a rare way has no hints', () => {
  const { wasm } = compile('kernel void test(global float *out) { out[get_global_id(0)] = 1; }');
  expect(WebAssembly.Module.customSections(new WebAssembly.Module(wasm), 'metadata.code.branch_hint')).toEqual([]);
});
