// Runs short arms unconditionally. Two arms that meet again become `select`s, and two tests that share a target, as
// those of `a && b` do, become one. Inner choices go first, so that what they leave may be the arm of an outer one.
import { timeOf } from '../analysis/costs.ts';
import { isPure } from '../analysis/effects.ts';
import type { Analyses } from '../analysis/index.ts';
import { isAlwaysReadable } from '../analysis/memory/aliasing.ts';
import { Builder } from '../ir/builder.ts';
import { type FlowGraph, removeUnreachableBlocks } from '../ir/flow/graph.ts';
import type { Block, Edge, Instruction, Value } from '../ir/nodes.ts';
import { replaceUses } from '../ir/uses.ts';
import { absorbSuccessor } from './jumps.ts';

/** The time that may be spent in vain. A branch that all work-items take alike is cheap, so this is small. */
const BUDGET = 14;
/** Elementwise functions always run across lanes, where a branch costs a test and often both arms. */
const ELEMENTWISE_BUDGET = 38;

export function convertBranches(analyses: Analyses): boolean {
  return analyses.fn.blocks.length > 1 && new Conversion(analyses).run();
}

class Conversion {
  private readonly analyses: Analyses;
  private readonly graph: FlowGraph;
  private readonly builder: Builder;
  private readonly budget: number;
  private readonly edgeCounts = new Map<Block, number>();
  private readonly replacements = new Map<Value, Value>();

  constructor(analyses: Analyses) {
    const { fn, graph } = analyses;
    this.analyses = analyses;
    this.graph = graph;
    this.builder = new Builder(fn);
    this.budget = fn.elementwise ? ELEMENTWISE_BUDGET : BUDGET;
  }

  run(): boolean {
    const { fn } = this.builder;
    const { graph } = this;
    for (const block of graph.blocks) this.edgeCounts.set(block, graph.incoming(block).length);
    let changed = false;
    for (const block of graph.blocks.toReversed()) {
      while (block.terminator.kind === 'branch' && (this.joinArms(block) || this.joinTests(block))) {
        changed = true;
        const [next, other] = block.terminator.edges;
        if (!other && this.timeToRun(next) <= this.budget) absorbSuccessor(block, this.replacements);
      }
    }
    removeUnreachableBlocks(fn);
    replaceUses(fn, this.replacements);
    return changed;
  }

  /** Of an edge's target, if that has no other way in and can do no harm. */
  private timeToRun({ target }: Edge): number {
    if (this.edgeCounts.get(target) !== 1) return Infinity;
    let time = 0;
    for (const instruction of target.instructions) {
      time += this.isHarmless(instruction) ? timeOf(instruction) : Infinity;
      if (time > this.budget) break;
    }
    return time;
  }

  private isHarmless(instruction: Instruction): boolean {
    if (instruction.kind !== 'load') return isPure(instruction);
    return !instruction.volatile && isAlwaysReadable(instruction, this.analyses);
  }

  /** Moves the code at an edge's target into `head`, and gives the edges by which it went on. */
  private speculate(head: Block, { target, args }: Edge): Edge[] {
    target.parameters.forEach((parameter, index) => this.replacements.set(parameter, args[index]));
    head.instructions.push(...target.instructions);
    return target.terminator.edges;
  }

  /** One edge for two that have the same target. */
  private merge(head: Block, condition: Value, ifTrue: Edge, ifFalse: Edge): Edge {
    const { builder, edgeCounts } = this;
    const { target } = ifTrue;
    builder.block = head;
    builder.at = head.terminator.at;
    edgeCounts.set(target, (edgeCounts.get(target) ?? 0) - 1);
    const args = ifTrue.args.map((arg, index) =>
      arg === ifFalse.args[index] ? arg : builder.select(condition, arg, ifFalse.args[index]),
    );
    return { target, args };
  }

  private joinArms(head: Block): boolean {
    const { operands, edges } = head.terminator;
    const ways = edges.map((edge) => {
      const time = edge.target.terminator.kind === 'jump' ? this.timeToRun(edge) : Infinity;
      const isArm = time <= this.budget;
      return { edge, isArm, time: isArm ? time : 0, end: (isArm ? edge.target.terminator.edges[0] : edge).target };
    });
    if (ways[0].end !== ways[1].end || ways[0].time + ways[1].time > this.budget) return false;
    const [ifTrue, ifFalse] = ways.map(({ edge, isArm }) => (isArm ? this.speculate(head, edge)[0] : edge));
    const { target, args } = this.merge(head, operands[0], ifTrue, ifFalse);
    this.builder.jump(target, args);
    return true;
  }

  private joinTests(head: Block): boolean {
    const { builder } = this;
    const { operands, edges } = head.terminator;
    for (const side of [0, 1]) {
      const [toTest, direct] = [edges[side], edges[1 - side]];
      const test = toTest.target.terminator;
      const shared = test.edges.findIndex(({ target }) => target === direct.target);
      if (test.kind !== 'branch' || shared < 0 || this.timeToRun(toTest) > this.budget) continue;
      const onward = this.speculate(head, toTest);
      const [ifTrue, ifFalse] = side === 0 ? [onward[shared], direct] : [direct, onward[shared]];
      const merged = this.merge(head, operands[0], ifTrue, ifFalse);
      const [first, second] = [operands[0], test.operands[0]];
      const agreeing = side === 1 - shared ? second : builder.not(second);
      if (side === 0) builder.branch(builder.binary('and', first, agreeing), onward[1 - shared], merged);
      else builder.branch(builder.binary('or', first, agreeing), merged, onward[1 - shared]);
      return true;
    }
    return false;
  }
}
