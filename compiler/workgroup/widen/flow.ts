// Appends to a builder the code that runs a function for several work-items at once.
//
// Each block's mask and parameters are variables of the builder. Lanes that take an edge write them, blending with
// those that came earlier, and control goes on as the divergence analysis laid out.
import { Accesses } from '../../analysis/uniformity/accesses.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Builder, rarely } from '../../ir/builder.ts';
import { allOnes, constant, integer, zero } from '../../ir/constants.ts';
import { evaluateDeeply } from '../../ir/evaluate.ts';
import { type Block, type Edge, type Instruction, type Value, parametersOf } from '../../ir/nodes.ts';
import { I1, I32, VOID } from '../../ir/types.ts';
import type { Variable } from '../../ir/variables.ts';
import { inlinedAt } from '../../source/location.ts';
import { laneQuery, widenArithmetic } from './arithmetic.ts';
import { widenAtomic } from './atomics.ts';
import { widenBet } from './bets.ts';
import { widenCollective } from './collectives.ts';
import { type ExitCounter, findExitCounters } from './exit-counters.ts';
import { Lanes, NOTHING, type Wide, fromParts, uniform, varying } from './lanes.ts';
import { widenLoad, widenStore } from './memory.ts';
import { type Splitting, splittingOf } from './split-calls.ts';

/** What the code around a widened function gives it. */
export interface Caller {
  /** The lanes that are on at the start, unless all are. */
  readonly mask?: Value;
  /** Where to go when a bet is lost. */
  readonly onLostBet?: Block;
  /** Widens a `call` or a `map`. */
  readonly call: (lanes: Lanes, call: Instruction, args: Wide[], mask: Value | undefined, splitting: Splitting) => Wide;
}

/** Leaves the builder after the function's return, and gives its result. */
export function widenFunction(builder: Builder, divergence: Divergence, args: readonly Wide[], caller: Caller): Wide {
  return new Widener(builder, divergence, caller).run(args);
}

/** What stands for a block of the original. */
interface WideBlock {
  readonly start: Block;
  readonly mask: Variable;
  /** The parts of each parameter. */
  readonly parameters: readonly Variable[][];
}

class Widener {
  private readonly builder: Builder;
  private readonly divergence: Divergence;
  private readonly caller: Caller;
  private readonly lanes: Lanes;
  private readonly accesses: Accesses;
  private readonly counters: Map<Value, ExitCounter>;
  /** For the header of each loop with counters, how many passes each lane has begun. */
  private readonly passes = new Map<Block, Variable>();
  private readonly values = new Map<Value, Wide>();
  private readonly wideBlocks = new Map<Block, WideBlock>();
  private readonly masks = new Map<Block, Value | undefined>();
  /** The masks that tests such as `get_sub_group_local_id() == 0` settle, for the blocks that any lane reaches. */
  private readonly knownMasks = new Map<Block, Value>();

  constructor(builder: Builder, divergence: Divergence, caller: Caller) {
    this.builder = builder;
    this.divergence = divergence;
    this.caller = caller;
    this.lanes = new Lanes(builder, divergence.width);
    this.accesses = new Accesses(divergence);
    this.counters = findExitCounters(divergence);
    for (const { header } of this.counters.values()) this.passes.set(header, { type: this.lanes.wideType(I32) });
  }

  run(args: readonly Wide[]): Wide {
    const { builder } = this;
    const { fn, order } = this.divergence.linear;
    const site = builder.at;
    const anchored = this.awaitedByAnchor();
    const after = builder.newBlock();
    // A function that never returns has no result, but its callers go on to use one.
    let result = fn.result === VOID ? NOTHING : uniform(zero(fn.result));
    parametersOf(fn).forEach((parameter, index) => this.values.set(parameter, args[index]));

    for (const block of order) {
      const mask = block === order[0] ? this.caller.mask : this.arrive(block);
      this.masks.set(block, mask);
      this.countPass(block, mask);
      for (const awaited of anchored.get(block) ?? []) this.clear(awaited);
      for (const instruction of block.instructions) {
        builder.at = inlinedAt(instruction.at, site);
        this.values.set(instruction, this.widen(instruction, mask));
      }
      const { kind, operands, at } = block.terminator;
      builder.at = inlinedAt(at, site);
      if (kind === 'trap') builder.trap();
      else if (kind !== 'return') this.depart(block, mask);
      else {
        if (operands.length > 0) result = this.wide(operands[0]);
        builder.jump(after);
      }
    }
    builder.block = after;
    builder.at = site;
    return result;
  }

