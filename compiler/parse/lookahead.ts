// One token of lookahead for an Earley parser, from the grammar's FIRST and FOLLOW sets. A rule need be predicted only
// if it can start with the next token, and completed only if that token can follow it. This makes the parser several
// times faster, and it makes right recursion and the work done on a finished list linear.

export interface Production {
  readonly name: string;
  /** A string names a nonterminal. */
  readonly symbols: readonly (string | { readonly literal: string })[];
}

/** A set of terminals, with a bit for each. The analysis runs at every start, and so has to be quick. */
type TerminalSet = bigint;

interface Lookahead {
  /** The set of just this terminal. It is empty for one that the grammar lacks. */
  setOf(terminal: string): TerminalSet;
  /** The terminals that can come next when the rule is predicted. */
  first(rule: Production): TerminalSet;
  /** The terminals that can come next when a rule of this name is completed. */
  follow(name: string): TerminalSet;
}

/** Any of `terminals` may follow a start symbol. */
export function analyze(rules: readonly Production[], starts: readonly string[], terminals: string[]): Lookahead {
  const bits = new Map([...new Set(terminals)].map((terminal, index) => [terminal, 1n << BigInt(index)]));
  /** Stands in a FIRST set for the empty string. */
  const empty = 1n << BigInt(bits.size);
  const firsts = new Map<string, TerminalSet>();
  const follows = new Map(starts.map((name) => [name, empty - 1n]));
  const setOf = (terminal: string): TerminalSet => bits.get(terminal) ?? 0n;
  const follow = (name: string): TerminalSet => follows.get(name) ?? 0n;

  /** What can start the rule from `position` on, with `after` in place of the empty string. */
  function firstFrom(rule: Production, position: number, after: TerminalSet): TerminalSet {
    const { symbols } = rule;
    if (position === symbols.length) return after;
    const symbol = symbols[position];
    const first = typeof symbol === 'string' ? (firsts.get(symbol) ?? 0n) : setOf(symbol.literal);
    return first < empty ? first : (first - empty) | firstFrom(rule, position + 1, after);
  }

  let hasGrown = false;
  function add(sets: Map<string, TerminalSet>, name: string, more: TerminalSet): void {
    const before = sets.get(name) ?? 0n;
    if ((before | more) === before) return;
    sets.set(name, before | more);
    hasGrown = true;
  }

  function untilSettled(order: readonly Production[], visit: (rule: Production) => void): void {
    do {
      hasGrown = false;
      order.forEach(visit);
    } while (hasGrown);
  }

  // The grammar is written from the top down, and FIRST flows upwards.
  untilSettled(rules.toReversed(), (rule) => add(firsts, rule.name, firstFrom(rule, 0, empty)));
  untilSettled(rules, (rule) =>
    rule.symbols.forEach((symbol, position) => {
      if (typeof symbol === 'string') add(follows, symbol, firstFrom(rule, position + 1, follow(rule.name)));
    }),
  );
  return { setOf, first: (rule) => firstFrom(rule, 0, follow(rule.name)), follow };
}
