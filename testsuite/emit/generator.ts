// Random functions that mix operations, shuffles, memory accesses, calls and control flow, and always end.
import { Builder, newFunction } from '../../compiler/ir/builder.ts';
import { allOnes, int32, integer, zero } from '../../compiler/ir/constants.ts';
import { type Block, type IrFunction, type Value, parametersOf } from '../../compiler/ir/nodes.ts';
import { ATOMIC_MOVES, isAmong, ATOMIC_OPS } from '../../compiler/ir/opcodes.ts';
import { I1, I32, I64, type Type, VOID, byteSize, scalarOf, typeOf, withLanes } from '../../compiler/ir/types.ts';
import type { Variable } from '../../compiler/ir/variables.ts';
import { Case, withOneNaN } from './harness.ts';
import type { Random } from '../ir/random.ts';
import { ELEMENTS, INTEGERS, SIGNATURES, STORABLE } from './signatures.ts';

/** Addresses stay this close together, so that accesses often overlap. */
const SCRATCH_MASK = 63;

export class Generator {
  readonly sample: Case;
  readonly callees: IrFunction[] = [];
  private readonly builder: Builder;
  private readonly random: Random;
  private readonly lanes: number;
  private readonly variables: Variable[];
  /** The values that dominate the code being built, and the blocks that it may jump to. */
  private readonly visible: Value[] = [];
  private readonly exits: Block[] = [];

  constructor(name: string, random: Random) {
    this.sample = new Case(name, random);
    this.builder = this.sample.builder;
    this.random = random;
    this.lanes = random.pick([2, 3, 4, 8, 12, 16]);
    const types = [this.someType(), this.someType(), typeOf('i1', this.lanes)];
    this.variables = [...types, ...types].map((type) => ({ type }));
    for (const variable of this.variables) this.builder.set(variable, this.sample.input(variable.type));
    for (let count = 0; count < 3; count++) this.statements(3);
    for (const variable of this.variables) this.sample.result(this.builder.get(variable));
  }

  private someType(elements: readonly Type['element'][] = ELEMENTS): Type {
    return typeOf(this.random.pick(elements), this.random.oneIn(3) ? 1 : this.lanes);
  }

  private statements(depth: number): void {
    for (let count = 1 + this.random.below(3); count > 0; count--) this.statement(depth);
  }

  private nested(depth: number): void {
    const { length } = this.visible;
    this.statements(depth - 1);
    this.visible.length = length;
  }

  private statement(depth: number): void {
    const { builder, random } = this;
    const variable = random.pick(this.variables);
    const twin = this.variables[(this.variables.indexOf(variable) + 3) % 6];
    const flat = [
      () => builder.set(variable, this.value(variable.type, 3)),
      () => this.sample.result(this.value(this.someType(), 3)),
      () => builder.store('local', this.address(), this.value(this.someType(STORABLE), 2), random.oneIn(8)),
      () => {
        const data = this.value(typeOf(random.pick(STORABLE), this.lanes), 1);
        builder.append({ kind: 'scatter', space: 'local' }, VOID, [this.address(), this.offsets(this.lanes), data]);
      },
      () => {
        const [left, right] = [builder.get(variable), builder.get(twin)];
        builder.set(variable, right);
        builder.set(twin, left);
      },
      () => this.atomic(),
      () => this.exits.length > 0 && builder.if(this.value(I1, 2), () => builder.jump(random.pick(this.exits))),
    ];
    const compound = [
      () => builder.if(this.value(I1, 2), () => this.nested(depth)),
      () =>
        builder.if(
          this.value(I1, 2),
          () => this.nested(depth),
          () => this.nested(depth),
        ),
      () => this.loop(depth),
      () => this.loop(depth),
    ];
    random.pick(depth > 0 ? [...flat, ...compound] : flat)();
  }

  private loop(depth: number): void {
    const { builder } = this;
    const counter = { type: I32 };
    const [header, body, after] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
    builder.set(counter, int32(this.random.below(4)));
    builder.jump(header);
    builder.block = header;
    const remaining = builder.get(counter);
    builder.set(counter, builder.binary('sub', remaining, int32(1)));
    // What the header computes stays visible after the loop.
    this.visible.push(remaining);
    this.value(this.someType(), 2);
    builder.branch(builder.compare('slt', int32(0), remaining), body, after);
    builder.block = body;
    this.exits.push(header, after);
    this.nested(depth);
    this.exits.length -= 2;
    builder.jump(header);
    builder.block = after;
  }

  private atomic(): void {
    const { builder, random } = this;
    // A sum may be a NaN, whose bits depend on the host.
    const op = random.pick(ATOMIC_OPS.filter((each) => each !== 'fadd'));
    const type = random.pick(isAmong(ATOMIC_MOVES, op) ? [typeOf('i16'), I32, I64] : [I32, I64]);
    const address = builder.offset(builder.base('local'), 8 * random.below(8));
    const operands = op === 'load' ? [] : [this.value(type, 1)];
    if (op === 'cmpxchg') operands.unshift(random.oneIn(2) ? builder.load(type, 'local', address) : zero(type));
    const old = builder.atomic(op, type, random.pick(['local', 'generic']), address, ...operands);
    if (op === 'store') builder.append({ kind: 'fence' }, VOID, []);
    else if (random.oneIn(2)) this.sample.result(old);
  }

