// Macro definitions. A body is read once into pieces, so that expansion need not look for `#`, `##` or parameters.
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import { isPunctuator } from './scan.ts';
import { spell, type Token } from './tokens.ts';

export type Piece = {
  readonly token: Token;
  /** Whether `##` joins it to the piece before. */
  readonly pasted: boolean;
} & (
  | { readonly kind: 'token' }
  | { readonly kind: 'argument'; readonly index: number }
  /** `__VA_OPT__(…)`. */
  | { readonly kind: 'optional'; readonly pieces: readonly Piece[] }
  /** `#` and its operand. */
  | { readonly kind: 'string'; readonly operand: Piece }
);

export interface DefinedMacro {
  readonly kind: 'defined';
  readonly name: Token;
  /** Absent in an object-like macro. If the macro is variadic, the last one takes the rest. */
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly pieces: readonly Piece[];
  /** The body as written, to compare with a redefinition. */
  readonly body: readonly Token[];
}

export type Macro =
  | DefinedMacro
  /** `__LINE__` and its like. */
  | { readonly kind: 'computed'; readonly value: (at: Location) => number | string }
  /** `__has_builtin` and its like, which ask about one name. Programs define their own where these are missing. */
  | { readonly kind: 'question'; readonly holds: (name: string) => boolean };

export type Macros = Map<string, Macro>;

/** Carries out a `#define`, given the tokens that follow that word. */
export function define(name: Token, rest: readonly Token[], macros: Macros, diagnostics: Diagnostics): void {
  const head = rest[0]?.text === '(' && !rest[0].spaced ? readParameters(rest, diagnostics) : NO_PARAMETERS;
  if (!head) return;
  const { parameters, variadic } = head;
  const body = rest.slice(head.length);
  const pieces = readPieces(body, head, diagnostics);
  const macro: DefinedMacro = { kind: 'defined', name, parameters, variadic, pieces, body };
  const previous = macros.get(name.text);
  if (previous?.kind === 'computed' || (previous?.kind === 'defined' && signature(previous) !== signature(macro))) {
    diagnostics.warning(name.at, `the macro '${name.text}' is redefined`);
    if (previous.kind === 'defined') diagnostics.note(previous.name.at, 'the previous definition is here');
  }
  macros.set(name.text, macro);
}

function signature({ parameters, variadic, body }: DefinedMacro): string {
  return JSON.stringify([parameters, variadic, spell(body)]);
}

interface Head {
  readonly parameters?: readonly string[];
  readonly indices: ReadonlyMap<string, number>;
  readonly variadic: boolean;
  /** In tokens. */
  readonly length: number;
}

const NO_PARAMETERS: Head = { indices: new Map(), variadic: false, length: 0 };

function readParameters(tokens: readonly Token[], diagnostics: Diagnostics): Head | undefined {
  const indices = new Map<string, number>();
  let variadic = false;
  let index = 1;
  const fail = (message: string): undefined => {
    diagnostics.error(tokens[Math.min(index, tokens.length - 1)].at, message);
  };
  while (tokens[index]?.text !== ')') {
    if (variadic) return fail("expected ')' after '...'");
    if (indices.size > 0) {
      if (tokens[index]?.text !== ',') return fail("expected ',' or ')' in the macro's parameters");
      index++;
    }
    const isNamed = tokens[index]?.kind === 'identifier';
    const name = isNamed ? tokens[index].text : '__VA_ARGS__';
    if (indices.has(name)) return fail(`the macro has two parameters named '${name}'`);
    if (isNamed) index++;
    variadic = tokens[index]?.text === '...';
    if (variadic) index++;
    else if (!isNamed) return fail('expected the name of a macro parameter');
    indices.set(name, indices.size);
  }
  return { parameters: [...indices.keys()], indices, variadic, length: index + 1 };
}

function readPieces(body: readonly Token[], head: Head, diagnostics: Diagnostics): Piece[] {
  const pieces: Piece[] = [];
  let index = 0;

  function operand(pasted: boolean): Piece {
    const token = body[index++];
    const parameter = head.indices.get(token.text);
    if (parameter !== undefined) return { kind: 'argument', token, pasted, index: parameter };
    if (!head.variadic || token.text !== '__VA_OPT__') return { kind: 'token', token, pasted };
    const end = closingParenthesis(body, index);
    if (end < 0) diagnostics.error(token.at, "'__VA_OPT__' needs its operand in parentheses");
    const inner = body.slice(index + 1, Math.max(end, 0));
    index = Math.max(index, end + 1);
    return { kind: 'optional', token, pasted, pieces: readPieces(inner, { ...head, variadic: false }, diagnostics) };
  }

  while (index < body.length) {
    const pasted = isPunctuator(body[index], '##');
    if (pasted && (index === 0 || index === body.length - 1)) {
      diagnostics.error(body[index].at, "'##' cannot stand at either end of a macro");
      return [];
    }
    if (pasted) index++;
    const token = body[index];
    if (!head.parameters || !isPunctuator(token, '#')) {
      pieces.push(operand(pasted));
      continue;
    }
    const quoted = ++index < body.length ? operand(false) : undefined;
    if (quoted && quoted.kind !== 'token') pieces.push({ kind: 'string', token, pasted, operand: quoted });
    else diagnostics.error(token.at, "'#' must be followed by a parameter of the macro");
  }
  return pieces;
}

/** The index of the parenthesis that closes the one at `open`, or -1. */
function closingParenthesis(tokens: readonly Token[], open: number): number {
  if (tokens[open]?.text !== '(') return -1;
  for (let index = open, depth = 0; index < tokens.length; index++) {
    if (tokens[index].text === '(') depth++;
    else if (tokens[index].text === ')' && --depth === 0) return index;
  }
  return -1;
}
