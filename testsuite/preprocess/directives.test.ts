import { afterEach, describe, expect, test, vi } from 'vitest';
import { printTokens } from '../../compiler/preprocess/index.ts';
import { EXTENSIONS, FEATURES } from '../../runtime/format/features.ts';
import { expand, messagesOf, tokensOf } from './run.ts';

const messages = (source) => messagesOf((diagnostics) => tokensOf(source, { diagnostics }));

describe('conditions', () => {
  test.each([
    '1 + 2 * 3 == 7 && 1 << 2 + 1 == 8 && (6 & 3 | 8) == 10 && 7 - 2 - 1 == 4',
    '-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4',
    '-1 > 0u && -1 < 0 && (1 ? -1 : 0u) > 0 && -1 < 0xffffffff',
    '0x7fffffff + 1 > 0 && 0xffffffffffffffff == -1 && 010 == 8',
    "'a' == 97 && '\\377' < 0",
    '1 || 1 / 0',
    '!(0 && 1 / 0) && (0 ? 1 / 0 : 1)',
    'defined A && defined(A) && !defined B && B == 0 && HAS_A',
    'true && !false',
    'defined __has_include && __has_include("a.h") && !__has_include(<b.h>) && !__has_builtin(__builtin_foo)',
    '__has_builtin(__builtin_clz) && __has_builtin(__builtin_assume) && __has_builtin(__builtin_offsetof)',
    '__has_builtin(__builtin_sqrtf) && __has_builtin(sqrt) && !__has_builtin(ctz) && !__has_builtin(__copy_bytes)',
    '__has_attribute(packed) && __has_attribute(__noinline__) && !__has_attribute(cleanup) && !__has_attribute(since)',
    '__has_feature(c_static_assert) && __has_extension(__c_alignas__) && !__has_feature(blocks) && !__has_extension(gnu_asm)',
    '__is_identifier(kernels) && !__is_identifier(kernel) && __has_warning("-Wall") && !__has_warning("-Wx") && !__has_c_attribute(gnu::cold)',
    'defined __has_builtin && defined(__has_attribute)',
    'INT_MIN < 0 && LONG_MAX > UINT_MAX && CHAR_MIN == -128',
  ])('%s holds', (condition) => {
    const source = `#define A 0\n#define HAS_A defined(A)\n#if ${condition}\nyes\n#else\nno\n#endif`;
    expect(expand(source, { files: { 'a.h': '' } })).toBe('yes');
  });

  test('a question may stand in code, and a program may define its own', () => {
    expect(expand('#define HAS(name) __has_builtin(name)\nHAS(__builtin_trap) HAS(trap)')).toBe('1 0');
    expect(expand('#define __has_builtin(name) 7\n__has_builtin(x)', { options: '-Werror' })).toBe('7');
  });

  test('only the first true branch is read, and nothing in the others is looked at', () => {
    const source = "#if 0\n#bad it's\n#if 1/0\n#else\na\n#endif\n#elif 1\nb\n#elif 1/0\nc\n#else\nd\n#endif";
    expect(expand(source)).toBe('b');
  });

  test.each([
    ['a comment hides a directive', 'x /*\n#else\n*/ y\n#else'],
    ['a string opens no comment', 'x "/*" \'/*\' // /*\n#else'],
    ['an open quote hides the rest of its line', "it's /*\n#else"],
    ['a directive may follow a comment', 'x\n /* a\n */ %:else'],
    ['a continued line is no directive', 'x \\\n#else\n#else'],
  ])('in skipped lines, %s', (_name, lines) => expect(expand(`#if 0\n${lines}\nread\n#endif`)).toBe('read'));

  test.each([
    ['#if 1 / 0\n#endif', '1:7 error: division by zero in the condition'],
    ['#if\n#endif', '1:2 error: expected a value in the condition'],
    ['#if (1\n#endif', "1:6 error: expected ')' in the condition"],
    ['#if 1 2\n#endif', "1:7 error: unexpected '2' in the condition"],
    ['#if 1.5\n#endif', '1:5 error: a condition cannot hold a floating constant'],
    [`#if ${'('.repeat(5000)}\n#endif`, '1:406 error: the condition is nested more than 400 deep'],
    ['\n#ifdef A', "2:2 error: '#ifdef' has no '#endif'"],
    ['#if 0\nx /*\n#endif', '2:3 error: this comment is not closed'],
    ['#endif', "1:2 error: '#endif' has no '#if'"],
    ['#if 1\n#else\n#elif 1\n#endif', "3:2 error: '#elif' comes after '#else'"],
    ['#inclde "a"', "1:2 error: unknown directive '#inclde'"],
    ["#error it's   wrong", "1:2 error: it's   wrong"],
    ['#warning take care', '1:2 warning: take care'],
    ['#include "a.h"', "1:10 error: header 'a.h' not found"],
  ])('fault %#', (source, expected) => expect(messages(source)).toEqual([expected]));
});

