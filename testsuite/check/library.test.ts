import { expect, test } from 'vitest';
import { check, checkLibrary } from '../../compiler/check/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { parse } from '../../compiler/parse/index.ts';
import { preprocess } from '../../compiler/preprocess/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';

function treeOf(text, options, diagnostics) {
  return parse(
    preprocess({ name: 'test.cl', text }, options, () => undefined, diagnostics),
    options,
    diagnostics,
  );
}

/** The index, after a trip through JSON as in the built package. */
function indexOf(...files) {
  const [options, diagnostics] = [parseBuildOptions('-cl-std=CL3.0'), new Diagnostics()];
  const { index } = checkLibrary(
    files.map((text) => treeOf(text, options, diagnostics)),
    options,
    diagnostics,
  );
  diagnostics.throwIfErrors();
  return JSON.parse(JSON.stringify(index));
}

const INDEX = indexOf(
  `__attribute__((elementwise)) float scale(float x, __attribute__((broadcast)) int by) { return __twice(x) * by; }
   float2 scale(float2 x, int2 by) { return x; }
   __attribute__((elementwise("to_int#_fast"))) int to_int_fast(float x) { return x; }
   __attribute__((since(200))) int first(const int *p) { return *p; }
   int last(const int *p) { return *p; }`,
  `float __twice(float x) { return __ir_fadd(x, x); }
   __attribute__((elementwise)) float __relaxed_scale(float x, __attribute__((broadcast)) int by) { return x; }`,
);

function callIn(expression, optionsText = '') {
  const [options, diagnostics] = [parseBuildOptions(optionsText), new Diagnostics()];
  const source = `void f(float x, float2 v2, float16 v16, global int *g, constant int *c) { ${expression}; }`;
  const unit = check(treeOf(source, options, diagnostics), options, INDEX, diagnostics);
  diagnostics.throwIfErrors();
  return unit.functions[0].body[0].expression;
}

test.each([
  ['scale(x, 1)', '', 'scale.float.int', false],
  ['scale(v16, 1)', '', 'scale.float.int', true],
  ['scale(v2, (int2)1)', '', 'scale.float2.int2', false],
  ['scale(v16, 1)', '-cl-fast-relaxed-math', '__relaxed_scale.float.int', true],
  ['to_int16_fast(v16)', '', 'to_int_fast.float', true],
  ['last(g)', '', 'last.generic_const_int_ptr', false],
  ['first(g)', '-cl-std=CL2.0', 'first.generic_const_int_ptr', false],
])('%s %s calls %s', (expression, options, symbol, mapped) => {
  expect(callIn(expression, options)).toMatchObject({ symbol, mapped });
});

test('a broadcast argument reaches a mapped call as a vector', () => {
  expect(callIn('scale(v16, 1)').arguments[1].lanes).toEqual(new Array(16).fill(1n));
});

test.each([
  ['first(g)', '-cl-std=CL2.0 or -cl-std=CL3.0'],
  ['last(c)', 'no matching function'],
  ['to_int2_fast(v16)', 'no matching function'],
  ['to_int_fast(v16)', 'no matching function'],
  ['__twice(x)', 'undeclared function'],
])('%s is refused', (expression, message) => expect(() => callIn(expression)).toThrow(message));

test.each([
  [['int f(int x) { return x; }', 'int f(int y) { return y; }'], 'another file of the library defines'],
  [['static int f(void) { return 1; }', 'int g(void) { return f(); }'], "undeclared function 'f'"],
  [['__attribute__((elementwise)) int f(int *p) { return *p; }'], 'only scalars'],
  [['int f(int x) { return __ir_fadd(x, x); }'], "'__ir_fadd' does not take 'int'"],
  [['float f(float x) { return __ir_reduce_xor(x, 4); }'], "does not take 'float'"],
])('a faulty library is refused: %j', (files, message) => expect(() => indexOf(...files)).toThrow(message));
