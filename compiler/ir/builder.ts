// Appends instructions and blocks to a function. It folds nothing: that is the optimiser's work.
import type { Location } from '../source/location.ts';
import { allOnes, int32 } from './constants.ts';
import { removeUnreachableBlocks } from './flow/graph.ts';
import {
  type Block,
  type Edge,
  type Instruction,
  type IrFunction,
  type Label,
  type NoteOp,
  type Operation,
  type Terminator,
  type Value,
  jumpTo,
  newBlock,
  newInstruction,
} from './nodes.ts';
import type {
  AtomicOp,
  BaseName,
  BinaryOp,
  CompareOp,
  ConvertOp,
  FastMath,
  QueryName,
  Space,
  UnaryOp,
} from './opcodes.ts';
import { I1, I32, type Type, VOID, typeOf, withLanes } from './types.ts';
import { type Variable, Variables } from './variables.ts';

export function newFunction(name: string, parameterTypes: readonly Type[], result: Type, at?: Location): IrFunction {
  return { name, result, blocks: [newBlock(parameterTypes)], at };
}

export function rarely(target: Block): Edge {
  return { target, args: [], isRare: true };
}

export class Builder {
  readonly fn: IrFunction;
  /** The block being appended to. */
  block: Block;
  /** The source location that new instructions get. */
  at: Location | undefined;
  /** The liberty that new floating-point operations get. */
  fastMath: FastMath | undefined;
  private readonly variables = new Variables();

  constructor(fn: IrFunction) {
    this.fn = fn;
    this.block = fn.blocks[0];
  }

  /** Drops unreachable blocks and turns variables into SSA values. Call it once, when all blocks are terminated. */
  finish(): IrFunction {
    removeUnreachableBlocks(this.fn);
    this.variables.resolve(this.fn);
    return this.fn;
  }

  set(variable: Variable, value: Value): void {
    this.variables.write(variable, this.block, value);
  }

  /** A variable that was never set reads as zero. */
  get(variable: Variable): Value {
    return this.variables.read(variable, this.block);
  }

  append(operation: Operation, type: Type, operands: Value[]): Instruction {
    const instruction = newInstruction(operation, type, operands, this.at);
    this.block.instructions.push(instruction);
    return instruction;
  }

  binary(op: BinaryOp, left: Value, right: Value): Value {
    const fastMath = left.type.isFloat ? this.fastMath : undefined;
    return this.append({ kind: 'binary', op, fastMath }, left.type, [left, right]);
  }

  unary(op: UnaryOp, operand: Value): Value {
    return this.append({ kind: 'unary', op }, operand.type, [operand]);
  }

  not(operand: Value): Value {
    return this.binary('xor', operand, allOnes(operand.type));
  }

  compare(op: CompareOp, left: Value, right: Value): Value {
    return this.append({ kind: 'compare', op }, typeOf('i1', left.type.lanes), [left, right]);
  }

  convert(op: ConvertOp, operand: Value, type: Type): Value {
    const fastMath = this.fastMath === 'fast' && (op === 'fptosi' || op === 'fptoui') ? this.fastMath : undefined;
    return this.append({ kind: 'convert', op, fastMath }, type, [operand]);
  }

  /** Truncates or extends an integer, whichever the two types call for. */
  resize(operand: Value, type: Type, signed: boolean): Value {
    if (operand.type === type) return operand;
    return this.convert(type.bits < operand.type.bits ? 'trunc' : signed ? 'sext' : 'zext', operand, type);
  }

  bitcast(operand: Value, type: Type): Value {
    return operand.type === type ? operand : this.append({ kind: 'bitcast' }, type, [operand]);
  }

  select(condition: Value, ifTrue: Value, ifFalse: Value): Value {
    return this.append({ kind: 'select' }, ifTrue.type, [condition, ifTrue, ifFalse]);
  }

  shuffle(operands: Value[], picks: readonly number[]): Value {
    return this.append({ kind: 'shuffle', picks }, withLanes(operands[0].type, picks.length), operands);
  }

  splat(scalar: Value, lanes: number): Value {
    return lanes === 1 ? scalar : this.shuffle([scalar], new Array<number>(lanes).fill(0));
  }

  extract(vector: Value, lane: number): Value {
    return vector.type.lanes === 1 ? vector : this.shuffle([vector], [lane]);
  }

