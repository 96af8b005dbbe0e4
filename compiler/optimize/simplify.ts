// One sweep down the dominator tree that folds each instruction, reuses an equal one from above (value numbering), and
// follows only the branches that can be taken. Under a branch, its condition is a constant.
import { isPure } from '../analysis/effects.ts';
import type { Analyses } from '../analysis/index.ts';
import { Builder } from '../ir/builder.ts';
import { integer, patternOf } from '../ir/constants.ts';
import type { Dominators } from '../ir/flow/dominators.ts';
import type { Incoming } from '../ir/flow/graph.ts';
import { Marks } from '../ir/marks.ts';
import { type Block, type Instruction, type IrModule, type Value, newBlock } from '../ir/nodes.ts';
import { Equals } from './equals.ts';
import type { Fold } from './fold/index.ts';
import { foldWithin } from './fold/module.ts';

/** It does not keep track of whether it changed an instruction. */
export function simplify(analyses: Analyses, fold: Fold): boolean {
  const { fn, module } = analyses;
  if (new Sweep(analyses, foldWithin(module, fn, fold)).run()) analyses.forget();
  fn.blocks = [...analyses.graph.blocks];
  return true;
}

/** What holds in the blocks that `block` dominates. */
interface Known<Fact> {
  readonly value: Fact;
  readonly block: Block;
}

/** How deep into a condition made of `and` and `or` its parts are learnt. */
const CONDITION_DEPTH = 4;

class Sweep {
  private readonly fold: Fold;
  private readonly module: IrModule;
  private readonly dominators: Dominators;
  private readonly builder: Builder;
  private readonly replacements = new Marks<Value>();
  // The sweep never comes back to a subtree, so an entry that is out of scope can simply be overwritten.
  private readonly numbered = new Equals<Known<Instruction>>();
  private readonly conditions = new Map<Value, Known<boolean>>();
  /** For each block that has had its turn, whether it can be reached. */
  private readonly reached = new Map<Block, boolean>();
  private block: Block;
  private changedEdges = false;

  constructor({ fn, module, dominators }: Analyses, fold: Fold) {
    this.block = fn.blocks[0];
    this.fold = fold;
    this.module = module;
    this.dominators = dominators;
    this.builder = new Builder(fn);
    this.builder.block = newBlock();
  }

  /** Gives whether a branch was decided or turned round. */
  run(): boolean {
    const pending = [this.dominators.graph.blocks[0]];
    for (let block = pending.pop(); block; block = pending.pop()) {
      this.block = block;
      const isReached = this.enter(block);
      if (isReached) this.rewrite(block);
      this.reached.set(block, isReached);
      for (const child of this.dominators.children(block).toReversed()) pending.push(child);
    }
    return this.changedEdges;
  }

  /** Learns what the edges into a block tell, and gives whether any of them can be taken. */
  private enter(block: Block): boolean {
    const parent = this.dominators.parent(block);
    if (!parent) return true;
    if (!this.reached.get(parent)) return false;
    const live = this.dominators.graph
      .incoming(block)
      .filter(({ from, edge }) => this.reached.get(from) !== false && from.terminator.edges.includes(edge));
    const entries = live.filter(({ from }) => !this.dominators.dominates(block, from));
    if (entries.length === 0) return false;
    if (!entries.every(({ from }) => this.reached.has(from))) return true;
    if (entries.length === 1) this.learnFromBranch(entries[0], block);
    if (entries.length < live.length) return true;
    block.parameters.forEach((parameter, index) => {
      const value = live[0].edge.args[index];
      if (live.every(({ edge }) => edge.args[index] === value)) this.replacements.set(parameter, value);
    });
    return true;
  }

  private learnFromBranch({ from: { terminator }, edge }: Incoming, block: Block): void {
    if (terminator.kind === 'branch') this.learn(terminator.operands[0], edge === terminator.edges[0], block, 0);
  }

  /** Notes that all lanes of a condition are `truth`. */
  private learn(condition: Value, truth: boolean, block: Block, depth: number): void {
    if (depth > CONDITION_DEPTH || this.truthOf(condition) !== undefined) return;
    this.conditions.set(condition, { value: truth, block });
    const passesOn =
      (condition.kind === 'binary' && condition.op === (truth ? 'and' : 'or')) ||
      (condition.kind === 'reduce' && condition.op === (truth ? 'all' : 'any'));
    if (passesOn) for (const part of condition.operands) this.learn(part, truth, block, depth + 1);
  }

  private holds({ block }: Known<unknown>): boolean {
    return this.dominators.dominates(block, this.block);
  }

  private truthOf(condition: Value): boolean | undefined {
    const known = this.conditions.get(condition);
    return known && this.holds(known) ? known.value : undefined;
  }

  private rewrite(block: Block): void {
    const { instructions, terminator } = block;
    block.instructions = [];
    for (const instruction of instructions) this.place(instruction, block);
    this.resolveOperands(terminator.operands);
    // Arguments are not made constant by conditions: that would make equal ones differ.
    for (const edge of terminator.edges)
      if (edge.args.length > 0) edge.args = edge.args.map((arg) => this.replacements.get(arg) ?? arg);
    if (terminator.kind !== 'branch') return;
    const [condition] = terminator.operands;
    if (condition.kind === 'binary' && condition.op === 'xor' && patternOf(condition.operands[1]) === 1n) {
      terminator.operands = [condition.operands[0]];
      terminator.edges.reverse();
      this.changedEdges = true;
    } else if (condition.kind === 'constant') {
      const edge = terminator.edges[condition.lanes[0] ? 0 : 1];
      block.terminator = { kind: 'jump', operands: [], edges: [edge], at: terminator.at };
      this.changedEdges = true;
    }
  }

  private resolveOperands(operands: Value[]): void {
    for (let index = 0; index < operands.length; index++) {
      if (operands[index].kind === 'constant') continue;
      const value = this.replacements.get(operands[index]) ?? operands[index];
      const truth = value.type.bits === 1 ? this.truthOf(value) : undefined;
      operands[index] = truth === undefined ? value : integer(value.type, Number(truth));
    }
  }

  private place(instruction: Instruction, block: Block): void {
    this.resolveOperands(instruction.operands);
    this.builder.at = instruction.at;
    const folded = this.fold(instruction, this.builder);
    if (folded) {
      for (const made of this.builder.block.instructions.splice(0)) this.place(made, block);
      this.replacements.set(instruction, this.replacements.get(folded) ?? folded);
      return;
    }
    if (isPure(instruction, this.module) || readsConstants(instruction)) {
      const equal = this.numbered.find(instruction);
      if (equal && this.holds(equal)) return this.replacements.set(instruction, equal.value);
      this.numbered.add({ value: instruction, block });
    }
    block.instructions.push(instruction);
  }
}

function readsConstants(instruction: Instruction): boolean {
  if (instruction.kind === 'load') return instruction.space === 'constant' && !instruction.volatile;
  return instruction.kind === 'gather' && instruction.space === 'constant';
}