  private address(): Value {
    const { builder } = this;
    const start = builder.base('local');
    const varied = this.random.oneIn(2) ? builder.binary('add', start, this.offsets(1)) : start;
    return builder.offset(varied, this.random.below(SCRATCH_MASK) - 8);
  }

  private offsets(lanes: number): Value {
    const { builder, random } = this;
    const type = withLanes(I32, lanes);
    const offsets = builder.binary('and', this.value(type, 1), integer(type, SCRATCH_MASK));
    return random.oneIn(2) ? offsets : builder.binary('add', offsets, integer(type, random.below(16) - 4));
  }

  private value(type: Type, depth: number): Value {
    const value = depth > 0 && !this.random.oneIn(6) ? this.computed(type, depth - 1) : this.leaf(type);
    this.visible.push(value);
    return value;
  }

  private leaf(type: Type): Value {
    const { builder, random } = this;
    const held = this.variables.filter((variable) => variable.type === type).map((variable) => builder.get(variable));
    const known = [...held, ...this.visible.filter((value) => value.type === type)];
    if (known.length > 0 && random.oneIn(2)) return random.pick(known);
    if (random.oneIn(2)) return this.sample.input(type);
    return random.pick([random.varied(type), integer(type, random.pattern(type)), zero(type), allOnes(type)]);
  }

  private computed(type: Type, depth: number): Value {
    const { builder, random } = this;
    const { lanes, element } = type;
    const operand = (of: Type): Value => this.value(of, depth);
    const laneWise = (): Value => {
      const { operation, operands } = random.pick(SIGNATURES.filter(({ result }) => result === element));
      return withOneNaN(
        builder,
        builder.append(
          operation,
          type,
          operands.map((of) => operand(typeOf(of, lanes))),
        ),
      );
    };
    const shuffle = (): Value => {
      const operands = [0, 1, 2]
        .slice(random.below(3))
        .map(() => operand(withLanes(type, random.pick([1, this.lanes]))));
      const length = operands.reduce((sum, part) => sum + part.type.lanes, 0);
      return builder.shuffle(
        operands,
        Array.from({ length: lanes }, () => random.below(length)),
      );
    };
    const ways = [
      laneWise,
      laneWise,
      laneWise,
      shuffle,
      () => builder.splat(operand(scalarOf(type)), lanes),
      () => builder.select(operand(withLanes(I1, lanes)), operand(type), operand(type)),
      () => this.call(type, [operand(type), operand(withLanes(I1, lanes))]),
    ];
    if (type === I1) ways.push(() => builder.reduce(random.pick(['any', 'all']), operand(withLanes(I1, this.lanes))));
    if (type.bits === 1)
      ways.push(() => builder.binary(random.pick(['and', 'or']), operand(type), builder.not(operand(type))));
    else ways.push(...this.reads(type, depth));
    if (INTEGERS.some((name) => name === element)) {
      ways.push(() => {
        const kept = operand(type);
        const step = random.oneIn(2) ? integer(type, 1) : operand(type);
        const arms = [builder.binary(random.pick(['add', 'sub', 'or', 'xor']), kept, step), kept];
        if (random.oneIn(2)) arms.reverse();
        return builder.select(operand(withLanes(I1, lanes)), arms[0], arms[1]);
      });
    }
    return random.pick(ways)();
  }

  private reads(type: Type, depth: number): (() => Value)[] {
    const { builder, random } = this;
    const sameSize = STORABLE.map((element) => typeOf(element)).filter(({ bits }) => (8 * byteSize(type)) % bits === 0);
    const other = random.pick(sameSize);
    return [
      () => builder.load(type, 'local', this.address(), random.oneIn(8)),
      () => builder.append({ kind: 'gather', space: 'local' }, type, [this.address(), this.offsets(type.lanes)]),
      () =>
        builder.bitcast(
          this.value(withLanes(other, (8 * byteSize(type)) / other.bits), type.lanes > 16 ? 0 : depth),
          type,
        ),
    ];
  }

  /** The callee stores through a base, and picks between its argument and a constant. */
  private call(type: Type, args: Value[]): Value {
    const name = `${this.builder.fn.name}.${this.callees.length}`;
    const builder = new Builder(
      newFunction(
        name,
        args.map((arg) => arg.type),
        type,
      ),
    );
    const [value, mask] = parametersOf(builder.fn);
    builder.store(
      'local',
      builder.offset(builder.base('local'), this.random.below(SCRATCH_MASK)),
      this.random.varied(I64),
    );
    builder.return(builder.select(mask, value, this.random.varied(type)));
    this.callees.push({ ...builder.finish(), internal: true });
    return this.builder.call(name, type, args);
  }
}
