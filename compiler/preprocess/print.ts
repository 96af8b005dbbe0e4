// Preprocessed tokens as text, for `-E`. Read again, the text gives the same tokens on the same lines.
import type { SourceFile } from '../source/location.ts';
import { kindOf } from './scan.ts';
import { escape, type Token } from './tokens.ts';

/** A longer gap gets a line marker instead of empty lines. */
const LONGEST_GAP = 8;

export function printTokens(tokens: readonly Token[]): string {
  const parts: string[] = [];
  let file: SourceFile | undefined;
  let line = 0;
  let previous: Token | undefined;
  for (const token of tokens) {
    const gap = token.at.line - line;
    const needsOwnLine = token.kind === 'pragma' || previous?.kind === 'pragma';
    if (token.at.file !== file || gap > LONGEST_GAP || (needsOwnLine && gap <= 0)) {
      parts.push(previous ? '\n' : '', `# ${token.at.line} "${escape(token.at.file.name)}"\n`, indent(token));
      ({ file, line } = token.at);
    } else if (gap > 0) {
      parts.push('\n'.repeat(gap), indent(token));
      line = token.at.line;
    } else if (token.spaced || (previous && wouldJoin(previous, token))) parts.push(' ');
    parts.push(token.text);
    previous = token;
  }
  return previous ? `${parts.join('')}\n` : '';
}

function indent({ at }: Token): string {
  return ' '.repeat(Math.min(at.column - 1, 120));
}

/** Macros can bring together tokens that would be read as one, or as the start of a comment, `...` or a trigraph. */
function wouldJoin(left: Token, right: Token): boolean {
  const joined = left.text + right.text[0];
  return kindOf(joined) !== undefined || ['//', '/*', '..', '??', '%:%'].includes(joined);
}
