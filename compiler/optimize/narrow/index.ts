// Does integer arithmetic in fewer bits where only the low bits of its result are used. That undoes C's promotion of
// 8- and 16-bit pixels, which would take two or four times the vectors, and makes 64-bit indices 32-bit ones.
//
// From each truncation or comparison, the expression is searched for operations that can work at the narrow width.
// If that pays, each gets a twin that gives its low bits. The originals stay for as long as others use them.
import type { Analyses } from '../../analysis/index.ts';
import { numberOf } from '../../analysis/ranges.ts';
import { isAddressing } from '../../ir/accesses.ts';
import { constant } from '../../ir/constants.ts';
import type { FlowGraph, Incoming } from '../../ir/flow/graph.ts';
import {
  type Block,
  type Instruction,
  type IrFunction,
  type Operation,
  type Terminator,
  type Value,
  isInstruction,
  newInstruction,
  newParameter,
} from '../../ir/nodes.ts';
import { type Type, integerType } from '../../ir/types.ts';
import { replaceUses } from '../../ir/uses.ts';
import { narrowOperation } from './operations.ts';

const TRUNCATE: Operation = { kind: 'convert', op: 'trunc' };
const MAX_EXPRESSION = 256;

export function narrowIntegers({ fn, graph }: Analyses): boolean {
  const roots = fn.blocks.flatMap(({ instructions }) => instructions.filter(isRoot));
  return roots.length > 0 && new Narrowing(fn, graph).run(roots);
}

function isRoot(instruction: Instruction): boolean {
  if (instruction.kind === 'convert') return instruction.op === 'trunc';
  return instruction.kind === 'compare' && !instruction.operands[0].type.isFloat;
}

/** What to twin. The inner values have their narrow operation, but for parameters; the leaves are truncated. */
interface Expression {
  readonly inner: Map<Value, Operation | undefined>;
  readonly leaves: Set<Value>;
}

class Narrowing {
  private readonly fn: IrFunction;
  private readonly graph: FlowGraph;
  private readonly joins = new Map<Value, { block: Block; edges: readonly Incoming[]; index: number }>();
  private readonly twins: Record<number, Map<Value, Value>> = { 8: new Map(), 16: new Map(), 32: new Map() };
  /** The new instructions that go right after a definition. */
  private readonly followers = new Map<Value, Instruction[]>();
  private indices: Set<Value> | undefined;
  private wide: Set<Value> | undefined;

  constructor(fn: IrFunction, graph: FlowGraph) {
    this.fn = fn;
    this.graph = graph;
    for (const block of this.graph.blocks.slice(1)) {
      const edges = this.graph.incoming(block);
      block.parameters.forEach((parameter, index) => this.joins.set(parameter, { block, edges, index }));
    }
  }

  run(roots: readonly Instruction[]): boolean {
    const replacements = new Map<Value, Value>();
    for (const root of roots) {
      let narrowed: Value | undefined;
      for (let bits = Math.max(8, root.type.bits); !narrowed && bits < root.operands[0].type.bits; bits *= 2) {
        narrowed = this.narrow(root, bits);
      }
      if (narrowed) replacements.set(root, narrowed);
    }
    if (replacements.size === 0) return false;
    for (const root of this.findIdle(replacements)) replacements.delete(root);
    const after = (value: Value): Instruction[] => this.followers.get(value) ?? [];
    for (const block of this.graph.blocks) {
      const instructions = block.instructions.flatMap((instruction) => [instruction, ...after(instruction)]);
      block.instructions = [...block.parameters.flatMap(after), ...instructions];
    }
    replaceUses(this.fn, replacements);
    return true;
  }

  /** The roots that gain nothing from their twins of under 32 bits, as the originals are still needed. */
  private findIdle(replacements: ReadonlyMap<Value, Value>): Instruction[] {
    const isTwinned = (value: Value): boolean => this.twins[8].has(value) || this.twins[16].has(value);
    const needed = this.sourcesOf((user) => {
      if (!('type' in user)) return user.operands;
      return isTwinned(user) || replacements.has(user) ? [] : user.operands;
    });
    const isIdle = ({ operands }: Instruction): boolean =>
      operands.every((operand) => operand.kind === 'constant' || (isTwinned(operand) && needed.has(operand)));
    return [...replacements.keys()].filter(isInstruction).filter(isIdle);
  }

  private narrow(root: Instruction, bits: number): Value | undefined {
    const [source] = root.operands;
    // A right shift brings down bits that the root may not want, and then its operand need not fit.
    const isShift = source.kind === 'binary' && (source.op === 'lshr' || source.op === 'ashr');
    const shift = root.kind === 'convert' && isShift && numberOf(source.operands[1]) + root.type.bits <= bits && source;
    const starts = (shift || root).operands;
    const expression = this.search(root, starts, bits);
    const comparison = expression && root.kind === 'compare' ? narrowOperation(root, bits) : undefined;
    if (!expression || (root.kind === 'compare' && !comparison)) return undefined;
    this.makeTwins(expression, bits);
    const operands = starts.map((start) => this.twinOf(start, bits));
    if (comparison) return this.follow(root, comparison, root.type, operands);
    const [first] = operands;
    const result = shift ? this.follow(root, { kind: 'binary', op: 'lshr' }, first.type, operands) : first;
    return result.type === root.type ? result : this.follow(root, TRUNCATE, root.type, [result]);
  }