  private wide(value: Value): Wide {
    return this.values.get(value) ?? uniform(value);
  }

  private widen(instruction: Instruction, mask: Value | undefined): Wide {
    const { builder, lanes, divergence } = this;
    const operands = instruction.operands.map((operand) => this.wide(operand));
    const shape = divergence.shapeOf(instruction);
    switch (instruction.kind) {
      case 'load':
        return widenLoad(lanes, instruction, this.accesses, (value) => this.wide(value), mask);
      case 'store':
        widenStore(lanes, instruction, this.accesses.patternOf(instruction), operands, mask);
        return NOTHING;
      case 'atomic':
        if (lanes.width === 1) break;
        return widenAtomic(lanes, instruction, operands, mask, {
          isUsed: divergence.linear.used.has(instruction),
          isCombinable: this.accesses.isCombinable(instruction),
        });
      case 'call':
      case 'map':
        return this.caller.call(lanes, instruction, operands, mask, splittingOf(instruction, divergence.linear));
      case 'rendezvous':
        return NOTHING;
      case 'exchange':
      case 'ballot':
      case 'combine':
        return widenCollective(lanes, divergence, instruction, operands, mask);
      case 'query':
        return laneQuery(lanes, instruction, shape);
      case 'slot':
        return uniform(builder.slot(instruction.size * lanes.width, instruction.alignment));
      default:
        break;
    }
    if (!divergence.placedBets.has(instruction)) return widenArithmetic(lanes, instruction, operands, shape);
    const { onLostBet } = this.caller;
    if (!onLostBet) throw new Error('a bet was placed where a step cannot be abandoned');
    const { result, conditions } = widenBet(lanes, instruction, operands, shape);
    for (const condition of conditions) this.proceedIf(condition, rarely(onLostBet));
    return result;
  }

  private proceedIf(condition: Value, otherwise: Block | Edge): void {
    const next = this.builder.newBlock();
    this.builder.branch(condition, next, otherwise);
    this.builder.block = next;
  }

  private wideBlock(block: Block): WideBlock {
    let wideBlock = this.wideBlocks.get(block);
    if (!wideBlock) {
      const parameters = block.parameters.map((parameter) =>
        this.lanes.partTypes(parameter.type, this.divergence.shapeOf(parameter)).map((type) => ({ type })),
      );
      wideBlock = { start: this.builder.newBlock(), mask: { type: this.lanes.wideType(I1) }, parameters };
      this.wideBlocks.set(block, wideBlock);
    }
    return wideBlock;
  }

  private awaitedByAnchor(): Map<Block, Block[]> {
    const { linear } = this.divergence;
    const anchored = new Map<Block, Block[]>();
    for (const block of linear.order.filter((each) => this.divergence.arrival(each).awaited)) {
      const anchor = linear.anchor(block);
      anchored.set(anchor, [...(anchored.get(anchor) ?? []), block]);
    }
    return anchored;
  }

  /** No lane waits at the block yet. */
  private clear(block: Block): void {
    const { mask, parameters } = this.wideBlock(block);
    for (const variable of [mask, ...parameters.flat()]) this.builder.set(variable, zero(variable.type));
  }

  /** A preheader clears the count, and the header adds to it. */
  private countPass(block: Block, mask: Value | undefined): void {
    const { builder } = this;
    const { edges } = block.terminator;
    const entered = edges.length === 1 && !this.masks.has(edges[0].target) && this.passes.get(edges[0].target);
    if (entered) builder.set(entered, zero(entered.type));
    const passes = this.passes.get(block);
    if (!passes) return;
    const minusOne = mask ? builder.convert('sext', mask, passes.type) : allOnes(passes.type);
    builder.set(passes, builder.binary('sub', builder.get(passes), minusOne));
  }

