// Syntax errors: what to say, and where to go on reading.
import { quoted } from '../preprocess/tokens.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Context } from './context.ts';
import type { Terminal } from './terminals.ts';

/** Of all that could have come, the first of these is named. */
const EXPECTATIONS: readonly (readonly [symbol: string, description: string])[] = [
  ['topLevel', 'a declaration'],
  ['statement', 'a statement'],
  ['otherStatement', 'a statement'],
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

const WORDS = ['<name>', '<type name>', '<modifier>'];

export function reportSyntaxError(
  terminals: readonly Terminal[],
  index: number,
  expected: ReadonlySet<string>,
  diagnostics: Diagnostics,
): void {
  const found = terminals[index];
  const previous = terminals[index - 1];
  if (found.text === '<stray>') return;
  if (found.text === 'asm') return diagnostics.error(found.at, 'inline assembly is not supported');

  const unknownType = findUnknownType(terminals, index, expected);
  if (unknownType) return diagnostics.error(unknownType.at, `unknown type name '${unknownType.word}'`);
  if (found.text === '<name>' && expected.has('typeSpecifier') && !expected.has('<name>')) {
    return diagnostics.error(found.at, `expected a type before '${found.word}'`);
  }

  const [symbol, description] = EXPECTATIONS.find(([each]) => expected.has(each)) ?? [];
  if (found.text === '<end>') {
    return diagnostics.error(found.at, `expected ${expected.has('}') ? "'}'" : description} at the end of the input`);
  }
  const isKeyword = /^[a-z_]/i.test(found.spelling) && found.text !== '<name>' && found.text !== '<type name>';
  const place = `${isKeyword && description === 'a name' ? 'the keyword ' : ''}${quoted(found.spelling)}`;
  if (symbol === ';' && (previous.at.line !== found.at.line || previous.at.file !== found.at.file)) {
    const end = { ...previous.at, column: previous.at.column + previous.spelling.length };
    return diagnostics.error(end, `expected ';' after ${quoted(previous.spelling)}`);
  }
  // `int local = 1;` fails only at the `=`, since the keyword is read as a qualifier.
  if (description === 'a name' && previous.text === '<modifier>') {
    return diagnostics.error(previous.at, `expected a name, but '${previous.spelling}' is a keyword`);
  }
  diagnostics.error(found.at, description ? `expected ${description} before ${place}` : `unexpected ${place}`);
}

/** A name that stands where a type would, and is followed as a type would be. */
function findUnknownType(
  terminals: readonly Terminal[],
  index: number,
  expected: ReadonlySet<string>,
): Terminal | undefined {
  const [opener, previous, found, next] = [-2, -1, 0, 1].map((offset) => terminals[index + offset]);
  if (found.text === '<name>' && expected.has('typeSpecifier') && !expected.has('<name>')) {
    return [...WORDS, '*', ')', ','].includes(next.text) ? found : undefined;
  }
  // At the start of a statement, the name has been read as an expression.
  const startsStatement = previous?.text === '<name>' && [';', '{', '}', ':', '('].includes(opener?.text);
  const isDeclarator = WORDS.includes(found.text) && [...WORDS, '=', ';', ',', '[', '*'].includes(next.text);
  return startsStatement && expected.has(';') && isDeclarator && previous.at.line === found.at.line
    ? previous
    : undefined;
}

export interface Resumption {
  readonly next: number;
  /** How many of the blocks that were opened since `first` are still open there. */
  readonly blocks: number;
}

/** Skips the rest of the declaration or statement that holds the terminal `failed`. Reading had begun at `first`. */
export function recover(context: Context, first: number, failed: number): Resumption {
  const { terminals, blockBraces } = context;
  const open: Terminal[] = [];
  let start = first;
  for (let index = first; index < failed; index++) {
    const terminal = terminals[index];
    if (terminal.text === '{') open.push(terminal);
    const closed = terminal.text === '}' ? open.pop() : undefined;
    const isInBlock = open.length === 0 || blockBraces.has(open[open.length - 1]);
    const endsItem = terminal.text === ';' || blockBraces.has(closed ?? terminal);
    if (isInBlock && endsItem && !isInForHead(terminals, start, index)) start = index + 1;
  }
  const blocks = open.filter((brace) => blockBraces.has(brace)).length;
  const next = endOfItem(terminals, start, failed);
  // Without its name, a typedef would cause an error at each use.
  if (terminals[start].word === 'typedef' && terminals[next - 2]?.text === '<name>') {
    context.declare(terminals[next - 2].word, 'unknown');
  }
  return { next, blocks };
}

/** Whether the semicolon at `index` is one of the two in the parentheses of a `for` that begins after `start`. */
function isInForHead(terminals: readonly Terminal[], start: number, index: number): boolean {
  if (terminals[index].text !== ';') return false;
  for (let before = index - 1, depth = 0, semicolons = 0; before > start && semicolons < 2; before--) {
    const { text } = terminals[before];
    if (text === ';') semicolons++;
    if (text === ')') depth++;
    if (text === '(' && depth-- === 0) return terminals[before - 1].text === 'for';
  }
  return false;
}

/** The index after the item that begins at `start` and reaches `failed`, or of the brace that cuts it short. */
function endOfItem(terminals: readonly Terminal[], start: number, failed: number): number {
  let depth = 0;
  let isBody = false;
  for (let index = start; ; index++) {
    const { text } = terminals[index];
    if (text === '<end>' || (text === '}' && depth === 0 && index >= failed)) return index;
    if (text === '{' && depth++ === 0)
      isBody = index === start || [')', 'else', 'do'].includes(terminals[index - 1].text);
    if (text === '}' && depth > 0) depth--;
    const ends = text === '}' ? isBody : text === ';' && depth === 0 && !isInForHead(terminals, start, index);
    if (ends && depth === 0 && index >= failed) return index + 1;
  }
}
