// Decides what becomes of each value that is live across a barrier.
import { arithmeticCost, timeOf } from '../../analysis/costs.ts';
import { isPure } from '../../analysis/effects.ts';
import type { Linearization } from '../../analysis/uniformity/linearization.ts';
import { type ShapeOf, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { type Block, type Instruction, type Value, isInstruction } from '../../ir/nodes.ts';
import { definingBlocks, forEachUse } from '../../ir/uses.ts';
import { leastWidthOf } from '../prepare/sub-groups.ts';
import { RECORD_ITEMS, type Storage, storedSize } from './storage.ts';

export type Crossing =
  | { readonly kind: 'recomputed'; readonly instruction: Instruction }
  | { readonly kind: 'once'; readonly offset: number }
  /** A `stride` is known to hold along a row, and is worth more than the stored lanes that it restates. */
  | { readonly kind: 'each'; readonly offset: number; readonly stride?: bigint };

interface Shapes {
  readonly inGroup: ShapeOf;
  /** Absent where some work-items may have left, whose stored values are stale. */
  readonly inRow?: ShapeOf;
}

/** About what storing and loading a value costs for a whole record. */
const RECOMPUTING_LIMIT = 16;

export class Crossings {
  readonly homes: Map<Value, Block>;
  private readonly entry: Block;
  private readonly shapes: Shapes;
  private readonly storage: Storage;
  private readonly live = new Map<Block, Value[]>();
  /** The cost of recomputing each value that can be. It is 0 for what never changes within a group. */
  private readonly costs = new Map<Value, number>();
  /** What varies only with the two parts of an id: the sub-group and the place in it. A step of one sub-group knows both. */
  private readonly positional = new Set<Value>();
  private readonly hasSubGroups: boolean;
  private readonly crossings = new Map<Value, Crossing>();

  /** `resumptions` are the blocks that follow barriers. */
  constructor(linear: Linearization, resumptions: readonly Block[], shapes: Shapes, storage: Storage) {
    this.homes = definingBlocks(linear.fn);
    this.entry = linear.order[0];
    this.shapes = shapes;
    this.hasSubGroups = leastWidthOf(linear.analyses) !== undefined;
    this.storage = storage;
    for (const block of resumptions) this.live.set(block, []);
    this.findLiveValues(linear);
    for (const parameter of this.entry.parameters)
      this.costs.set(parameter, shapes.inGroup(parameter) === UNIFORM ? 0 : 1);
    for (const block of linear.order) for (const instruction of block.instructions) this.price(instruction);
  }

  /** What a region needs at its start. Each value comes after those that it is recomputed from. */
  at(resumption: Block): Map<Value, Crossing> {
    const needed = new Map<Value, Crossing>();
    const isMissing = (value: Value): boolean => this.crosses(value) && !needed.has(value);
    const stack = (this.live.get(resumption) ?? []).toReversed();
    for (let value = stack.at(-1); value; value = stack.at(-1)) {
      const crossing = this.crossingOf(value);
      const missing = crossing.kind === 'recomputed' ? crossing.instruction.operands.find(isMissing) : undefined;
      if (missing) stack.push(missing);
      else needed.set(stack.splice(-1)[0], crossing);
    }
    return needed;
  }

  /** Constants and the kernel's parameters are at hand in every region. */
  private crosses(value: Value): boolean {
    return value.kind !== 'constant' && (value.kind !== 'parameter' || this.homes.get(value) !== this.entry);
  }

  private findLiveValues({ order, graph }: Linearization): void {
    const users = new Map<Value, Set<Block>>();
    for (const block of order) {
      forEachUse(block, (value) => {
        if (this.crosses(value) && this.homes.get(value) !== block)
          users.set(value, (users.get(value) ?? new Set()).add(block));
      });
    }
    for (const [value, blocks] of users) {
      for (const block of blocks) {
        this.live.get(block)?.push(value);
        for (const { from } of graph.incoming(block)) if (from !== this.homes.get(value)) blocks.add(from);
      }
    }
  }

  private price(instruction: Instruction): void {
    const { inGroup } = this.shapes;
    const isFixedLoad = instruction.kind === 'load' && instruction.space === 'constant';
    if (!isPure(instruction) && !isFixedLoad) return;
    const costOf = (operand: Value): number =>
      operand.kind === 'constant' ? 0 : (this.costs.get(operand) ?? (inGroup(operand) === UNIFORM ? 1 : Infinity));
    const operands = instruction.operands.reduce((sum, operand) => sum + costOf(operand), 0);
    // A load is recomputed only where it surely ran, as it did wherever its value is live.
    if (inGroup(instruction) === UNIFORM) {
      if (operands === 0) this.costs.set(instruction, 0);
      return;
    }
    if (this.hasSubGroups && this.isPositional(instruction)) this.positional.add(instruction);
    const cost =
      operands + (this.positional.has(instruction) ? timeOf(instruction) : this.costOfRepeating(instruction));
    if (cost <= RECOMPUTING_LIMIT) this.costs.set(instruction, cost);
  }

  private isPositional({ kind, operands }: Instruction): boolean {
    const [id, other] = operands;
    if (kind === 'binary' && !this.crosses(id) && other.kind === 'constant') return true;
    const shapeOf = this.shapes.inRow ?? this.shapes.inGroup;
    return operands.every((each) => this.positional.has(each) || shapeOf(each) === UNIFORM);
  }

  /** It is paid in every region that needs the value, where a store is paid once. */
  private costOfRepeating(instruction: Instruction): number {
    const shapeOf = this.shapes.inRow ?? this.shapes.inGroup;
    const isVector = this.shapes.inRow?.(instruction) === 'varying' || instruction.type.isFloat;
    return isVector ? 2 * arithmeticCost(instruction, shapeOf, RECORD_ITEMS) : timeOf(instruction);
  }

  private crossingOf(value: Value): Crossing {
    let crossing = this.crossings.get(value);
    if (!crossing) this.crossings.set(value, (crossing = this.decide(value)));
    return crossing;
  }

  private decide(value: Value): Crossing {
    if (isInstruction(value) && this.costs.has(value)) return { kind: 'recomputed', instruction: value };
    const size = storedSize(value.type);
    const alignment = Math.min(size & -size, 16);
    if (this.shapes.inGroup(value) === UNIFORM)
      return { kind: 'once', offset: this.storage.once.place(size, alignment) };
    const shape = this.shapes.inRow?.(value);
    return {
      kind: 'each',
      offset: this.storage.each.place(size, 1),
      stride: typeof shape === 'bigint' ? shape : undefined,
    };
  }
}
