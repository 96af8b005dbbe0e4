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
const INTEGER_OPS = (Object.keys(BINARY_OPS) as BinaryOp[]).filter((op) => BINARY_OPS[op].on !== 'float');
const COMMON_OPS: BinaryOp[] = ['add', 'add', 'sub', 'mul', 'and', 'shl', 'lshr', 'ashr', 'smin', 'smax'];

/** `main` takes two numbers, and two addresses in global memory that may overlap. */
export function randomModule(random: Random): IrModule {
  const helper = new Program('helper', 'generic', random, []).fn;
  const main = new Program('main', 'global', random, [helper]).fn;
  helper.internal = true;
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
  private readonly variables: Variable[] = TYPES.map((type) => ({ type }));
  private readonly areas: Area[];
  /** Of the enclosing loops: their counters, and where `break` and `continue` go. */
  private readonly counters: Variable[] = [];
  private readonly targets: Block[] = [];

  constructor(name: string, space: Space, random: Random, callees: readonly IrFunction[]) {
    const builder = new Builder(newFunction(name, [I32, I32, I32, I32], I32));
    [this.builder, this.random, this.callees] = [builder, random, callees];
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
    else if (choice < 6) builder.store(...this.place(variable.type), this.value(variable.type, 2));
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
    builder.jump(test);
    builder.block = after;
  }

  private below(type: Type, powerOfTwo: number): Value {
    return this.builder.binary('and', this.value(type, 0), integer(type, powerOfTwo - 1));
  }

  private place(type: Type): [Space, Value] {
    const { builder, random } = this;
    const { space, start, size } = random.pick(this.areas);
    const stride = random.pick([1, 4, 4]);
    const room = size - byteSize(type) - 3 * stride;
    if (room < 0 || random.oneIn(2)) {
      return [space, builder.offset(start, random.below(size - byteSize(type) + 1) & -stride)];
    }
    const counter = this.counters.length > 0 && !random.oneIn(4) && random.pick(this.counters);
    const index = builder.offset(counter ? builder.resize(builder.get(counter), I32, true) : this.below(I32, 4), 1);
    const within = builder.offset(
      builder.binary('mul', index, int32(stride)),
      (random.below(room + 1) & -stride) - stride,
    );
    return [space, builder.binary('add', start, within)];
  }

  private condition(lanes: number, depth: number): Value {
    const { builder, random } = this;
    const type = integerType(random.pick([8, 32, 32, 64]), lanes);
    const [left, right] = [this.value(type, depth), this.value(type, random.below(depth + 1))];
    const test = builder.compare(random.pick(['eq', 'ne', 'slt', 'sle', 'ult', 'ule'] as const), left, right);
    if (!random.oneIn(4)) return test;
    if (random.oneIn(2)) return builder.not(test);
    return builder.splat(builder.reduce(random.pick(['any', 'all'] as const), this.condition(2, 0)), lanes);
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
