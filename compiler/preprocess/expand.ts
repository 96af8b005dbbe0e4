// Macro expansion (C99 section 6.10.3). The replacement of a macro goes on a stack and is read before the rest of the
// input; while it is there, that macro's name does not expand. Only the arguments of a call need recursion.
import type { Diagnostics } from '../source/diagnostics.ts';
import { DEPTH_LIMIT, type Spend } from './limits.ts';
import type { DefinedMacro, Macro, Macros, Piece } from './macros.ts';
import { kindOf } from './scan.ts';
import { escape, quoted, sourceOf, spell, type Token, type TokenSource } from './tokens.ts';

/** What the expanders of one run share. */
export interface Expansion {
  readonly macros: Macros;
  /** The macros whose replacements are being read. */
  readonly active: Set<Macro>;
  readonly spend: Spend;
  readonly diagnostics: Diagnostics;
}

interface Replacement {
  readonly macro?: Macro;
  readonly next: TokenSource;
}

/** One use of a macro. */
interface Call {
  readonly name: Token;
  readonly macro: DefinedMacro;
  /** The variable argument is missing here if it was left out, comma and all. */
  readonly written: readonly (readonly Token[])[];
  readonly expanded: (readonly Token[] | undefined)[];
}

export class Expander {
  readonly #source: TokenSource;
  readonly #shared: Expansion;
  readonly #depth: number;
  readonly #stack: Replacement[] = [];
  /** A macro that expands to nothing hands the space before it to the next token. */
  #owesSpace = false;

  constructor(source: TokenSource, shared: Expansion, depth = 0) {
    this.#source = source;
    this.#shared = shared;
    this.#depth = depth;
  }

  /** The next token, not expanded. */
  raw(): Token | undefined {
    const { macros, active } = this.#shared;
    for (;;) {
      const top = this.#stack.at(-1);
      const token = top ? top.next() : this.#source();
      if (token || !top) {
        const macro = token?.kind === 'identifier' && active.size > 0 && macros.get(token.text);
        return macro && active.has(macro) ? { ...token, blocked: true } : token;
      }
      this.#stack.pop();
      if (top.macro) active.delete(top.macro);
    }
  }

  /** The next token that is no macro. */
  next(): Token | undefined {
    for (;;) {
      let token = this.raw();
      if (token && this.#owesSpace && !token.spaced) token = { ...token, spaced: true };
      this.#owesSpace = false;
      const macro = token?.kind === 'identifier' && !token.blocked && this.#shared.macros.get(token.text);
      if (!token || !macro) return token;
      if (macro.kind === 'computed') {
        const value = macro.value(token.at);
        if (typeof value === 'number') return { ...token, kind: 'number', text: String(value) };
        return { ...token, kind: 'string', text: `"${escape(value)}"` };
      }
      if (macro.kind === 'question') return this.#takeOpening() ? this.#answer(token, macro.holds) : token;
      if (macro.parameters && !this.#takeOpening()) return token;
      const written = macro.parameters ? this.#readArguments(token, macro, macro.parameters.length) : [];
      if (written) this.#replace({ name: token, macro, written, expanded: [] });
    }
  }

  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  /** After an opening parenthesis, the tokens before the one that closes it, not expanded. */
  upToClosing(): Token[] | undefined {
    const tokens: Token[] = [];
    for (let open = 1, next = this.raw(); next; next = this.raw()) {
      if (next.text === '(') open++;
      if (next.text === ')' && --open === 0) return tokens;
      tokens.push(next);
    }
    return undefined;
  }

  #takeOpening(): boolean {
    const token = this.raw();
    if (token && token.text !== '(') this.#stack.push({ next: sourceOf([token]) });
    return token?.text === '(';
  }

  #answer(question: Token, holds: (name: string) => boolean): Token {
    const operand = this.upToClosing();
    if (!operand) this.#shared.diagnostics.error(question.at, `the operand of '${question.text}' is not closed`);
    return { ...question, kind: 'number', text: operand && holds(spell(operand)) ? '1' : '0' };
  }