  private counted({ header, start, offset, step }: ExitCounter): Wide {
    const { builder, lanes } = this;
    const type = lanes.wideType(I32);
    const travelled = builder.binary('mul', builder.get(this.passes.get(header) ?? { type }), integer(type, step));
    const origin = builder.binary('add', lanes.vector(this.wide(start)), integer(type, offset));
    return varying(builder.binary('add', travelled, origin));
  }

  /** Starts a block, and gives its mask. */
  private arrive(block: Block): Value | undefined {
    const { builder, divergence } = this;
    const wideBlock = this.wideBlock(block);
    const { waiting, awaited } = divergence.arrival(block);
    builder.block = wideBlock.start;
    block.parameters.forEach((parameter, index) => {
      const parts = wideBlock.parameters[index].map((variable) => builder.get(variable));
      const counter = this.counters.get(parameter);
      this.values.set(parameter, counter ? this.counted(counter) : fromParts(divergence.shapeOf(parameter), parts));
    });
    if (waiting.length === 0) return this.caller.mask;
    if (awaited && divergence.reunites(block)) return this.masks.get(divergence.linear.anchor(block));
    const mask = builder.get(wideBlock.mask);
    if (awaited) this.proceedIf(builder.reduce('any', mask), this.wideBlock(waiting[0]).start);
    return this.knownMasks.get(block) ?? mask;
  }

  private depart(block: Block, mask: Value | undefined): void {
    const { builder, divergence } = this;
    const { operands, edges } = block.terminator;
    const { waiting } = divergence.arrival(block);
    const on = mask ?? allOnes(this.lanes.wideType(I1));
    const goOn = (taken: readonly Edge[]): void => {
      const [next] = divergence.pending(
        block,
        taken.map(({ target }) => target),
      );
      builder.jump(this.wideBlock(next).start);
    };
    const follow = (edge: Edge): void => {
      this.send(edge, on, waiting.includes(edge.target));
      goOn([edge]);
    };

    if (edges.length === 1) return follow(edges[0]);
    const condition = this.wide(operands[0]).value;
    if (!divergence.diverges(block)) {
      const ways = edges.map(() => builder.newBlock());
      builder.branch(condition, ways[0], ways[1]);
      return edges.forEach((edge, index) => {
        builder.block = ways[index];
        follow(edge);
      });
    }
    const [whenTrue, whenFalse] = edges;
    if (divergence.linear.fn.subGroupSize) this.noteKnownMasks(edges, condition, on);
    this.send(whenTrue, builder.binary('and', on, condition), waiting.includes(whenTrue.target));
    const follows = waiting.includes(whenFalse.target) || whenFalse.target === whenTrue.target;
    this.send(whenFalse, builder.binary('and', on, builder.not(condition)), follows);
    goOn(edges);
  }

  private noteKnownMasks(edges: readonly Edge[], condition: Value, on: Value): void {
    const known = evaluateDeeply(condition);
    if (!known) return;
    edges.forEach(({ target }, side) => {
      const taken = known.lanes.map(
        (bit, lane) => (bit ^ BigInt(side)) & (on.kind === 'constant' ? on.lanes[lane] : 1n),
      );
      const count = taken.filter(Boolean).length;
      // A mask is never empty, so of a single lane it is known that it is on.
      const isSettled = on.kind === 'constant' ? count > 0 : count === 1;
      if (isSettled && this.divergence.linear.graph.incoming(target).length === 1) {
        this.knownMasks.set(target, constant(on.type, taken));
      }
    });
  }

  /** Sends the lanes of `mask` along an edge. `follows` says that others may have gone before. */
  private send({ target, args }: Edge, mask: Value, follows: boolean): void {
    const { builder, lanes, divergence } = this;
    const wideBlock = this.wideBlock(target);
    if (divergence.arrival(target).waiting.length > 0) {
      builder.set(wideBlock.mask, follows ? builder.binary('or', builder.get(wideBlock.mask), mask) : mask);
    }
    args.forEach((argument, index) => {
      const parts = lanes.parts(this.wide(argument), divergence.shapeOf(target.parameters[index]));
      wideBlock.parameters[index].forEach((variable, part) => {
        builder.set(variable, follows ? lanes.blend(mask, parts[part], builder.get(variable)) : parts[part]);
      });
    });
  }
}
