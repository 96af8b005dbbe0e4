// The C99 preprocessor. A reader carries out directives and yields the other tokens, which an expander draws on.
// The predefined macros and those of the options are small files that are read before the source.
import type { BuildOptions } from '../options/index.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { ReadFile } from '../source/files.ts';
import type { SourceFile } from '../source/location.ts';
import { Expander, type Expansion } from './expand.ts';
import { createHeaderFinder } from './headers.ts';
import { createBudget, TEXT_LIMIT, TOKEN_LIMIT } from './limits.ts';
import { computedMacros, predefinedText } from './predefined.ts';
import { Reader } from './reader.ts';
import { Lines } from './scan.ts';
import { type Token, unquote } from './tokens.ts';

export { printTokens } from './print.ts';
export type { Token } from './tokens.ts';

/** For each operator such as `__has_builtin`, whether it holds of a name. */
export type Questions = Readonly<Record<string, (name: string) => boolean>>;

/** Throws a `CompileError` if there were errors. */
export function preprocess(
  file: SourceFile,
  options: BuildOptions,
  readFile: ReadFile,
  diagnostics: Diagnostics,
  questions: Questions = {},
): Token[] {
  const spend = createBudget(diagnostics);
  const shared: Expansion = { macros: computedMacros(), active: new Set(), spend, diagnostics };
  for (const [name, holds] of Object.entries(questions)) shared.macros.set(name, { kind: 'question', holds });
  const reader = new Reader(shared, createHeaderFinder(file, options.includeFolders, readFile, diagnostics));
  const expander = new Expander(() => reader.next(), shared);
  const tokens: Token[] = [];
  let characters = 0;

  function pragmaOperator({ at }: Token): Token[] {
    const [open, string, close] = [expander.next(), expander.next(), expander.next()];
    if (open?.text === '(' && string?.kind === 'string' && close?.text === ')') {
      spend(string.text.length, at);
      const operands = new Lines({ name: at.file.name, text: unquote(string) }, diagnostics).read(0).tokens;
      return reader.pragma(
        operands.map((token) => ({ ...token, at })),
        at,
      );
    }
    diagnostics.error(at, "'_Pragma' takes one string in parentheses");
    return [];
  }

  function drain(): void {
    for (let token = expander.next(); token; token = expander.next()) {
      if (token.text === '_Pragma') tokens.push(...pragmaOperator(token));
      else tokens.push(token);
      characters += token.text.length;
      if (tokens.length > TOKEN_LIMIT || characters > TEXT_LIMIT) {
        const limit = characters > TEXT_LIMIT ? `${TEXT_LIMIT} characters` : `${TOKEN_LIMIT} tokens`;
        diagnostics.fatal(token.at, `the program has more than ${limit} after macro expansion`);
      }
    }
  }

  function read(source: SourceFile): void {
    reader.open({ file: source, lines: new Lines(source, diagnostics) });
    drain();
  }

  read({ name: '<built-in>', text: predefinedText(options) });
  for (const { name, body } of options.macros) {
    const text = body === undefined ? `#undef ${name}` : `#define ${name} ${body}`;
    read({ name: '<options>', text: text.replace(/[\r\n]/g, ' ') });
  }
  for (const path of options.forcedIncludes) {
    reader.include({ path, isAngled: false }, { name: '', text: '' });
    drain();
  }
  read(file);
  diagnostics.throwIfErrors();
  return tokens;
}