  /** One vector of all the lanes of `parts`, in order. */
  join(parts: Value[]): Value {
    const length = parts.reduce((sum, part) => sum + part.type.lanes, 0);
    return parts.length === 1
      ? parts[0]
      : this.shuffle(
          parts,
          Array.from({ length }, (_, lane) => lane),
        );
  }

  reduce(op: 'any' | 'all' | 'bitmask', mask: Value): Value {
    return this.append({ kind: 'reduce', op }, op === 'bitmask' ? I32 : I1, [mask]);
  }

  offset(address: Value, bytes: number): Value {
    return bytes === 0 ? address : this.binary('add', address, int32(bytes));
  }

  load(type: Type, space: Space, address: Value, volatile = false): Value {
    return this.append({ kind: 'load', space, volatile }, type, [address]);
  }

  store(space: Space, address: Value, value: Value, volatile = false): void {
    this.append({ kind: 'store', space, volatile }, VOID, [address, value]);
  }

  /** `type` is that of the memory operated on. */
  atomic(op: AtomicOp, type: Type, space: Space, address: Value, ...operands: Value[]): Value {
    return this.append({ kind: 'atomic', op, space }, op === 'store' ? VOID : type, [address, ...operands]);
  }

  /** The slot goes into the entry block, wherever the builder stands. */
  slot(size: number, alignment: number, label?: Label): Value {
    const slot = newInstruction({ kind: 'slot', size, alignment, label }, I32, [], this.at);
    this.fn.blocks[0].instructions.push(slot);
    return slot;
  }

  note(op: NoteOp, operands: Value[], size = 0, label?: Label): Value {
    return this.fn.takesNotes ? this.append({ kind: 'note', op, size, label }, I32, operands) : operands[0];
  }

  address(symbol: string): Value {
    return this.append({ kind: 'address', symbol }, I32, []);
  }

  query(name: QueryName, dimension: number): Value {
    return this.append({ kind: 'query', name, dimension }, I32, []);
  }

  base(name: BaseName): Value {
    return this.append({ kind: 'base', name }, I32, []);
  }

  call(callee: string, result: Type, args: Value[]): Value {
    return this.append({ kind: 'call', callee }, result, args);
  }

  newBlock(parameterTypes: readonly Type[] = []): Block {
    const block = newBlock(parameterTypes);
    this.fn.blocks.push(block);
    return block;
  }

  jump(target: Block, args: Value[] = []): void {
    this.terminate(jumpTo(target, args, this.at));
  }

  branch(condition: Value, ifTrue: Block | Edge, ifFalse: Block | Edge): void {
    const edges = [ifTrue, ifFalse].map((way) => ('target' in way ? way : { target: way, args: [] }));
    this.terminate({ kind: 'branch', operands: [condition], edges, at: this.at });
  }

  return(value?: Value): void {
    this.terminate({ kind: 'return', operands: value ? [value] : [], edges: [], at: this.at });
  }

  trap(): void {
    this.terminate({ kind: 'trap', operands: [], edges: [], at: this.at });
  }

  /**
   * Builds a two-way choice and goes on where its arms meet. An arm may end in a terminator of its own. `isUsual` says
   * that the condition nearly always holds.
   */
  if(condition: Value, whenTrue: () => void, whenFalse?: () => void, isUsual = false): void {
    const arms = (whenFalse ? [whenTrue, whenFalse] : [whenTrue]).map((build) => ({ build, block: this.newBlock() }));
    const after = this.newBlock();
    this.branch(condition, arms[0].block, { target: arms[1]?.block ?? after, args: [], isRare: isUsual });
    for (const { build, block } of arms) {
      this.block = block;
      build();
      this.jump(after);
    }
    this.block = after;
  }

  /** Builds a loop that tests after each pass: `body` gives the condition for going round again. */
  doWhile(body: () => Value): void {
    const header = this.newBlock();
    const after = this.newBlock();
    this.jump(header);
    this.block = header;
    this.branch(body(), header, after);
    this.block = after;
  }

  /** Whatever is appended after a terminator lands in a block that belongs to no function. */
  private terminate(terminator: Terminator): void {
    this.block.terminator = terminator;
    this.block = newBlock();
  }
}
