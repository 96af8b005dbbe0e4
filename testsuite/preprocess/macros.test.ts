// The expected expansions follow C99 section 6.10.3, and agree with clang's.
import { describe, expect, test } from 'vitest';
import { expand, messagesOf, tokensOf } from './run.ts';

const messages = (source) => messagesOf((diagnostics) => tokensOf(source, { diagnostics }));
const STRING = '#define S(x) #x\n#define X(x) S(x)\n';

describe('expansion', () => {
  test.each([
    ['a macro does not expand within itself', '#define a a b\n#define b a\na b', 'a a a b'],
    ['a name that was passed over stays so', '#define a a+\n#define id(x) x\nid(id(a))', 'a +'],
    ['a function-like macro needs its parenthesis', '#define f(x) [x]\nf + f\n(1)', 'f + [ 1 ]'],
    ['a space makes a macro object-like', '#define f (x) x\nf', '( x ) x'],
    ['a call may end after the replacement', '#define open f(1,\n#define f(a,b) b a\nopen 2)', '2 1'],
    ['a result is rescanned with what follows', '#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)', '2 * 9 * g'],
    ['commas in parentheses part no arguments', '#define f(a,b) b\nf((1,2),(3,4))', '( 3 , 4 )'],
    ['an argument expands once', '#define twice(x) x x\ntwice(__COUNTER__) __COUNTER__', '0 0 1'],
    ['directives work among arguments', '#define f(x) x\nf(\n#if 0\n1\n#else\n2\n#endif\n)', '2'],
    ['# escapes literals', `${STRING}S( "a\\n"  +\n'"' )`, String.raw`"\"a\\n\" + '\"'"`],
    ['# takes the argument as written', `${STRING}S(__LINE__) X(__LINE__)`, '"__LINE__" "3"'],
    ['an empty macro leaves its space', `${STRING}#define E\nX(a E+b) X((E)E)`, '"a +b" "()"'],
    [
      '## makes one token, which may expand',
      '#define c(a,b) a##b\n#define xy 7\nc(x,y) c(<,<=) c(1.,5f)',
      '7 <<= 1.5f',
    ],
    ['## passes over empty arguments', '#define c(a,b,d) [a##b##d]\nc(,,) c(1,,3) c(,2,)', '[ ] [ 13 ] [ 2 ]'],
    ['## joins only the nearest tokens', '#define c(a,b) a##b\nc(p q,r s)', 'p qr s'],
    ['variable arguments keep their commas', '#define v(a,...) __VA_ARGS__ a\nv(1,2,3) v(4)', '2 , 3 1 4'],
    ['variable arguments may have a name', '#define v(rest...) (rest)\nv(1,2)', '( 1 , 2 )'],
    [', ## drops the comma', '#define v(a,...) (a,##__VA_ARGS__)\nv(1) v(1,) v(1,2)', '( 1 ) ( 1 , ) ( 1 , 2 )'],
    ['__VA_OPT__', '#define E\n#define v(...) (0 __VA_OPT__(,) __VA_ARGS__)\nv(E) v(1)', '( 0 ) ( 0 , 1 )'],
    ['push_macro', '#define a 1\n#pragma push_macro("a")\n#undef a\na\n#pragma pop_macro("a")\na', 'a 1'],
    ['_Pragma', '#define P(x) _Pragma(#x)\n#define N 4\nP(unroll N) for', '#pragma unroll 4 for'],
    ['digraphs', '%:define c(a,b) a%:%:b %:a\nc(x,y)', 'xy "x"'],
    ['trigraphs', '??=define a 1 ??/\n??! 2\na', '1 | 2'],
    ['a continuation may split a token', 'flo\\\nat /\\\n* c *\\\n/ x // \\\n y', 'float x'],
    ['names of JavaScript are plain names', '#define __proto__ 1\nconstructor __proto__', 'constructor 1'],
  ])('%s', (_name, source, expected) => expect(expand(source)).toBe(expected));

  test('a token from a body lies where the macro is used, and an argument where it is written', () => {
    const places = tokensOf('#define f(x) -x\n  f(\n y) \\\n z').map(({ at }) => `${at.line}:${at.column}`);
    expect(places).toEqual(['2:3', '3:2', '4:2']);
  });
});

describe('faults', () => {
  test.each([
    ['#define f(a,b)\nf(1)', "2:1 error: the macro 'f' takes 2 arguments, not 1"],
    ['#define f()\nf(1)', "2:1 error: the macro 'f' takes 0 arguments, not 1"],
    ['#define f(a)\nf(1', "2:1 error: the call of the macro 'f' is not closed"],
    ['#define f(a,a)', "1:13 error: the macro has two parameters named 'a'"],
    ['#define f(a,)', '1:13 error: expected the name of a macro parameter'],
    ['#define f(a) #b', "1:14 error: '#' must be followed by a parameter of the macro"],
    ['#define f a ##', "1:13 error: '##' cannot stand at either end of a macro"],
    ['#define c(a,b) a##b\nc(+,/)', "2:1 error: '##' makes '+/', which is not one token"],
    ['#define 1', "1:9 error: expected the name of a macro after '#define'"],
    ['#define a 1\n#define a 2', "2:9 warning: the macro 'a' is redefined"],
    ['"what??!"', "1:1 warning: a trigraph is read as '|'"],
    ['a /* b', '1:3 error: this comment is not closed'],
  ])('%j', (source, expected) => expect(messages(source)[0]).toBe(expected));

  test('the same definition may be given twice', () => {
    expect(messages('#define f(a) a + 1\n#define f( a )  a /**/ + 1')).toEqual([]);
  });
});

describe('limits', () => {
  const doubling = (first, body) =>
    `#define m0${first}\n${Array.from({ length: 60 }, (_, n) => `#define m${n + 1}${body(`m${n}`)}\n`).join('')}`;

  test.each([
    ['tokens', `${doubling(' x x x x x x x x', (m) => ` ${m} ${m}`)}m60`, /more than 2000000 tokens/],
    ['text', `${doubling('(x) x', (m) => `(x) ${m}(x##x)`)}m60(a)`, /more than \d+ steps/],
    ['strings', `${doubling(` "${'a'.repeat(5000)}"`, (m) => ` ${m} ${m}`)}m60`, /more than 20000000 characters/],
    ['calls', `#define f(x) x\n${'f('.repeat(500)}${')'.repeat(500)}`, /nested more than 400 deep/],
  ])('a runaway in %s gets a diagnostic', (_name, source, expected) => expect(() => expand(source)).toThrow(expected));

  test('a chain of 20,000 macros needs no stack', () => {
    const chain = Array.from({ length: 20_000 }, (_, n) => `#define m${n} m${n + 1}\n`);
    expect(expand(`${chain.join('')}m0`)).toBe('m20000');
  });
});
