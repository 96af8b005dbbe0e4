// Text to lines of tokens. Trigraphs and continuation lines are replaced first, since they may fall inside any token;
// a list of those edits leads from each token back to its place in the file.
import moo from 'moo';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location, SourceFile } from '../source/location.ts';
import { TOKEN_LIMIT } from './limits.ts';
import type { Token, TokenKind } from './tokens.ts';

const TRIGRAPHS = "=/'()!<>-";
const TRIGRAPH_MEANINGS = '#\\^[]|{}~';
const EDIT = /(?:\\|\?\?\/)[ \t]*\n|\?\?([=/'()!<>-])/g;

export const DIGRAPHS: ReadonlyMap<string, string> = new Map([
  ['<:', '['],
  [':>', ']'],
  ['<%', '{'],
  ['%>', '}'],
  ['%:', '#'],
  ['%:%:', '##'],
]);

const PUNCTUATORS =
  '[ ] ( ) { } . -> ++ -- & * + - ~ ! / % << >> < > <= >= == != ^ | && || ' +
  '? : ; ... = *= /= %= += -= <<= >>= &= ^= |= , # ##';

const lexer = moo.compile({
  // Sources joined from several strings may have a byte-order mark or a NUL in the middle.
  space: /[ \t\f\v\0\uFEFF]+|\/\/[^\n]*/u,
  newline: { match: '\n', lineBreaks: true },
  comment: { match: /\/\*[^]*?\*\//u, lineBreaks: true },
  openComment: '/*',
  identifier: /[\p{ID_Start}_$][\p{ID_Continue}$]*/u,
  number: /\.?[0-9][\w.]*(?:(?<=[eEpP])[+-][\w.]*)*/u,
  string: /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"/u,
  character: /'[^'\\\n]*(?:\\[^\n][^'\\\n]*)*'/u,
  punctuator: [...PUNCTUATORS.split(' '), ...DIGRAPHS.keys()],
  other: /["'][^\n]*|[^\n]/u,
});

/** Logical lines, without the empty ones. */
export type Lines = readonly (readonly Token[])[];

/** From `offset` in the edited text on, the file is `shift` characters ahead. */
interface Edit {
  readonly offset: number;
  readonly shift: number;
  readonly isTrigraph: boolean;
}

function applyEdits(original: string): { text: string; edits: Edit[] } {
  const edits: Edit[] = [];
  let shift = 0;
  const text = original.replace(EDIT, (match: string, trigraph: string | undefined, offset: number) => {
    const replacement = trigraph ? TRIGRAPH_MEANINGS[TRIGRAPHS.indexOf(trigraph)] : '';
    shift += match.length - replacement.length;
    edits.push({ offset: offset + match.length - shift, shift, isTrigraph: trigraph !== undefined });
    return replacement;
  });
  return { text, edits };
}

/** The returned function takes offsets in the file, which must not decrease. */
function locator(file: SourceFile): (offset: number) => Location {
  let line = 1;
  let lineStart = 0;
  let lineEnd = file.text.indexOf('\n');
  return (offset) => {
    while (lineEnd >= 0 && lineEnd < offset) {
      line++;
      lineStart = lineEnd + 1;
      lineEnd = file.text.indexOf('\n', lineStart);
    }
    return { file, line, column: offset - lineStart + 1 };
  };
}

export function scan(file: SourceFile, diagnostics: Diagnostics): Lines {
  const { text, edits } = applyEdits(file.text);
  const locate = locator(file);
  const lines: Token[][] = [];
  let line: Token[] | undefined;
  let spaced = true;
  let passed = 0;
  let count = 0;
  const next = (): moo.Token | undefined => {
    try {
      return lexer.next();
    } catch (error) {
      // Every text has tokens, but a regular expression runs out of stack in one of several megabytes.
      if (!(error instanceof RangeError)) throw error;
      return diagnostics.fatal(lines.at(-1)?.at(-1)?.at ?? locate(0), 'the next token is too long');
    }
  };
  lexer.reset(text);
  for (let found = next(); found; found = next()) {
    if (found.type === 'newline') line = undefined;
    if (found.type === 'newline' || found.type === 'space' || found.type === 'comment') {
      spaced = true;
      continue;
    }
    while (passed < edits.length && edits[passed].offset <= found.offset) passed++;
    const at = locate(found.offset + (passed > 0 ? edits[passed - 1].shift : 0));
    if (found.type === 'openComment') diagnostics.fatal(at, 'this comment is not closed');
    if (++count > TOKEN_LIMIT) diagnostics.fatal(at, `the file has more than ${TOKEN_LIMIT} tokens`);
    if (passed < edits.length && edits[passed].isTrigraph && edits[passed].offset <= found.offset + found.text.length) {
      diagnostics.warning(at, `a trigraph is read as '${text[edits[passed].offset - 1]}'`);
    }
    if (!line) lines.push((line = []));
    // The rules that are not token kinds were dealt with above.
    line.push({ kind: found.type as TokenKind, text: found.text, at, spaced });
    spaced = false;
  }
  return lines;
}

/** The kind of the token that has this text, or undefined if the text is not exactly one token. */
export function kindOf(text: string): TokenKind | undefined {
  const found = lexer.reset(text).next();
  const kinds = ['identifier', 'number', 'string', 'character', 'punctuator'] as const;
  return found?.text === text ? kinds.find((kind) => kind === found.type) : undefined;
}

export function isPunctuator(token: Token | undefined, text: string): boolean {
  return token?.kind === 'punctuator' && (token.text === text || DIGRAPHS.get(token.text) === text);
}
