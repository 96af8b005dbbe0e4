// Makes random functions that end and stay inside their memory, of the shapes that the passes look for: promoted
// arithmetic, shuffles, private arrays, overlapping accesses, short-circuit tests, counted loops, early exits, calls.
import { Builder, newFunction } from '../../compiler/ir/builder.ts';
import { int32, integer } from '../../compiler/ir/constants.ts';
import type { Block, IrFunction, IrModule, Value } from '../../compiler/ir/nodes.ts';
import { BINARY_OPS, type BinaryOp, type Space } from '../../compiler/ir/opcodes.ts';
import { I16, I32, I64, I8, type Type, byteSize, integerType, withLanes } from '../../compiler/ir/types.ts';
import type { Variable } from '../../compiler/ir/variables.ts';
import type { Random } from '../ir/random.ts';

const TYPES = [I8, I16, I32, I32, I32, I64, withLanes(I8, 4), withLanes(I16, 2), withLanes(I32, 2), withLanes(I32, 4)];
const INTEGER_OPS = (Object.keys(BINARY_OPS) as BinaryOp[]).filter((op) =>
  ['integer', 'bits'].includes(BINARY_OPS[op].on),
);
const COMPARISONS = ['eq', 'ne', 'slt', 'sle', 'ult', 'ule'] as const;
const COMMON_OPS: BinaryOp[] = ['add', 'add', 'sub', 'mul', 'and', 'shl', 'lshr', 'ashr', 'smin', 'smax'];

/** `main` takes two numbers, and two addresses in global memory that may overlap. */
export function randomModule(random: Random): IrModule {
  const helper = new Program('helper', 'generic', random, []).fn;
  const main = new Program('main', 'global', random, [helper]).fn;
  helper.internal = true;
  if (random.oneIn(3)) helper.inline = 'never';
  return { functions: new Map([helper, main].map((fn) => [fn.name, fn])), variables: new Map() };
}

interface Area {
  readonly space: Space;
  readonly start: Value;
  readonly size: number;
}

class Program {
  readonly fn: IrFunction;
  private readonly builder: Builder;
  private readonly random: Random;
  private readonly callees: readonly IrFunction[];
  private readonly variables: Variable[];
  /** Some programs keep to whole words, as arrays of one type do. */
  private readonly isRegular: boolean;
  private readonly areas: Area[];
  /** Of the enclosing loops: their counters, and where `break` and `continue` go. */
  private readonly counters: Variable[] = [];
  private readonly targets: Block[] = [];

  constructor(name: string, space: Space, random: Random, callees: readonly IrFunction[]) {
    const builder = new Builder(newFunction(name, [I32, I32, I32, I32], I32));
    [this.builder, this.random, this.callees] = [builder, random, callees];
    this.isRegular = random.oneIn(3);
    this.variables = (this.isRegular ? [I32, I32, I32] : TYPES).map((type) => ({ type }));
    const [one, other, ...addresses] = builder.block.parameters;
    this.areas = addresses.map((start) => ({ space, start, size: 32 }));
    for (const size of [16, 32]) {
      const start = builder.slot(size, 16);
      builder.store('private', start, random.constant(withLanes(I32, size / 4)));
      this.areas.push({ space: random.oneIn(4) ? 'generic' : 'private', start, size });
    }
    for (const variable of this.variables) {
      const { type } = variable;
      builder.set(
        variable,
        builder.splat(builder.resize(random.pick([one, other]), withLanes(type, 1), true), type.lanes),
      );
    }
    this.statements(callees.length + 2);
    const parts = this.variables.map((variable) =>
      builder.resize(builder.extract(builder.get(variable), 0), I32, false),
    );
    builder.return(
      parts.filter(() => random.oneIn(2)).reduce((sum, part) => builder.binary('xor', sum, part), this.value(I32, 2)),
    );
    this.fn = builder.finish();
  }

  private statements(depth: number): void {
    for (let count = this.random.below(3) + (depth > 1 ? 2 : 1); count > 0; count--) this.statement(depth);
  }