  #readArguments(name: Token, macro: DefinedMacro, count: number): Token[][] | undefined {
    const { diagnostics, spend } = this.#shared;
    const written: Token[][] = [[]];
    for (let depth = 0; ;) {
      const token = this.raw();
      if (!token) return diagnostics.fatal(name.at, `the call of the macro '${name.text}' is not closed`);
      spend(1, name.at);
      if (token.text === '(') depth++;
      if (token.text === ')' && depth-- === 0) break;
      if (token.text === ',' && depth === 0 && !(macro.variadic && written.length === count)) written.push([]);
      else written[written.length - 1].push(token);
    }
    const given = count === 0 && written.length === 1 && written[0].length === 0 ? 0 : written.length;
    const least = macro.variadic ? count - 1 : count;
    if (given === count || given === least) return written;
    const wanted = `${macro.variadic ? 'at least ' : ''}${least} argument${least === 1 ? '' : 's'}`;
    diagnostics.error(name.at, `the macro '${name.text}' takes ${wanted}, not ${given}`);
    diagnostics.note(macro.name.at, 'it is defined here');
    return undefined;
  }

  #replace(call: Call): void {
    const tokens = this.#substitute(call.macro.pieces, call);
    if (tokens.length > 0 && tokens[0].spaced) tokens[0] = { ...tokens[0], spaced: false };
    this.#owesSpace = call.name.spaced;
    this.#shared.active.add(call.macro);
    this.#stack.push({ macro: call.macro, next: sourceOf(tokens) });
  }

  #substitute(pieces: readonly Piece[], call: Call): Token[] {
    const result: Token[] = [];
    /** Where the operands of the current run of `##` start: an empty one leaves nothing to join. */
    let runStart = 0;
    let runSpaced = false;
    for (const [position, piece] of pieces.entries()) {
      const tokens = this.#tokensOf(piece, call, piece.pasted || pieces[position + 1]?.pasted);
      this.#shared.spend(tokens.length + 1, call.name.at);
      if (!piece.pasted) {
        runSpaced = piece.token.spaced || (runSpaced && result.length === runStart);
        runStart = result.length;
      }
      const left = result.length > runStart ? result[result.length - 1] : undefined;
      const followsComma = left?.text === ',' && isVariableArgument(piece, call.macro);
      // GNU's `, ##__VA_ARGS__` joins nothing, and drops the comma if those arguments are left out.
      if (followsComma && omitsVariableArgument(call)) result.pop();
      for (const [index, token] of tokens.entries()) {
        if (index > 0 || followsComma) result.push(token);
        else if (left) result[result.length - 1] = this.#paste(left, token, call);
        else result.push(token.spaced === runSpaced ? token : { ...token, spaced: runSpaced });
      }
    }
    return result;
  }

  #tokensOf(piece: Piece, call: Call, asWritten: boolean): readonly Token[] {
    const { at } = call.name;
    switch (piece.kind) {
      case 'token':
        return [{ kind: piece.token.kind, text: piece.token.text, at, spaced: piece.token.spaced }];
      case 'argument':
        return asWritten ? (call.written[piece.index] ?? []) : this.#expandArgument(call, piece.index);
      case 'optional': {
        const variable = this.#expandArgument(call, (call.macro.parameters?.length ?? 0) - 1);
        return variable.length > 0 ? this.#substitute(piece.pieces, call) : [];
      }
      case 'string': {
        const operand = this.#tokensOf(piece.operand, call, true);
        for (const token of operand) this.#shared.spend(token.text.length, at);
        const text = spell(operand, (token) => (/^["']/.test(token.text) ? escape(token.text) : token.text));
        return [{ kind: 'string', text: `"${text}"`, at, spaced: piece.token.spaced }];
      }
    }
  }

  #expandArgument({ name, written, expanded }: Call, index: number): readonly Token[] {
    if (this.#depth === DEPTH_LIMIT) {
      this.#shared.diagnostics.fatal(name.at, `macro calls are nested more than ${DEPTH_LIMIT} deep`);
    }
    return (expanded[index] ??= new Expander(sourceOf(written[index] ?? []), this.#shared, this.#depth + 1).rest());
  }

  #paste(left: Token, right: Token, { name }: Call): Token {
    const text = left.text + right.text;
    this.#shared.spend(text.length, name.at);
    const kind = kindOf(text);
    if (!kind) this.#shared.diagnostics.error(name.at, `'##' makes ${quoted(text)}, which is not one token`);
    return kind ? { kind, text, at: name.at, spaced: left.spaced } : left;
  }
}

function isVariableArgument(piece: Piece, { variadic, parameters = [] }: DefinedMacro): boolean {
  return variadic && piece.kind === 'argument' && piece.index === parameters.length - 1;
}

function omitsVariableArgument({ macro: { parameters = [] }, written }: Call): boolean {
  return written.length < parameters.length || (parameters.length === 1 && written[0].length === 0);
}

export function expandAll(tokens: readonly Token[], shared: Expansion): Token[] {
  return new Expander(sourceOf(tokens), shared).rest();
}
