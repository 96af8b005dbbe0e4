import { describe, expect, test } from 'vitest';
import { messagesOf } from '../preprocess/run.ts';
import { treeOf } from './outline.ts';

const messages = (source) => messagesOf((diagnostics) => treeOf(source, '', diagnostics));
const inFunction = (text) => `void f() {\n${text}\n}\nint after;`;

describe('one fault gives one message', () => {
  test.each([
    ['int a = 1\nint b;', "2:10 error: expected ';' after '1'"],
    ['a = ;', "2:5 error: expected an expression before ';'"],
    ['g(a, b;', "2:7 error: expected ')' before ';'"],
    ['a[1 = 2;', "2:8 error: expected ']' before ';'"],
    ['a = b ? c;', "2:10 error: expected ':' before ';'"],
    ['if a > 1 { b; } else { c; }', "2:4 error: expected '(' before 'a'"],
    ['for (int i = 0; i < ; i++) { a; }', "2:21 error: expected an expression before ';'"],
    ['for (int i = 0, i < 4, i++) { a; }', "2:19 error: expected ';' before '<'"],
    ['int a[] = { 1 2 };', "2:15 error: expected '}' before '2'"],
    ['do { a + ; } while (b);', "2:10 error: expected an expression before ';'"],
    ['else a;', "2:1 error: expected a statement before 'else'"],
    ['flaot a = 1;', "2:1 error: unknown type name 'flaot'"],
    ['const float5 a;', "2:7 error: unknown type name 'float5'"],
    ['a = (flaot)b;', "2:6 error: unknown type name 'flaot'"],
    ['int local = 1;', "2:5 error: expected a name, but 'local' is a keyword"],
    ['float half = 0.5f;', "2:7 error: expected a name, but 'half' is a keyword"],
    ['int r asm("r0");', '2:7 error: inline assembly is not supported here'],
    ['a = 1f;', "2:5 error: '1f' is not a valid number: a floating constant needs a point, as in '1.0f'"],
    ['a = 09;', "2:5 error: '09' is not a valid number: a leading zero makes it octal"],
    ['a = 0x10000000000000000;', "2:5 error: '0x10000000000000000' is too large for any integer type"],
    ['g("a);', '2:3 error: the string is not closed on its line'],
    ['int\u00A0a;', '2:4 error: unexpected non-breaking space (U+00A0): write a plain space instead'],
    ['a = b @ c;', "2:7 error: unexpected character '@' (U+0040)"],
    ['#pragma unroll\na;', '2:1 warning: the pragma is ignored, because no loop follows it'],
    ['#pragma OPENCL EXTENSION cl_foo : enable', "2:26 warning: the extension 'cl_foo' is not supported"],
  ])('%j', (text, expected) => expect(messages(inFunction(text))).toEqual([expected]));

  test.each([
    ['kernel void f(global foo *p) { p[0] = 1; }', "1:22 error: unknown type name 'foo'"],
    ['kernel f() { }', "1:8 error: expected a type before 'f'"],
    ['void f(int a { a; } void g() { }', "1:14 error: expected ')' before '{'"],
    ['typedef struct { int a b; } T; T t;', "1:24 error: expected ';' before 'b'"],
    ['struct S { int a; }\nkernel void f() { }', "1:20 error: expected ';' after '}'"],
    ['void f() { } }', "1:14 error: expected a declaration before '}'"],
    ['void f() { if (a) { }', "1:21 error: expected '}' at the end of the input"],
  ])('%j', (text, expected) => expect(messages(text)).toEqual([expected]));
});

test('smart quotes are named', () => {
  expect(messages(inFunction('printf(\u201Ca\u201D);'))[0]).toContain('left double quotation mark (U+201C)');
});

test('one run finds the faults of several statements and functions, with the right names in scope', () => {
  const source = `void f(int uint) {
    a = ;
    if (b) { typedef int T; c +; T t; } else { d d d; }
    uint = 1;
    for (;;) e[;
  }
  uint g() { return ); }`;
  expect(messages(source).map((message) => parseInt(message))).toEqual([2, 3, 3, 5, 7]);
});