  private statement(depth: number): void {
    const { builder, random } = this;
    const variable = random.pick(this.variables);
    const choice = random.below(depth > 0 ? 12 : 6);
    if (choice < 3) builder.set(variable, this.value(variable.type, 3));
    else if (choice < 5) builder.store(...this.place(variable.type), this.value(variable.type, 2));
    else if (choice < 6) this.accumulate(variable.type);
    else if (choice < 8) this.choose(() => this.statements(random.below(depth)), random.oneIn(2));
    else if (choice < 10) this.loop(depth);
    else if (choice < 11 && this.targets.length > 0) this.choose(() => builder.jump(random.pick(this.targets)), false);
    else if (this.callees.length === 0) this.choose(() => builder.return(this.value(I32, 1)), false);
    else {
      const large = this.areas.filter(({ size }) => size === 32);
      const args = [this.value(I32, 1), this.value(I32, 0), random.pick(large).start, random.pick(large).start];
      builder.set(this.variables[2], builder.call(random.pick(this.callees).name, I32, args));
    }
  }

  private accumulate(type: Type): void {
    const { builder } = this;
    const place = this.place(type);
    builder.store(...place, builder.binary('add', builder.load(type, ...place), this.value(type, 1)));
  }

  private choose(arm: () => void, hasElse: boolean): void {
    const { builder, random } = this;
    const [taken, passed, after] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
    for (let count = random.below(3); count > 0; count--) {
      const next = builder.newBlock();
      const [ifTrue, ifFalse] = random.pick([
        [next, passed],
        [taken, next],
        [passed, next],
        [next, taken],
      ]);
      builder.branch(this.condition(1, 1), ifTrue, ifFalse);
      builder.block = next;
    }
    builder.branch(this.condition(1, 1), taken, passed);
    const ending = random.oneIn(3) && this.areas[0];
    for (const block of [taken, passed]) {
      builder.block = block;
      if (block === taken || hasElse) arm();
      if (ending) builder.store(ending.space, builder.offset(ending.start, 4), this.value(I32, 1));
      builder.jump(after);
    }
    builder.block = after;
  }

  private loop(depth: number): void {
    const { builder, random } = this;
    const [test, body, step, after] = [builder.newBlock(), builder.newBlock(), builder.newBlock(), builder.newBlock()];
    const counter = { type: random.pick([I32, I32, I64]) };
    const limit = random.oneIn(2) ? integer(counter.type, random.below(4)) : this.below(counter.type, 4);
    builder.set(counter, integer(counter.type, 0));
    // Entering at either of two blocks makes the cycle irreducible.
    if (random.oneIn(10)) builder.branch(this.condition(1, 1), test, body);
    else builder.jump(random.oneIn(4) ? body : test);
    builder.block = test;
    builder.branch(builder.compare('slt', builder.get(counter), limit), body, after);
    builder.block = body;
    this.counters.push(counter);
    this.targets.push(step, after);
    this.statements(depth - 1);
    this.counters.pop();
    this.targets.length -= 2;
    builder.jump(step);
    builder.block = step;
    builder.set(counter, builder.binary('add', builder.get(counter), integer(counter.type, 1)));
    if (random.oneIn(6)) this.choose(() => builder.jump(test), false);
    builder.jump(test);
    builder.block = after;
  }

  private below(type: Type, powerOfTwo: number): Value {
    return this.builder.binary('and', this.value(type, 0), integer(type, powerOfTwo - 1));
  }

  private area(): Area {
    const { builder, random } = this;
    const [one, other] = [random.pick(this.areas), random.pick(this.areas)];
    if (!random.oneIn(30)) return one;
    const start = builder.select(builder.compare('slt', this.below(I32, 4), int32(2)), one.start, other.start);
    return { space: 'generic', start, size: Math.min(one.size, other.size) };
  }

  /** From 0 to 3. */
  private index(): Value {
    const { builder, random } = this;
    const counter = this.counters.length > 0 && !random.oneIn(4) && random.pick(this.counters);
    const index = counter ? builder.resize(builder.get(counter), I32, true) : this.below(I32, 4);
    return random.oneIn(4) ? builder.binary('sub', int32(3), index) : index;
  }

