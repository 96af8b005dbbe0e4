// Follows the variables that are declared without a value through a function, to find the reads that come before any
// write. A set of variables is a `bigint`, with a bit for each lane of a vector and one for anything else.
import type { Location } from '../source/location.ts';
import { integerValue } from './constants/fold.ts';
import type { Expression, Initializer, Label, Place, Statement, Variable } from './tree.ts';
import { sizeOf } from './types.ts';

interface EarlyRead {
  readonly variable: Variable;
  readonly at: Location;
}

/** What may hold at a point. Where control does not arrive, nothing may. */
interface State {
  readonly unset: bigint;
  readonly set: bigint;
}

type Loop = Statement & { readonly kind: 'loop' };

const NOWHERE: State = { unset: 0n, set: 0n };

const join = (first: State, second: State): State => ({
  unset: first.unset | second.unset,
  set: first.set | second.set,
});

/** Gives the first read of each variable that is sure to be too early. Sets `mayBeReadUnset` where one may be. */
export function findEarlyReads(body: readonly Statement[], variables: readonly Variable[]): EarlyRead[] {
  const positions = new Map<Variable, bigint>();
  let next = 0n;
  for (const variable of variables.filter(({ isBare }) => isBare)) {
    positions.set(variable, next);
    next += BigInt(lanesOf(variable));
  }
  // The first walk learns what each loop writes.
  const writes = new Map<Loop, bigint>();
  const walk = (): EarlyRead[] => new Walk(positions, writes).run(body);
  return positions.size > 0 && walk().length > 0 ? walk() : [];
}

const lanesOf = ({ type }: Variable): number => (type.kind === 'number' ? type.lanes : 1);

class Walk {
  private readonly positions: ReadonlyMap<Variable, bigint>;
  private readonly writesOfLoops: Map<Loop, bigint>;
  private readonly found = new Map<Variable, EarlyRead>();
  private readonly jumps = new Map<Label | 'break' | 'continue', State>();
  private state = NOWHERE;
  /** What has been read for sure, and written, lately. A write that depends on the variable's own value does not count. */
  private read = 0n;
  private written = 0n;
  /** What the loops around write. Code that runs on a condition may wait for a later trip, and so may find it set. */
  private pending = 0n;
  /** Whether a constant condition keeps control away, as it may not in another build. */
  private isDead = false;

  constructor(positions: ReadonlyMap<Variable, bigint>, writesOfLoops: Map<Loop, bigint>) {
    this.positions = positions;
    this.writesOfLoops = writesOfLoops;
  }

  run(body: readonly Statement[]): EarlyRead[] {
    this.statements(body);
    return [...this.found.values()];
  }

