// What to say about a syntax error. The usual mistakes are known by their shape; otherwise the message names what the
// parser expected.
import { quoted } from '../preprocess/tokens.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import type { Terminal } from './terminals.ts';

interface Fault {
  /** The terminal that did not fit is at offset 0. There is none before the first or after `<end>`. */
  near(offset: number): Terminal;
  /** Whether the terminals from `offset` on have these symbols, each of which is a list of alternatives. */
  reads(offset: number, ...symbols: (readonly string[])[]): boolean;
  readonly expected: ReadonlySet<string>;
}

type Explanation = readonly [at: Location, message: string];

const NAME = ['<name>'];
const WORD = ['<name>', '<type name>', '<modifier>'];
const SPECIFIER = ['<type keyword>', '<type name>', '<modifier>', '<record>', 'enum'];

function inlineAssembly({ near }: Fault): Explanation | undefined {
  return near(0).text === 'asm' ? [near(0).at, 'inline assembly is not supported here'] : undefined;
}

/** Where an expression may stand too, an unknown type has been read as one. */
function unknownType({ near, reads, expected }: Fault): Explanation | undefined {
  const unknown = ({ at, word }: Terminal): Explanation => [at, `unknown type name '${word}'`];
  if (reads(0, NAME) && expected.has('typeSpecifier') && !expected.has('<name>')) {
    const declares = reads(1, [...WORD, '*', ')', ',']);
    return declares ? unknown(near(0)) : [near(0).at, `expected a type before '${near(0).word}'`];
  }
  if (near(-1)?.at.line !== near(0).at.line) return undefined;
  const declares = reads(-2, [';', '{', '}', ':', '('], NAME, WORD, [...WORD, '=', ';', ',', '[', '*']);
  if (declares && expected.has(';')) return unknown(near(-1));
  const casts = reads(-3, ['('], NAME, [')'], ['<name>', '<constant>']) && !reads(-4, [...WORD, ')', ']']);
  return casts ? unknown(near(-2)) : undefined;
}

/** `int local = 1;` fails only at the `=`, since the keyword is read as one more specifier. */
function keywordAsName({ near, reads, expected }: Fault): Explanation | undefined {
  const isDeclared = reads(-2, [...SPECIFIER, '*'], ['<modifier>', '<type keyword>'], ['=', ',', '[']);
  if (!isDeclared || !expected.has('declarator')) return undefined;
  return [near(-1).at, `expected a name, but '${near(-1).spelling}' is a keyword`];
}

function missingSemicolon({ near, reads, expected }: Fault): Explanation | undefined {
  const after = ({ at, spelling }: Terminal): Explanation => [
    { ...at, column: at.column + spelling.length },
    `expected ';' after ${quoted(spelling)}`,
  ];
  if (!expected.has(';') || expected.has('simpleStatement') || expected.has('topLevel')) return undefined;
  if (!expected.has('declarator')) return near(-1).at.line === near(0).at.line ? undefined : after(near(-1));
  // After a struct, the modifiers of the next declaration have been read as its own.
  let offset = -1;
  while (reads(offset, ['<modifier>'])) offset--;
  return reads(offset, ['}']) && reads(0, SPECIFIER) ? after(near(offset)) : undefined;
}

/** Of all that could have come, the first of these is named. */
const EXPECTATIONS: readonly (readonly [symbol: string, description: string])[] = [
  ['topLevel', 'a declaration'],
  ['simpleStatement', 'a statement'],
  ['cast', 'an expression'],
  ['unary', 'an expression'],
  ['parameter', 'a parameter'],
  ['member', 'a member'],
  ['declarator', 'a name'],
  ...[';', ')', ']', '}', ':', '(', '=', ',', 'while'].map((symbol) => [symbol, `'${symbol}'`] as const),
  ['anyName', 'a name'],
  ['<type keyword>', 'a type'],
  ['<string>', 'a string'],
];

function expectation({ near, expected }: Fault): Explanation {
  const { at, text, spelling } = near(0);
  const description = EXPECTATIONS.find(([symbol]) => expected.has(symbol))?.[1] ?? 'something else';
  if (text === '<end>') return [at, `expected ${expected.has('}') ? "'}'" : description} at the end of the input`];
  const isKeyword = description === 'a name' && text !== '<type name>' && /^[a-z_]/i.test(spelling);
  return [at, `expected ${description} before ${isKeyword ? 'the keyword ' : ''}${quoted(spelling)}`];
}

export function reportSyntaxError(
  terminals: readonly Terminal[],
  index: number,
  expected: ReadonlySet<string>,
  diagnostics: Diagnostics,
): void {
  // A stray character was reported when it was met.
  if (terminals[index].text === '<stray>') return;
  const fault: Fault = {
    near: (offset) => terminals[index + offset],
    reads: (offset, ...symbols) => symbols.every((each, step) => each.includes(terminals[index + offset + step]?.text)),
    expected,
  };
  const known = inlineAssembly(fault) ?? unknownType(fault) ?? keywordAsName(fault) ?? missingSemicolon(fault);
  diagnostics.error(...(known ?? expectation(fault)));
}
