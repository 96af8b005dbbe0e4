// Finds the shape of every value, and where lanes part and meet again.
//
// Blocks run in their linear order. At a branch that lanes disagree on, all of them wait at their targets, and control
// goes to the earliest block at which any lane waits. Branches that lanes agree on stay branches, as long as they pass
// no waiting lane. This is the partial linearisation of Moll and Hack, with a skip over blocks that no lane reached.
//
// Contract: the function is in mask form. A shape holds among those work-items of the stated scope that run the value's
// definition on the same trip of each loop around it. Shapes of different scopes must not be mixed up: what is uniform
// in a step may vary in its row.
import { type Block, type Instruction, type Value, parametersOf } from '../../ir/nodes.ts';
import type { Bets } from './bets.ts';
import type { Linearization } from './linearization.ts';
import { type Reader, type Scope, agreementIn } from './scopes.ts';
import { type Shape, UNIFORM, exactShape, join, shapeInSubGroup } from './shapes.ts';

export interface Assumptions {
  readonly scope: Scope;
  /** The work-items of a step. Beyond a step, any number but 1 will do. */
  readonly width: number;
  /** The shape of each parameter of the function. */
  readonly parameters: readonly Shape[];
  readonly bets?: Bets;
}

/** What is known when control arrives at a block. */
interface Arrival {
  /** The later blocks at which other lanes may be waiting, in order. With none, all lanes are here. */
  waiting: readonly Block[];
  /** Whether lanes may wait here, so that control can arrive with none. */
  awaited: boolean;
  /** Whether lanes may come here at different times, each with its own arguments. */
  merges: boolean;
  /** The position of the farthest block at which this block's terminator leaves lanes waiting. */
  farthest: number;
}

export class Divergence {
  readonly linear: Linearization;
  readonly width: number;
  /** The instructions whose shape is a bet, to be checked at run time. */
  readonly placedBets = new Set<Instruction>();
  private readonly bets: Bets | undefined;
  /** The size of the sub-group in which the scope lies, if it lies in one. */
  private readonly subGroupSize: number | undefined;
  private readonly agrees: (reader: Reader) => boolean;
  private readonly shapes = new Map<Value, Shape>();
  private readonly arrivals = new Map<Block, Arrival>();
  /** For each loop header, the blocks after the loop at which earlier passes leave lanes. */
  private readonly leftBehind = new Map<Block, readonly Block[]>();

  constructor(linear: Linearization, assumptions: Assumptions) {
    this.linear = linear;
    this.width = assumptions.width;
    this.bets = assumptions.bets;
    const { subGroupSize = 0 } = linear.fn;
    this.subGroupSize = assumptions.scope === 'step' && this.width <= subGroupSize ? subGroupSize : undefined;
    this.agrees = agreementIn(assumptions.scope, linear.analyses);
    if (this.width > 1)
      parametersOf(linear.fn).forEach((value, at) => this.shapes.set(value, assumptions.parameters[at]));
    while (this.sweep());
  }

  readonly shapeOf = (value: Value): Shape => this.shapes.get(value) ?? UNIFORM;

  arrival(block: Block): Arrival {
    let arrival = this.arrivals.get(block);
    if (!arrival) this.arrivals.set(block, (arrival = { waiting: [], awaited: false, merges: false, farthest: 0 }));
    return arrival;
  }

  diverges(block: Block): boolean {
    const { kind, operands } = block.terminator;
    return kind === 'branch' && this.shapeOf(operands[0]) !== UNIFORM;
  }

  /** Whether all lanes that ran the block's anchor are sure to be here when control arrives. */
  reunites(block: Block): boolean {
    const position = this.linear.position(block);
    const between = this.linear.order.slice(this.linear.position(this.linear.anchor(block)), position);
    return between.every((passed) => this.arrival(passed).farthest <= position);
  }