  private statements(list: readonly Statement[]): void {
    for (const statement of list) this.statement(statement);
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case 'expression':
        return this.evaluate(statement.expression);
      case 'declare': {
        const bits = this.bitsOf(statement.variable);
        this.state = { unset: this.state.unset | bits, set: this.state.set & ~bits };
        this.pending &= ~bits;
        return;
      }
      case 'initialize':
        return this.initialize(statement.initializer);
      case 'if':
        return this.choose(
          statement.arms.map(({ condition, body }) => [condition, () => this.statements(body)]),
          () => this.statements(statement.otherwise),
        );
      case 'loop':
        return this.loop(statement);
      case 'switch':
        return this.switch(statement);
      case 'label': {
        // A `goto` that comes later may bring any variable's value.
        const isCase = statement.label.name === 'case' || statement.label.name === 'default';
        this.state = join(join(this.state, this.jumps.get(statement.label) ?? NOWHERE), {
          unset: 0n,
          set: isCase ? 0n : -1n,
        });
        return;
      }
      case 'goto':
        return this.jump(statement.label);
      case 'break':
      case 'continue':
        return this.jump(statement.kind);
      case 'return':
        if (statement.value) this.evaluate(statement.value);
        this.state = NOWHERE;
    }
  }

  private jump(target: Label | 'break' | 'continue'): void {
    this.jumps.set(target, join(this.state, this.jumps.get(target) ?? NOWHERE));
    this.state = NOWHERE;
  }

  /** Runs `inside`, and goes on from its end and from its jumps of this kind. */
  private catching(kind: 'break' | 'continue', inside: () => void): void {
    const outer = this.jumps.get(kind) ?? NOWHERE;
    this.jumps.delete(kind);
    inside();
    this.state = join(this.state, this.jumps.get(kind) ?? NOWHERE);
    this.jumps.set(kind, outer);
  }

  private fork(): State {
    return (this.state = join(this.state, { unset: 0n, set: this.pending }));
  }

  private choose(arms: readonly (readonly [condition: Expression, body: () => void])[], otherwise: () => void): void {
    const { read, isDead: wasDead } = this;
    let after = NOWHERE;
    for (const [condition, body] of arms) {
      this.evaluate(condition);
      const [before, isDead, known] = [this.fork(), this.isDead, integerValue(condition)];
      this.isDead ||= known === 0n;
      body();
      after = join(after, this.state);
      [this.state, this.isDead] = [before, isDead || known === 1n];
    }
    otherwise();
    [this.state, this.read, this.isDead] = [join(after, this.state), read, wasDead];
  }

  private loop(loop: Loop): void {
    const { testsFirst, condition, body, step } = loop;
    const { pending, written } = this;
    const repeats = !condition || integerValue(condition) !== 0n;
    const test = (): void => {
      if (!condition || integerValue(condition) === 1n) return;
      this.evaluate(condition);
      const { state } = this;
      this.jump('break');
      this.state = join(state, { unset: 0n, set: pending });
    };
    this.written = 0n;
    if (repeats) this.pending |= this.writesOfLoops.get(loop) ?? 0n;
    this.catching('break', () => {
      if (testsFirst) test();
      this.catching('continue', () => this.statements(body));
      if (step) this.evaluate(step);
      if (!testsFirst) test();
      this.state = NOWHERE;
    });
    this.writesOfLoops.set(loop, this.written);
    this.state = join(this.state, { unset: 0n, set: this.written });
    [this.pending, this.written] = [pending, written | this.written];
  }

  private switch({ value, cases, otherwise, body }: Statement & { readonly kind: 'switch' }): void {
    this.evaluate(value);
    const before = this.fork();
    this.catching('break', () => {
      for (const { label } of cases) this.jumps.set(label, before);
      this.jump(otherwise ?? 'break');
      this.statements(body);
    });
  }

  private initialize({ stores }: Initializer): void {
    for (const { value } of stores) this.evaluate(value);
  }

  private evaluate(expression: Expression): void {
    const chain = [];
    let first = expression;
    for (; 'operand' in first; first = first.operand) chain.push(first);
    // `(void)x` only quiets a compiler.
    if (first.kind === 'load' && chain.at(-1)?.kind === 'discard') this.locate(first.place);
    else this.primary(first);
    for (const link of chain.reverse()) {
      if (link.kind === 'logical') {
        const [before, read] = [this.fork(), this.read];
        this.evaluate(link.right);
        [this.state, this.read] = [join(before, this.state), read];
      } else if (link.kind === 'select') [link.ifTrue, link.ifFalse].forEach((arm) => this.evaluate(arm));
      else if ('right' in link) this.evaluate(link.right);
      else if (link.kind === 'offset') this.evaluate(link.index);
    }
  }

  private primary(expression: Expression): void {
    switch (expression.kind) {
      case 'load':
        return this.load(this.locate(expression.place), expression.at);
      case 'address':
        return this.store(this.locate(expression.place), true);
      case 'assign':
      case 'update': {
        const earlier = this.read;
        this.read = 0n;
        this.evaluate(expression.kind === 'assign' ? expression.value : expression.right);
        const access = this.locate(expression.place);
        if (expression.kind === 'update') this.load(access, expression.place.at);
        this.store(access, !access || (this.read & access.bits) !== access.bits);
        this.read |= earlier;
        return;
      }
      case 'vector':
        return expression.parts.forEach((part) => this.evaluate(part));
      case 'conditional': {
        const arms: [Expression, () => void][] = [];
        let rest: Expression = expression;
        for (; rest.kind === 'conditional'; rest = rest.ifFalse) {
          const { condition, ifTrue } = rest;
          arms.push([condition, () => this.evaluate(ifTrue)]);
        }
        return this.choose(arms, () => this.evaluate(rest));
      }
      case 'call':
      case 'intrinsic':
      case 'printf':
        return expression.arguments.forEach((argument) => this.evaluate(argument));
      case 'statements':
        this.statements(expression.statements);
        if (expression.result) this.evaluate(expression.result);
    }
  }

  private bitsOf(variable: Variable, lanes?: readonly number[]): bigint {
    const all = (1 << lanesOf(variable)) - 1;
    const chosen = lanes?.reduce((bits, lane) => bits | (1 << lane), 0) ?? all;
    return BigInt(chosen & all) << (this.positions.get(variable) ?? 0n);
  }

  /** Evaluates what leads to a place, and says what it covers if that is followed here. */
  private locate(place: Place, lanes?: readonly number[]): Access | undefined {
    switch (place.kind) {
      case 'variable':
        return this.positions.has(place.variable)
          ? { variable: place.variable, bits: this.bitsOf(place.variable, lanes) }
          : undefined;
      case 'lanes':
        return this.locate(place.base, place.lanes);
      case 'member':
        return this.locate(place.base);
      case 'temporary':
        this.initialize(place.initializer);
        return undefined;
      case 'static':
        return undefined;
      case 'dereference': {
        // An element of an array is reached through the array's address, which goes nowhere else.
        let base = place.pointer;
        for (; base.kind === 'offset' || base.kind === 'reinterpret'; base = base.operand) {
          if (base.kind === 'offset') this.evaluate(base.index);
        }
        if (base.kind === 'address') return this.locate(base.place);
        this.evaluate(base);
        return undefined;
      }
    }
  }

  private load(access: Access | undefined, at: Location): void {
    if (!access) return;
    const { variable, bits } = access;
    this.read |= bits;
    if (!(this.state.unset & bits)) return;
    variable.mayBeReadUnset = true;
    const isSure = !(this.state.set & bits) && !this.isDead && sizeOf(variable.type) > 0;
    if (isSure && !this.found.has(variable)) this.found.set(variable, { variable, at });
  }

  private store(access: Access | undefined, isFresh: boolean): void {
    if (!access) return;
    this.state = { unset: this.state.unset & ~access.bits, set: this.state.set | access.bits };
    if (isFresh) this.written |= access.bits;
  }
}

interface Access {
  readonly variable: Variable;
  readonly bits: bigint;
}
