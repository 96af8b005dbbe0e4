// Reads the lines of a file and its headers. It carries out the directives, and hands on the tokens of other lines.
import type { Location, SourceFile } from '../source/location.ts';
import { evaluateCondition, isDefined } from './condition.ts';
import { expandAll, type Expansion } from './expand.ts';
import { type FindHeader, type HeaderName, readHeaderName, type ScannedFile } from './headers.ts';
import { INCLUDE_DEPTH_LIMIT, INCLUDE_STEPS } from './limits.ts';
import { define, type Macro } from './macros.ts';
import { isPunctuator, type Line } from './scan.ts';
import { quoted, spell, type Token, unquote } from './tokens.ts';

interface Conditional {
  readonly opening: Token;
  /** `waiting` until a branch is taken, and `done` after it, or throughout if the enclosing lines are skipped. */
  state: 'waiting' | 'taken' | 'done';
  hasElse: boolean;
}

interface OpenFile extends ScannedFile {
  /** The line that was read last, as it was scanned. */
  latest: Line;
  readonly conditionals: Conditional[];
  /** Set by `#line`: the file that the rest claims to be, and what is added to its line numbers. */
  presumed?: { readonly file: SourceFile; readonly shift: number };
  /** A line that has been passed and its offset in the text, so that each `#line` searches on from the last. */
  readonly mark: { line: number; offset: number };
}

const OPENERS = ['if', 'ifdef', 'ifndef'];
const ALTERNATIVES = ['elif', 'elifdef', 'elifndef', 'else'];

export class Reader {
  readonly #shared: Expansion;
  readonly #findHeader: FindHeader;
  readonly #files: OpenFile[] = [];
  /** The texts of the files with `#pragma once`: one file may be reached by several paths. */
  readonly #once = new Set<string>();
  readonly #pushedMacros = new Map<string, (Macro | undefined)[]>();
  #line: readonly Token[] = [];
  #position = 0;

  constructor(shared: Expansion, findHeader: FindHeader) {
    this.#shared = shared;
    this.#findHeader = findHeader;
  }

  /** The file is read before the rest of those that are open. */
  open(scanned: ScannedFile): void {
    this.#files.push({ ...scanned, latest: { tokens: [], end: 0 }, conditionals: [], mark: { line: 1, offset: 0 } });
  }

