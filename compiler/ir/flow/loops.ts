// Natural loops and how they nest. A cycle with several ways in is not a loop here; `makeReducible` turns it into one.
import type { Block } from '../nodes.ts';
import type { Dominators } from './dominators.ts';

export interface Loop {
  readonly header: Block;
  /** With the blocks of inner loops, in reverse postorder. */
  readonly blocks: Set<Block>;
  /** The blocks that branch back to the header. */
  readonly latches: readonly Block[];
  parent: Loop | undefined;
  /** 1 for an outermost loop. */
  depth: number;
}

export class Loops {
  /** Each loop comes before the loops around it. */
  readonly all: Loop[] = [];
  private readonly innermost = new Map<Block, Loop>();

  constructor(dominators: Dominators) {
    const { graph } = dominators;
    for (const header of graph.blocks.toReversed()) {
      const predecessors = graph.incoming(header).map(({ from }) => from);
      const latches = predecessors.filter((from) => dominators.dominates(header, from));
      if (latches.length > 0) this.discover(header, [...new Set(latches)], dominators);
    }
    for (const loop of this.all.toReversed()) loop.depth = (loop.parent?.depth ?? 0) + 1;
    for (const block of graph.blocks) {
      for (let loop = this.of(block); loop; loop = loop.parent) loop.blocks.add(block);
    }
  }

  /** The innermost loop that holds a block. */
  of(block: Block): Loop | undefined {
    return this.innermost.get(block);
  }

  depth(block: Block): number {
    return this.of(block)?.depth ?? 0;
  }

  /** Walks back from the latches, stepping over the inner loops that are already known. */
  private discover(header: Block, latches: Block[], { graph }: Dominators): void {
    const loop: Loop = { header, blocks: new Set(), latches, parent: undefined, depth: 0 };
    this.all.push(loop);
    this.innermost.set(header, loop);
    const pending = [...latches];
    for (let block = pending.pop(); block; block = pending.pop()) {
      let inner = this.of(block);
      while (inner?.parent) inner = inner.parent;
      if (inner === loop) continue;
      if (inner) inner.parent = loop;
      else this.innermost.set(block, loop);
      for (const { from } of graph.incoming(inner?.header ?? block)) pending.push(from);
    }
  }
}
