// Runs nearley over one declaration or statement, with a fresh parser. nearley predicts from `grammar.byName`, so
// lookahead is a matter of giving it, before each token, the table of the rules that fit the token after that.
import nearley from 'nearley';
import compiled from './grammar.generated.ts';
import { analyze, type Production } from './lookahead.ts';
import type { Terminal } from './terminals.ts';

const STARTS = ['topLevel', 'blockItem'] as const;
export type Start = (typeof STARTS)[number];

/** Sees the value of a finished rule and the index of the terminal after it, and may refuse it by returning false. */
type Guard = (value: never, next: number) => boolean | undefined;

export interface Input {
  readonly terminals: readonly Terminal[];
  /** By the name of the rule. */
  readonly guards: Readonly<Record<string, Guard | undefined>>;
  isTypeName(name: string): boolean;
}

export type Outcome =
  /** The grammar is meant to give one reading. */
  | { readonly kind: 'parsed'; readonly readings: readonly unknown[]; readonly next: number }
  /** `expected` has the terminals and the rules that could have started at the terminal `next`. */
  | { readonly kind: 'failed'; readonly expected: ReadonlySet<string>; readonly next: number }
  | { readonly kind: 'too-deep'; readonly next: number };

/** The fields of nearley's chart that its type declarations leave out. */
interface Column {
  readonly wants: Readonly<Record<string, unknown>>;
  readonly scannable: readonly State[];
}

interface State {
  readonly rule: Production;
  readonly dot: number;
  /** The first is the state that predicted this one. */
  readonly wantedBy: readonly State[];
}

/**
 * The tree's depth is checked once it is whole, but a million unfinished rules would exhaust memory before that. So
 * they are counted now and then, against a bound that the deepest allowed brackets stay under.
 */
const OPEN_RULE_LIMIT = 120_000;
const TERMINALS_BETWEEN_COUNTS = 16_384;

function chartOf(parser: nearley.Parser): Column {
  return parser.save() as unknown as Column;
}

function countOpenRules(parser: nearley.Parser): number {
  let count = 0;
  for (let state = chartOf(parser).scannable.at(0); state; state = state.wantedBy.at(0)) count++;
  return count;
}

interface Run {
  readonly input: Input;
  readonly start: Start;
  /** The index of the lookahead terminal, and its symbol. Without a symbol, every rule is tried and none is guarded. */
  next: number;
  symbol?: string;
  readonly readings: unknown[];
}

/** Rules are shared by all runs, and find the current one here. */
let run: Run;

// The grammar has no other terminals than literals.
const productions = compiled.ParserRules as readonly (Production & { postprocess?: (data: unknown[]) => unknown })[];
const literals = productions.flatMap(({ symbols }) =>
  symbols.flatMap((symbol) => (typeof symbol === 'string' ? [] : [symbol.literal])),
);
const lookahead = analyze(productions, STARTS, [...literals, '<end>']);

/** A name is classified only when its turn comes, so as lookahead it may be of either class. */
function mergingNames(terminals: ReadonlySet<string>): ReadonlySet<string> {
  return terminals.has('<type name>') ? new Set(terminals).add('<name>') : terminals;
}

const rules = productions.map((production) => {
  const { name, symbols, postprocess } = production;
  const follow = mergingNames(lookahead.follow(production));
  const isStart = STARTS.some((start) => start === name);
  const rule = new nearley.Rule(name, [...symbols], (data, reference, reject) => {
    if (run.symbol && !isStart && !follow.has(run.symbol)) return reject;
    const value = postprocess ? postprocess(data) : data;
    // Each guard states the type of its own rule's value.
    if (run.symbol && run.input.guards[name]?.(value as never, run.next) === false) return reject;
    if (name === run.start && reference === 0) run.readings.push(value);
    return value;
  });
  return { rule, first: mergingNames(lookahead.first(production)) };
});

const grammar = new nearley.Grammar(rules.map(({ rule }) => rule));
const tables = new Map<string | undefined, nearley.Grammar['byName']>([[undefined, grammar.byName]]);

function lookAt(next: number, symbol: string | undefined): void {
  run.next = next;
  run.symbol = symbol;
  let table = tables.get(symbol);
  if (!table) {
    table = {};
    for (const { rule, first } of rules) if (first.has(symbol ?? '')) (table[rule.name] ??= []).push(rule);
    tables.set(symbol, table);
  }
  grammar.byName = table;
}

class QuietParser extends nearley.Parser {
  /** nearley's own message lists every derivation, which takes long. */
  reportError(): string {
    return SYNTAX_ERROR;
  }
}

const SYNTAX_ERROR = 'syntax error';

function createParser(next: () => Terminal | undefined): nearley.Parser {
  const lexer = { next, reset: () => {}, save: () => ({}), formatError: () => '' };
  // nearley passes tokens through, and reads only their `text`.
  return new QuietParser(grammar, { lexer: lexer as unknown as nearley.Lexer });
}

export function parseOne(input: Input, start: Start, first: number): Outcome {
  const { terminals } = input;
  const symbolAt = (index: number): string => terminals[index]?.text ?? '<end>';
  run = { input, start, next: first, readings: [] };
  grammar.start = start;
  lookAt(first, symbolAt(first));
  /** The chart before the last terminal and before the one that is being read. */
  let earlier: ReturnType<nearley.Parser['save']> | undefined;
  let latest: typeof earlier;
  let source = (): Terminal | undefined => {
    if (run.readings.length > 0) return undefined;
    if (run.next % TERMINALS_BETWEEN_COUNTS === 0 && countOpenRules(parser) > OPEN_RULE_LIMIT) return undefined;
    const terminal = terminals[run.next];
    if (terminal.text === '<name>' && input.isTypeName(terminal.word)) terminal.text = '<type name>';
    earlier = latest;
    latest = parser.save();
    lookAt(run.next + 1, symbolAt(run.next + 1));
    return terminal;
  };
  const parser = createParser(() => source());
  try {
    parser.feed('');
    const { readings, next } = run;
    return readings.length > 0 ? { kind: 'parsed', readings, next } : { kind: 'too-deep', next };
  } catch (error) {
    if (!(error instanceof Error) || error.message !== SYNTAX_ERROR) throw error;
  }

  // Lookahead has hidden what else could have come. Reading the last good terminal again without it brings that back.
  const next = run.next - 1;
  lookAt(next, undefined);
  if (!earlier) return { kind: 'failed', expected: expectedBy(createParser(source)), next };
  const again = [terminals[next - 1]];
  source = () => again.pop();
  parser.restore(earlier);
  parser.feed('');
  return { kind: 'failed', expected: expectedBy(parser), next };
}

function expectedBy(parser: nearley.Parser): Set<string> {
  const { wants, scannable } = chartOf(parser);
  const symbols = scannable.map(({ rule, dot }) => rule.symbols[dot]);
  return new Set([
    ...Object.keys(wants),
    ...symbols.map((symbol) => (typeof symbol === 'string' ? symbol : symbol.literal)),
  ]);
}