  include(name: HeaderName, includer: SourceFile): void {
    const { diagnostics } = this.#shared;
    const header = this.#findHeader(name, includer) ?? diagnostics.fatal(name.at, `header '${name.path}' not found`);
    if (this.#files.length > INCLUDE_DEPTH_LIMIT) {
      diagnostics.fatal(name.at, `'#include' is nested more than ${INCLUDE_DEPTH_LIMIT} deep`);
    }
    if (!this.#once.has(header.file.text)) this.open(header);
  }

  next(): Token | undefined {
    while (this.#position === this.#line.length) {
      const open = this.#files.at(-1);
      if (!open) return undefined;
      this.#line = this.#readLine(open);
      this.#position = 0;
    }
    return this.#line[this.#position++];
  }

  /** Carries out a pragma that concerns the preprocessor. Any other becomes a token. */
  pragma(operands: readonly Token[], at: Location): Token[] {
    const { macros } = this.#shared;
    const [word, , operand] = operands;
    switch (word?.text) {
      case 'once':
        this.#once.add((this.#files.at(-1)?.file ?? at.file).text);
        return [];
      case 'push_macro':
      case 'pop_macro': {
        const name = operand ? unquote(operand) : '';
        const saved = this.#pushedMacros.get(name) ?? [];
        this.#pushedMacros.set(name, saved);
        if (word.text === 'push_macro') saved.push(macros.get(name));
        else if (saved.length > 0) {
          const macro = saved.pop();
          if (macro) macros.set(name, macro);
          else macros.delete(name);
        }
        return [];
      }
      case 'unroll':
      case 'pack':
      case 'clang':
      case 'message':
        operands = [word, ...expandAll(operands.slice(1), this.#shared)];
    }
    return [{ kind: 'pragma', text: `#pragma ${spell(operands)}`, at, spaced: true, operands }];
  }

  #readLine(open: OpenFile): readonly Token[] {
    const { diagnostics, spend } = this.#shared;
    const { lines, latest, conditionals, presumed } = open;
    open.latest = lines.read(isSkipping(open) ? lines.skip(latest.end) : latest.end);
    let line = open.latest.tokens;
    if (line.length === 0) {
      for (const { opening } of conditionals) diagnostics.error(opening.at, `'#${opening.text}' has no '#endif'`);
      this.#files.pop();
      return [];
    }
    const isDirective = isPunctuator(line[0], '#');
    const name = isDirective ? line[1]?.text : '';
    const isConditional = isDirective && (OPENERS.includes(name) || ALTERNATIVES.includes(name) || name === 'endif');
    const isSkipped = !isConditional && isSkipping(open);
    spend(isSkipped ? 1 : line.length, line[0].at);
    if (isSkipped) return [];
    if (presumed) {
      const { file, shift } = presumed;
      line = line.map((token) => ({ ...token, at: { file, line: token.at.line + shift, column: token.at.column } }));
    }
    if (!isDirective) return line;
    if (name === 'pragma') return this.pragma(line.slice(2), line[0].at);
    if (isConditional) this.#conditional(line[1], line.slice(2), open);
    else if (line.length > 1) this.#directive(line[1], line.slice(2), open);
    return [];
  }

  #conditional(name: Token, operands: readonly Token[], open: OpenFile): void {
    const { diagnostics } = this.#shared;
    if (OPENERS.includes(name.text)) {
      open.conditionals.push({ opening: name, state: isSkipping(open) ? 'done' : 'waiting', hasElse: false });
    }
    const current = open.conditionals.at(-1);
    if (!current) diagnostics.error(name.at, `'#${name.text}' has no '#if'`);
    else if (name.text === 'endif') open.conditionals.pop();
    else if (current.hasElse) diagnostics.error(name.at, `'#${name.text}' comes after '#else'`);
    else {
      current.hasElse = name.text === 'else';
      if (current.state !== 'waiting') current.state = 'done';
      else if (current.hasElse || this.#holds(name, operands, open)) current.state = 'taken';
    }
  }

  #holds(name: Token, operands: readonly Token[], { file }: OpenFile): boolean {
    if (!name.text.endsWith('def')) {
      return evaluateCondition(name, operands, this.#shared, (header) => !!this.#findHeader(header, file));
    }
    const macro = this.#macroName(name, operands);
    return !!macro && isDefined(macro.text, this.#shared) !== name.text.endsWith('ndef');
  }

  #macroName(directive: Token, [name, extra]: readonly Token[]): Token | undefined {
    const { diagnostics } = this.#shared;
    if (name?.kind !== 'identifier' || name.text === 'defined') {
      diagnostics.error((name ?? directive).at, `expected the name of a macro after '#${directive.text}'`);
      return undefined;
    }
    if (extra && directive.text !== 'define') {
      diagnostics.warning(extra.at, `the rest of the line after '#${directive.text} ${name.text}' is ignored`);
    }
    return name;
  }

  #directive(name: Token, operands: readonly Token[], open: OpenFile): void {
    const { macros, diagnostics } = this.#shared;
    switch (name.text) {
      case 'define':
      case 'undef': {
        const macro = this.#macroName(name, operands);
        if (macro && name.text === 'define') define(macro, operands.slice(1), macros, diagnostics);
        else if (macro) macros.delete(macro.text);
        return;
      }
      case 'include':
      case 'include_next': {
        const isNext = name.text === 'include_next';
        if (isNext) diagnostics.warning(name.at, "'#include_next' is not standard OpenCL C");
        const header = readHeaderName(operands, this.#shared);
        this.#shared.spend(INCLUDE_STEPS, name.at);
        if (header) return this.include({ ...header, isNext }, open.file);
        return diagnostics.error(name.at, `expected "name" or <name> after '#${name.text}'`);
      }
      case 'error':
      case 'warning':
        return diagnostics[name.text](name.at, spell(operands) || `#${name.text}`);
      case 'line':
        return this.#renumber(name, expandAll(operands, this.#shared), open);
      case 'ident':
        return;
      default:
        // Preprocessors write `# 12 "file"` for `#line 12 "file"`.
        if (name.kind === 'number') return this.#renumber(name, [name, ...operands], open);
        return diagnostics.error(name.at, `unknown directive ${quoted(`#${name.text}`)}`);
    }
  }

  #renumber(directive: Token, [number, name]: readonly Token[], open: OpenFile): void {
    if (!/^\d{1,10}$/.test(number?.text) || (name && name.kind !== 'string')) {
      return this.#shared.diagnostics.error(
        directive.at,
        "expected a line number, and perhaps a file name, in '#line'",
      );
    }
    const { file, latest, mark } = open;
    const nextLine = (latest.tokens.at(-1)?.at.line ?? 0) + 1;
    for (; mark.line < nextLine; mark.line++) mark.offset = file.text.indexOf('\n', mark.offset) + 1;
    const firstLine = Number(number.text);
    open.presumed = {
      file: { name: name ? unquote(name) : directive.at.file.name, text: file.text.slice(mark.offset), firstLine },
      shift: firstLine - nextLine,
    };
  }
}

function isSkipping({ conditionals }: OpenFile): boolean {
  return conditionals.length > 0 && conditionals[conditionals.length - 1].state !== 'taken';
}