  /** The integers that a value is made from. */
  private inputsOf(value: Value): Value[] {
    if (isInstruction(value)) return value.kind === 'select' ? value.operands.slice(1) : value.operands;
    const join = this.joins.get(value);
    return join?.edges.map(({ edge }) => edge.args[join.index]) ?? [];
  }

  /**
   * Gives nothing if there is no gain. Below 32 bits, truncating costs as much as it saves, so all the leaves must be
   * narrow already. From 64 bits it is cheap, but twins are made only for what dies by it, or for addresses.
   */
  private search(root: Instruction, starts: readonly Value[], bits: number): Expression | undefined {
    const expression: Expression = { inner: new Map(), leaves: new Set() };
    const isFromLong = bits === 32 && root.kind === 'convert';
    const pending = new Set(starts);
    for (const value of pending) {
      if (value.kind === 'constant' || this.twins[bits].has(value)) continue;
      const isOpen =
        expression.inner.size < MAX_EXPRESSION && (!isFromLong || this.isIndex(root) || !this.staysWide(value));
      const operation = isOpen && isInstruction(value) ? narrowOperation(value, bits) : undefined;
      if (operation || (isOpen && root.kind === 'convert' && this.joins.has(value))) {
        expression.inner.set(value, operation);
        for (const input of this.inputsOf(value)) pending.add(input);
      } else if (isFromLong || this.isNarrow(value, bits)) {
        expression.leaves.add(value);
      } else {
        return undefined;
      }
    }
    const isNew = starts.some((start) => expression.inner.has(start));
    const isShared = starts.some((start) => isInstruction(start) && this.twins[bits].has(start));
    return isNew || isShared || (starts !== root.operands && !isFromLong) ? expression : undefined;
  }

  /** The arguments of a kernel are the same for all work-items, so they are truncated just once. */
  private isNarrow(value: Value, bits: number): boolean {
    if (value.kind === 'parameter') return this.fn.kernel !== undefined && !this.joins.has(value);
    return (
      value.kind === 'convert' && (value.op === 'zext' || value.op === 'sext') && value.operands[0].type.bits <= bits
    );
  }

  private isIndex(value: Value): boolean {
    this.indices ??= this.sourcesOf((user) => (isAddressing(user) ? [user.operands[0]] : []));
    return this.indices.has(value);
  }

  /** Whether more than the low half of a 64-bit value is used. */
  private staysWide(value: Value): boolean {
    this.wide ??= this.sourcesOf((user) => {
      const longs = user.operands.filter(({ type }) => type.element === 'i64');
      const isTruncation = user.kind === 'convert' && user.op === 'trunc';
      return longs.length === 0 ||
        isTruncation ||
        ('type' in user && user.type.bits === 64 && narrowOperation(user, 32))
        ? []
        : longs;
    });
    return this.wide.has(value);
  }

  /** The values that `pick` finds among operands, and all of their type that they come from. */
  private sourcesOf(pick: (user: Instruction | Terminator) => Value[]): Set<Value> {
    const found = new Set<Value>();
    for (const { instructions, terminator } of this.graph.blocks) {
      for (const value of [...instructions, terminator].flatMap(pick)) found.add(value);
    }
    for (const value of found) {
      for (const input of this.inputsOf(value)) if (input.type.element === value.type.element) found.add(input);
    }
    return found;
  }

  /** Twins may form cycles, so all are made before any gets its operands. */
  private makeTwins({ inner, leaves }: Expression, bits: number): void {
    const twins = this.twins[bits];
    for (const leaf of leaves) twins.set(leaf, this.follow(leaf, TRUNCATE, integerType(bits, leaf.type.lanes), [leaf]));
    for (const [value, operation] of inner) {
      const type = integerType(bits, value.type.lanes);
      twins.set(value, operation ? this.follow(value, operation, type, []) : newParameter(type));
    }
    for (const value of inner.keys()) {
      const twin = this.twinOf(value, bits);
      const inputs = this.inputsOf(value).map((input) => this.twinOf(input, bits));
      const join = this.joins.get(value);
      if (join && twin.kind === 'parameter') {
        join.block.parameters.push(twin);
        join.edges.forEach(({ edge }, index) => edge.args.push(inputs[index]));
      } else if (isInstruction(twin)) {
        twin.operands = value.kind === 'select' ? [value.operands[0], ...inputs] : inputs;
      }
    }
  }

  private twinOf(value: Value, bits: number): Value {
    if (value.kind === 'constant') return constant(integerType(bits, value.type.lanes), value.lanes);
    return this.twins[bits].get(value) ?? value;
  }

  private follow(leader: Value, operation: Operation, type: Type, operands: Value[]): Instruction {
    const instruction = newInstruction(operation, type, operands, isInstruction(leader) ? leader.at : undefined);
    this.followers.set(leader, [...(this.followers.get(leader) ?? []), instruction]);
    return instruction;
  }
}
