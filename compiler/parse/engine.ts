// Runs nearley over one declaration or statement, with a fresh parser. nearley predicts from `grammar.byName`, so
// lookahead is a matter of giving it, before each token, the table of the rules that fit the token after that.
import nearley from 'nearley';
import compiled from './grammar.generated.ts';
import { analyze, type Production } from './lookahead.ts';
import type { Terminal } from './terminals.ts';
import { inlineUnitRules, type Rule } from './unit-rules.ts';

const STARTS = ['topLevel', 'blockItem'] as const;
type Start = (typeof STARTS)[number];

/** The rules that grammar.ne marks as guarded. */
const GUARDED = [
  ...([
    'declared',
    'enumerator',
    'functionHead',
    'blockHead',
    'blockOpening',
    'compound',
    'forOpening',
    'forLoop',
  ] as const),
  ...(['openIf', 'groupOpening', 'vectorType', 'castType'] as const),
] as const;

/** Sees the value of a finished rule and the index of the terminal after it, and may refuse it by returning false. */
type Guard = (value: never, next: number) => boolean | undefined;

export interface Input {
  readonly terminals: readonly Terminal[];
  /** By the name of the rule. */
  readonly guards: Readonly<Record<(typeof GUARDED)[number], Guard>>;
  isTypeName(name: string): boolean;
}

type Outcome =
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
const OPEN_RULE_LIMIT = 60_000;
const TERMINALS_BETWEEN_COUNTS = 16_384;

function chartOf(parser: nearley.Parser): Column {
  return parser.save() as unknown as Column;
}

function countOpenRules(parser: nearley.Parser): number {
  let count = 0;
  for (let state = chartOf(parser).scannable.at(0); state; state = state.wantedBy.at(0)) count++;
  return count;
}

/** What the parser may do before a certain terminal. */
interface Allowed {
  readonly predictions: nearley.Grammar['byName'];
  /** By the number of the rule's name. */
  readonly completions: readonly boolean[];
}

interface Run {
  readonly input: Input;
  readonly start: Start;
  /** The index of the lookahead terminal, and what it allows. Without that, every rule is tried and none is guarded. */
  next: number;
  allowed?: Allowed;
  readonly readings: unknown[];
}

/** Rules are shared by all runs, and find the current one here. */
let run: Run;

// The grammar has no other terminals than literals.
const written = (compiled.ParserRules as readonly (Production & { postprocess?: Rule['build'] })[]).map(
  ({ name, symbols, postprocess }): Rule => ({ name, symbols, build: postprocess ?? ((data) => data) }),
);
const literals = written.flatMap(({ symbols }) =>
  symbols.flatMap((symbol) => (typeof symbol === 'string' ? [] : [symbol.literal])),
);
const lookahead = analyze(written, STARTS, [...literals, '<end>']);

/**
 * nearley keeps a plain object for each column, with a key for each rule. Named keys give each of those objects a new
 * hidden class, so it is told numbers instead. The rules of expressions come last, and are to have the smallest.
 */
const NAMES = [...new Set(written.map(({ name }) => name))].reverse();
const KEYS = new Map(NAMES.map((name, index) => [name, String(index)]));
const keyOf = (name: string): string => KEYS.get(name) ?? name;

function toNearley({ name, symbols, build }: Rule): nearley.Rule {
  const number = Number(keyOf(name));
  const guarded = GUARDED.find((each) => each === name);
  const keys = symbols.map((symbol) => (typeof symbol === 'string' ? keyOf(symbol) : symbol));
  return new nearley.Rule(keyOf(name), keys, (data, reference, reject) => {
    const { allowed } = run;
    if (allowed && !allowed.completions[number]) return reject;
    const value = build(data);
    // Each guard states the type of its own rule's value.
    if (allowed && guarded && run.input.guards[guarded](value as never, run.next) === false) return reject;
    if (reference === 0 && name === run.start) run.readings.push(value);
    return value;
  });
}

/** The rules as written, whose names tell what was expected at an error. */
const grammar = new nearley.Grammar(written.map(toNearley));
const everyRule = grammar.byName;
const inlined = inlineUnitRules(written, GUARDED).map((rule) => ({
  rule: toNearley(rule),
  first: lookahead.first(rule),
}));

const allowances = new Map<string, Allowed>();

function allowedBefore(symbol: string): Allowed {
  // A name is classified only when its turn comes, so as lookahead it may be of either class.
  const set = lookahead.setOf(symbol) | (symbol === '<name>' ? lookahead.setOf('<type name>') : 0n);
  const predictions: Allowed['predictions'] = {};
  for (const { rule, first } of inlined) if (first & set) (predictions[rule.name] ??= []).push(rule);
  const isStart = (name: string): boolean => STARTS.some((start) => start === name);
  return { predictions, completions: NAMES.map((name) => isStart(name) || (lookahead.follow(name) & set) !== 0n) };
}

function lookAt(next: number, symbol: string | undefined): void {
  let allowed = symbol === undefined ? undefined : allowances.get(symbol);
  if (symbol !== undefined && !allowed) allowances.set(symbol, (allowed = allowedBefore(symbol)));
  run.next = next;
  run.allowed = allowed;
  grammar.byName = allowed?.predictions ?? everyRule;
}

class Parser extends nearley.Parser {
  declare readonly table: (Column | undefined)[];

  /** Without `keepHistory` nearley does this itself, but by `delete`, which takes a third of its time. */
  forgetHistory(): void {
    if (this.current > 0) this.table[this.current - 1] = undefined;
  }

  /** nearley's own message lists every derivation, which takes long. */
  reportError(): string {
    return SYNTAX_ERROR;
  }
}

const SYNTAX_ERROR = 'syntax error';

function createParser(next: () => Terminal | undefined): Parser {
  const lexer = { next, reset: () => {}, save: () => ({}), formatError: () => '' };
  // nearley passes tokens through, and reads only their `text`.
  return new Parser(grammar, { lexer: lexer as unknown as nearley.Lexer, keepHistory: true });
}

export function parseOne(input: Input, start: Start, first: number): Outcome {
  const { terminals } = input;
  const symbolAt = (index: number): string => terminals[index]?.text ?? '<end>';
  run = { input, start, next: first, allowed: undefined, readings: [] };
  grammar.start = keyOf(start);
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
    parser.forgetHistory();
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
    ...Object.keys(wants).map((key) => NAMES[Number(key)]),
    ...symbols.flatMap((symbol) => (typeof symbol === 'string' ? [] : symbol.literal)),
  ]);
}
