// The loops of a function, with the questions that passes over them share.
import { Dominators } from '../../ir/flow/dominators.ts';
import { FlowGraph, type Incoming } from '../../ir/flow/graph.ts';
import { type Loop, Loops } from '../../ir/flow/loops.ts';
import type { Block, IrFunction } from '../../ir/nodes.ts';

export class Nest {
  readonly graph: FlowGraph;
  readonly dominators: Dominators;
  readonly loops: Loops;

  constructor(fn: IrFunction) {
    this.graph = new FlowGraph(fn);
    this.dominators = new Dominators(this.graph);
    this.loops = new Loops(this.dominators);
  }

  headedBy(block: Block): Loop | undefined {
    const loop = this.loops.of(block);
    return loop?.header === block ? loop : undefined;
  }

  innermost(): Loop[] {
    const outer = new Set(this.loops.all.map(({ parent }) => parent));
    return this.loops.all.filter((loop) => !outer.has(loop));
  }

  /** The blocks that run on every trip, the last included. */
  certainBlocks(loop: Loop): Set<Block> {
    const ends = [...loop.blocks].filter((block) => leaves(block, loop));
    const last = [...ends, ...loop.latches].reduce((one, other) => this.dominators.common(one, other));
    return new Set([...loop.blocks].filter((block) => this.dominators.dominates(block, last)));
  }

  entries(loop: Loop): Incoming[] {
    return this.graph.incoming(loop.header).filter(({ from }) => !loop.blocks.has(from));
  }

  backEdges(loop: Loop): Incoming[] {
    return this.graph.incoming(loop.header).filter(({ from }) => loop.blocks.has(from));
  }
}

export function leaves(block: Block, loop: Loop): boolean {
  return block.terminator.edges.some(({ target }) => !loop.blocks.has(target));
}

export function hasBarrier(loop: Loop): boolean {
  return [...loop.blocks].some(({ instructions }) => instructions.some(({ kind }) => kind === 'barrier'));
}
