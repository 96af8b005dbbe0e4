import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Context } from '../../compiler/parse/context.ts';
import { parseOne } from '../../compiler/parse/engine.ts';
import { toTerminals } from '../../compiler/parse/terminals.ts';
import { CompileError, Diagnostics } from '../../compiler/source/diagnostics.ts';
import { tokensOf } from '../preprocess/run.ts';
import { treeOf } from './outline.ts';

const EVERYTHING = readFileSync(new URL('everything.cl', import.meta.url), 'utf8');
const repeat = (count, make, separator = '') => Array.from({ length: count }, (_, n) => make(n)).join(separator);

test('every construct has exactly one reading', () => {
  const { terminals } = toTerminals(tokensOf(EVERYTHING), parseBuildOptions(), new Diagnostics());
  const context = new Context(terminals);
  for (let next = 0; terminals[next].text !== '<end>';) {
    const outcome = parseOne(context, 'topLevel', next);
    expect(outcome.readings, `up to line ${terminals[outcome.next].at.line}`).toHaveLength(1);
    next = outcome.next;
  }
});

test('a damaged source gives a tree or diagnostics', () => {
  const pieces = EVERYTHING.match(/\w+|\s+|./g);
  const place = fc.nat({ max: pieces.length - 1 });
  const edit = fc.tuple(
    place,
    fc.nat({ max: 3 }),
    fc.oneof(fc.constantFrom('', ...pieces), fc.string({ maxLength: 3 })),
  );
  const ends = (edits) => {
    const damaged = [...pieces];
    for (const [index, removed, inserted] of edits) damaged.splice(index, removed, inserted);
    try {
      return Array.isArray(treeOf(damaged.join('')).declarations);
    } catch (error) {
      if (error instanceof CompileError) return !error.message.includes('undefined');
      throw error;
    }
  };
  fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), ends), { seed: 1, numRuns: 200 });
});

describe('large honest programs', () => {
  test('a table of 200,000 constants', () => {
    const [{ declarators }] = treeOf(`constant int a[] = { ${repeat(200_000, String, ',')} };`).declarations;
    expect(declarators[0].initializer.items.at(-1).value.value).toBe(199_999n);
  });

  test('1,500 else ifs', () => {
    const [{ body }] = treeOf(`void f() { ${repeat(1500, (n) => `if (a == ${n}) b = ${n};`, 'else ')} }`).declarations;
    expect(body.items[0].branches).toHaveLength(1500);
  });

  test('a chain of 1,500 conditional expressions, and parentheses up to their limit', () => {
    expect(() => treeOf(`int x = ${repeat(1500, (n) => `a == ${n} ? ${n} : `)} 0;`)).not.toThrow();
    expect(() =>
      treeOf(`int x = ${'('.repeat(10_000)}${repeat(5000, String, '+')}${')'.repeat(10_000)};`),
    ).not.toThrow();
  });

  test.each([
    ['flat', repeat(5000, (n) => `a * ${n}`, '+')],
    ['in parentheses', `${'('.repeat(4999)}a${'+ a)'.repeat(4999)}`],
  ])('a sum of 5,000 terms, %s', (_name, sum) => {
    let node = treeOf(`int x = ${sum};`).declarations[0].declarators[0].initializer;
    let terms = 1;
    for (; node.operator === '+'; node = node.left) terms++;
    expect(terms).toBe(5000);
  });
});

test.each([
  ['parentheses', `a = ${'('.repeat(10_001)}1${')'.repeat(10_001)};`],
  ['blocks', '{'.repeat(601) + '}'.repeat(601)],
  ['loops', `${'for (;;)'.repeat(601)};`],
  ['prefix operators', `${'!'.repeat(601)}a;`],
  ['operators that never end', '!'.repeat(100_000)],
  ['subscripts', `a${'[0]'.repeat(601)};`],
  ['assignments', `${'a = '.repeat(601)}a;`],
  ['pointers', `int ${'*'.repeat(601)}a;`],
])('%s nested past the limit get a diagnostic', (_name, text) => {
  expect(() => treeOf(`void f() { ${text} }`)).toThrow(/nested more than \d+ deep/);
});