  /** The blocks that hold lanes once those of `from` have gone to `targets`, in order. Control goes to the first. */
  pending(from: Block, targets: readonly Block[]): readonly Block[] {
    return this.merge(this.arrival(from).waiting, targets);
  }

  private merge(left: readonly Block[], right: readonly Block[]): readonly Block[] {
    if (left.length + right.length <= 1) return left.length > 0 ? left : right;
    return [...new Set([...left, ...right])].sort((a, b) => this.linear.position(a) - this.linear.position(b));
  }

  /** One pass over the blocks. It is repeated while back edges bring news. */
  private sweep(): boolean {
    this.arrivals.clear();
    this.placedBets.clear();
    let changed = false;
    for (const block of this.linear.order) {
      const arrival = this.arrival(block);
      arrival.waiting = this.merge(arrival.waiting, this.leftBehind.get(block) ?? []);
      if (this.width === 1) continue;
      this.shapeParameters(block);
      for (const instruction of block.instructions) this.shapes.set(instruction, this.shapeResult(instruction));

      const targets = block.terminator.edges.map(({ target }) => target);
      if (arrival.awaited && arrival.waiting.length > 0) this.reach(arrival.waiting);
      if (this.diverges(block)) this.leave(block, targets);
      else if (targets.length === 1 && this.linear.position(targets[0]) <= this.linear.position(block)) {
        changed = this.repeat(block, targets[0]) || changed;
      } else for (const target of targets) this.leave(block, [target]);
    }
    return changed;
  }

  private shapeParameters(block: Block): void {
    const position = this.linear.position(block);
    if (position === 0) return;
    const forward = this.linear.graph.incoming(block).filter(({ from }) => this.linear.position(from) < position);
    const { merges } = this.arrival(block);
    block.parameters.forEach((parameter, index) => {
      const shapes = forward.map(({ edge }) => this.shapeOf(edge.args[index]));
      const earlier = this.linear.isHeader(block) ? this.shapes.get(parameter) : undefined;
      this.shapes.set(parameter, merges ? 'varying' : shapes.reduce(join, earlier ?? shapes[0]));
    });
  }

  private shapeResult(instruction: Instruction): Shape {
    const { shapeOf, subGroupSize } = this;
    const known = subGroupSize === undefined ? undefined : shapeInSubGroup(instruction, shapeOf, subGroupSize);
    const shape = known ?? exactShape(instruction, shapeOf, this.agrees);
    const bet = shape === 'varying' ? this.bets?.on(instruction, this.shapeOf, this.width) : undefined;
    if (bet !== undefined) this.placedBets.add(instruction);
    return bet ?? shape;
  }

  private leave(block: Block, targets: readonly Block[]): void {
    const source = this.arrival(block);
    const pending = this.pending(block, targets);
    targets.forEach((target, index) => {
      const arrival = this.arrival(target);
      arrival.merges ||= source.waiting.includes(target) || targets.indexOf(target) < index;
      arrival.awaited ||= targets.length > 1 || target !== pending[0];
      if (target !== pending[0]) source.farthest = Math.max(source.farthest, this.linear.position(target));
    });
    this.reach(pending);
  }

  private reach([next, ...rest]: readonly Block[]): void {
    const arrival = this.arrival(next);
    arrival.waiting = this.merge(arrival.waiting, rest);
  }

  /** Follows a back edge, and says whether the header learnt anything. */
  private repeat(latch: Block, header: Block): boolean {
    const { waiting } = this.arrival(latch);
    let changed = waiting.some((block) => !this.arrival(header).waiting.includes(block));
    if (changed) this.leftBehind.set(header, this.merge(this.leftBehind.get(header) ?? [], waiting));
    header.parameters.forEach((parameter, index) => {
      const shape = join(this.shapeOf(parameter), this.shapeOf(latch.terminator.edges[0].args[index]));
      changed ||= shape !== this.shapeOf(parameter);
      this.shapes.set(parameter, shape);
    });
    return changed;
  }
}