describe('headers', () => {
  const files = { 'src/a.h': 'beside', 'one/a.h': 'first', 'two/a.h': 'second', 'two/b.h': '#include "a.h"' };
  const setting = { name: 'src/main.cl', options: '-I one -Itwo/', files };

  test('quotes look beside the including file first, and angle brackets in the folders', () => {
    expect(expand('#include "a.h"\n#include <a.h>\n#include <b.h>', setting)).toBe('beside first second');
  });

  test('a name may come from a macro, climb out of a folder, or have backslashes', () => {
    expect(expand('#define H <a.h>\n#include H\n#include "..\\two\\a.h"', setting)).toBe('first second');
  });

  test('#include_next goes on from the folder of the including file', () => {
    const wrapper = (word) => `${word}\n#if __has_include_next(<w.h>)\n#include_next "w.h"\n#endif`;
    const chain = { 'src/w.h': wrapper('beside'), 'one/w.h': wrapper('first'), 'two/w.h': wrapper('second') };
    expect(expand('#include "w.h"\n#include <w.h>', { ...setting, files: chain })).toBe(
      'beside first second first second',
    );
  });

  test('#pragma once holds by whichever path the file is reached', () => {
    const once = { 'a.h': '#pragma once\nx', './a.h': '#pragma once\nx' };
    expect(expand('#include "a.h"\n#include "./a.h"', { files: once })).toBe('x');
  });

  test('-include reads a header first', () => {
    expect(expand('N', { options: '-include n.h', files: { 'n.h': '#define N 3' } })).toBe('3');
  });

  test('a header that includes itself is stopped', () => {
    expect(() => expand('#include "a.h"', { files: { 'a.h': '#include "a.h"' } })).toThrow(/nested more than 200/);
  });

  test('#line renames and renumbers, and diagnostics still show the right text', () => {
    const source = 'a\n#line 100 "b.cl"\n__LINE__ __FILE__\n#line 7\n\n__LINE__ __FILE__';
    expect(expand(source)).toBe('a 100 "b.cl" 8 "b.cl"');
    expect(() => expand(`${source}\n#error x`)).toThrow('b.cl:9:2: error: x\n#error x\n ^');
  });
});

describe('predefined macros', () => {
  afterEach(() => vi.unstubAllEnvs());

  test('-D and -U apply in order', () => {
    expect(expand('A B C F(2)', { options: '-DA -D B=x=y -DC -UC -D "F(x)=x + x"' })).toBe('1 x = y C 2 + 2');
  });

  test('they follow the build options', () => {
    const source = '__OPENCL_C_VERSION__ __FAST_RELAXED_MATH__';
    expect(expand(source)).toBe('120 __FAST_RELAXED_MATH__');
    expect(expand(source, { options: '-cl-std=CL3.0 -cl-fast-relaxed-math' })).toBe('300 1');
  });

  test('every extension and feature of the device has one', () => {
    const names = [...EXTENSIONS, ...FEATURES];
    expect(expand(names.join(' '), { options: '-cl-std=CL3.0' })).toBe(names.map(() => 1).join(' '));
  });

  // From the specification's tables and CL/cl.h.
  test.each([
    ['FLT_DIG FLT_MAX_10_EXP FLT_MIN_10_EXP FLT_MIN_EXP', '6 + 38 - 37 - 125'],
    ['DBL_DIG DBL_MAX_10_EXP DBL_MIN_10_EXP DBL_MIN_EXP', '15 + 308 - 307 - 1021'],
    ['HALF_DIG HALF_MAX_10_EXP HALF_MIN_10_EXP HALF_MIN_EXP', '3 + 4 - 4 - 13'],
    ['FLT_MAX FLT_MIN FLT_EPSILON HALF_MAX', '0x1.fffffep127f 0x1.0p-126f 0x1.0p-23f 0x1.ffcp15h'],
    ['M_2_SQRTPI M_1_PI_F', '1.1283791670955126 0.3183098861837907f'],
    [
      'CLK_RGBA CLK_sRGBA CLK_ABGR CLK_FLOAT CLK_UNORM_INT_101010_2',
      [0x10b5, 0x10c1, 0x10c3, 0x10de, 0x10e0].join(' '),
    ],
  ])('%s', (source, expected) => expect(expand(source)).toBe(expected));

  test('the date is fixed, or follows SOURCE_DATE_EPOCH', () => {
    vi.stubEnv('SOURCE_DATE_EPOCH', undefined);
    expect(expand('__DATE__ __TIME__')).toBe('"Jan  1 1970" "00:00:00"');
    vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000');
    expect(expand('__DATE__ __TIME__')).toBe('"Nov 14 2023" "22:13:20"');
  });
});

test('the text of -E reads back as the same tokens in the same places', () => {
  const source = '#include "a b.h"\n#define id(x) x\nid(+)id(+) id(1)id(x) id(/)id(*)\n_Pragma("unroll") y\n\n\nz';
  const describeAll = (tokens) => tokens.map(({ text, at }) => `${at.file.name}:${at.line} ${text}`);
  const tokens = tokensOf(source, { files: { 'a b.h': '\nint a;' } });
  expect(describeAll(tokensOf(printTokens(tokens), { name: 'other' }))).toEqual(describeAll(tokens));
});
