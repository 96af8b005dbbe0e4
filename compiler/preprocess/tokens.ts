// Preprocessing tokens, as C99 section 6.4 has them: keywords are still identifiers, and numbers are still text.
import type { Location } from '../source/location.ts';

/** An `other` is a stray character or an unclosed quote. It is an error only if it reaches the parser. */
export type TokenKind = 'identifier' | 'number' | 'string' | 'character' | 'punctuator' | 'other' | 'pragma';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** For a token from the body of a macro, the place where the macro was used. */
  readonly at: Location;
  /** Whether white space comes before it. */
  readonly spaced: boolean;
  /** Set on a macro's name that was met during that macro's expansion: it is never expanded again. */
  readonly blocked?: boolean;
  /** A `pragma` is one token, which holds the rest of its line. */
  readonly operands?: readonly Token[];
}

/** Gives the next token, or undefined at the end. */
export type TokenSource = () => Token | undefined;

export function sourceOf(tokens: readonly Token[]): TokenSource {
  let index = 0;
  return () => tokens[index++];
}

/** The tokens as text, with one space wherever there was any. */
export function spell(tokens: readonly Token[], textOf = (token: Token): string => token.text): string {
  return tokens.map((token, index) => (index > 0 && token.spaced ? ' ' : '') + textOf(token)).join('');
}

export function escape(text: string): string {
  return text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
}

/** Undoes `escape` on a string token, and drops its quotes. */
export function unquote({ text }: Token): string {
  return text.slice(1, -1).replace(/\\(["\\])/g, '$1');
}

/** A token's text in a message. */
export function quoted(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 57)}...` : text}'`;
}

/** How tightly each binary operator binds, in `#if` and in code alike. All group to the left. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index + 1] as const),
  ),
);