  private place(type: Type): [Space, Value] {
    const { builder, random } = this;
    const { space, start, size } = this.area();
    const stride = this.isRegular ? 4 : random.pick([1, 3, 4, 4]);
    let room = size - byteSize(type);
    let index: Value = int32(0);
    while (room >= 3 * stride && random.oneIn(2)) {
      index = builder.binary('add', index, this.index());
      room -= 3 * stride;
    }
    const bytes = builder.binary('mul', builder.offset(index, 1), int32(stride));
    const within = builder.offset(bytes, (random.below(Math.floor(room / stride) + 1) - 1) * stride);
    return [space, builder.binary('add', start, within)];
  }

  private condition(lanes: number, depth: number): Value {
    const { builder, random } = this;
    const type = integerType(random.pick([8, 32, 32, 64]), lanes);
    const [left, right] = [this.value(type, depth), this.value(type, random.below(depth + 1))];
    const test = builder.compare(random.pick(COMPARISONS), left, right);
    if (lanes > 1 && random.oneIn(8)) return random.constant(test.type);
    if (!random.oneIn(4)) return test;
    if (random.oneIn(2)) return builder.not(test);
    return builder.splat(builder.reduce(random.pick(['any', 'all'] as const), this.condition(2, 0)), lanes);
  }

  /** As C does it: on small numbers made wide, and then truncated. */
  private pixelArithmetic(type: Type): Value {
    const { builder, random } = this;
    const [narrow, wide] = [integerType(random.pick([8, 8, 16]), type.lanes), withLanes(I32, type.lanes)];
    const constant = (): Value => integer(wide, random.pick([1, 2, 4, 8, 9, 77, 128, 255, -3]));
    const term = (depth: number): Value => {
      if (depth === 0) return builder.resize(this.value(narrow, 0), wide, random.oneIn(3));
      if (random.oneIn(8)) return builder.unary('abs', term(depth - 1));
      const op = random.pick(random.oneIn(5) ? INTEGER_OPS : COMMON_OPS);
      return builder.binary(op, term(depth - 1), random.oneIn(2) ? constant() : term(random.below(depth)));
    };
    if (!random.oneIn(4)) return builder.resize(builder.resize(term(3), narrow, false), type, false);
    return builder.convert('sext', builder.compare(random.pick(COMPARISONS), term(2), term(1)), type);
  }

  private value(type: Type, depth: number): Value {
    const { builder, random } = this;
    const inner = (of = type): Value => this.value(of, depth - 1);
    const choice = random.below(depth > 0 ? 16 : 6);
    if (choice < 1) return random.constant(type);
    if (choice < 2 && byteSize(type) <= 16) return builder.load(type, ...this.place(type));
    if (choice < 6) {
      const source = builder.get(random.pick([...this.variables, ...this.counters]));
      const picks = Array.from({ length: type.lanes }, () => random.below(source.type.lanes));
      return builder.resize(builder.shuffle([source], picks), type, random.oneIn(3));
    }
    if (choice < 7) return this.pixelArithmetic(type);
    if (choice < 8)
      return builder.binary(random.pick(COMMON_OPS), inner(), integer(type, random.pick([1, 2, 3, 8, 255])));
    if (choice < 11) return builder.binary(random.pick(random.oneIn(4) ? INTEGER_OPS : COMMON_OPS), inner(), inner());
    if (choice < 13)
      return builder.resize(this.value(integerType(random.pick([32, 32, 64]), type.lanes), depth), type, true);
    if (choice < 14) return builder.select(this.condition(random.pick([1, type.lanes]), depth - 1), inner(), inner());
    if (choice < 15) {
      if (random.oneIn(2))
        return builder.convert(random.pick(['zext', 'sext'] as const), this.condition(type.lanes, 0), type);
      return builder.bitcast(inner(withLanes(I8, byteSize(type))), type);
    }
    const sources = [1, 2, 4].map((lanes) => inner(withLanes(type, lanes)));
    return builder.shuffle(
      sources,
      Array.from({ length: type.lanes }, () => random.below(7)),
    );
  }
}
