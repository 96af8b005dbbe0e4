import { expect, it } from 'vitest';
import { compileLibrary } from '../../stdlib/compile.ts';

const compile = (files: Record<string, string>) => compileLibrary(new Map(Object.entries(files)));

it('shares functions between files in any order, and keeps static ones apart', () => {
  const { builtins, definitions } = compile({
    'stdlib/a.cl': '#include "n.h"\nstatic int own(void) { return N; }\nint first(void) { return second(own()); }',
    'stdlib/b.cl': 'static int own(void) { return LAUNCH_WORK_DIMENSIONS; }\nint second(int x) { return x + own(); }',
    'stdlib/n.h': '#define N 7',
  });
  expect(Object.keys(builtins).sort()).toEqual(['first', 'second']);
  expect(Object.keys(definitions).sort()).toEqual(['a/own.void', 'b/own.void', 'first.void', 'second.int']);
  expect(definitions['first.void']).toMatch(/call \S*a\/own[^]*call @second\.int/);
});

it('reports an error inside a template at its line in the file, with the expanded text', () => {
  const source = '#pragma for T in int float\n\n$T odd($T x) { return x % 2; }\n#pragma end';
  expect(() => compile({ 'stdlib/a.cl': source })).toThrow(/^stdlib\/a\.cl:3:\d+: error: .*\nfloat odd\(float x\)/);
});

it('refuses a library that lacks what the compiler calls for it', () => {
  const source = 'float widen(half x) { return x; }';
  expect(() => compile({ 'stdlib/a.cl': source })).toThrow(/a\.cl:1:.*does not define '__half_to_float/);
});
