// One token of lookahead for an Earley parser, from the grammar's FIRST and FOLLOW sets. A rule need be predicted only
// if it can start with the next token, and completed only if that token can follow it. This makes the parser several
// times faster, and it makes right recursion and the work done on a finished list linear.

export interface Production {
  readonly name: string;
  /** A string names a nonterminal. */
  readonly symbols: readonly (string | { readonly literal: string })[];
}

export interface Lookahead {
  /** The terminals that can come next when the rule is predicted. */
  first(rule: Production): ReadonlySet<string>;
  /** The terminals that can come next when it is completed. */
  follow(rule: Production): ReadonlySet<string>;
}

/** Any of `terminals` may follow a start symbol. */
export function analyze(rules: readonly Production[], starts: readonly string[], terminals: string[]): Lookahead {
  const nullable = new Set<string>();
  const firsts = new Map<string, Set<string>>();
  const follows = new Map(starts.map((name) => [name, new Set(terminals)]));

  function setOf(sets: Map<string, Set<string>>, name: string): Set<string> {
    const set = sets.get(name) ?? new Set();
    sets.set(name, set);
    return set;
  }

  /** Adds what can start the rule from `position` on, and tells whether that part can be empty. */
  function addFirst(target: Set<string>, { symbols }: Production, position: number): boolean {
    for (const symbol of symbols.slice(position)) {
      if (typeof symbol !== 'string') target.add(symbol.literal);
      else setOf(firsts, symbol).forEach((terminal) => target.add(terminal));
      if (typeof symbol !== 'string' || !nullable.has(symbol)) return false;
    }
    return true;
  }

  function addNext(target: Set<string>, rule: Production, position: number): Set<string> {
    if (addFirst(target, rule, position)) setOf(follows, rule.name).forEach((terminal) => target.add(terminal));
    return target;
  }

  function untilSettled(
    sets: Map<string, Set<string>>,
    order: readonly Production[],
    visit: (rule: Production) => void,
  ): void {
    const size = (): number => [...sets.values()].reduce((sum, set) => sum + set.size, nullable.size);
    for (let before = -1; before !== size();) {
      before = size();
      order.forEach(visit);
    }
  }

  // The grammar is written from the top down, and FIRST flows upwards.
  untilSettled(firsts, rules.toReversed(), (rule) => {
    if (addFirst(setOf(firsts, rule.name), rule, 0)) nullable.add(rule.name);
  });
  untilSettled(follows, rules, (rule) =>
    rule.symbols.forEach((symbol, position) => {
      if (typeof symbol === 'string') addNext(setOf(follows, symbol), rule, position + 1);
    }),
  );
  return { first: (rule) => addNext(new Set(), rule, 0), follow: (rule) => setOf(follows, rule.name) };
}
