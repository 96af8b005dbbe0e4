// The control-flow graph. Walks keep their own stacks, because honest programs have thousands of blocks in a row.
import type { Block, Edge, IrFunction, Value } from '../nodes.ts';

/** An edge, seen from its target. */
export interface Incoming {
  readonly from: Block;
  readonly edge: Edge;
}

let walks = 0;

/** The blocks reachable from `entry` past no barred one. Each comes before its successors, back edges aside. */
export function reversePostorder(entry: Block, isBarred?: (block: Block) => boolean): Block[] {
  const order: Block[] = [];
  const walk = (entry.lastWalk = ++walks);
  const stack = [entry];
  const edgesLeft = [entry.terminator.edges.length];
  while (stack.length > 0) {
    const top = stack.length - 1;
    if (edgesLeft[top] === 0) {
      order.push(stack[top]);
      stack.pop();
      edgesLeft.pop();
      continue;
    }
    // Visiting the last edge first puts the first edge's target first in the result.
    const { target } = stack[top].terminator.edges[--edgesLeft[top]];
    if (target.lastWalk === walk || isBarred?.(target)) continue;
    target.lastWalk = walk;
    stack.push(target);
    edgesLeft.push(target.terminator.edges.length);
  }
  return order.reverse();
}

/** Also leaves the blocks in reverse postorder, in which every definition comes before its uses. */
export function removeUnreachableBlocks(fn: IrFunction): void {
  fn.blocks = reversePostorder(fn.blocks[0]);
}

/** A snapshot of a function's reachable blocks and of the edges into each. */
export class FlowGraph {
  /** In reverse postorder. */
  readonly blocks: readonly Block[];
  private readonly edgesInto: Incoming[][] = [];
  /** Needed only once a newer snapshot has given the blocks other positions. */
  private positions: Map<Block, number> | undefined;

  constructor(fn: IrFunction) {
    this.blocks = reversePostorder(fn.blocks[0]);
    for (const block of this.blocks) block.lastPosition = this.edgesInto.push([]) - 1;
    for (const from of this.blocks) {
      for (const edge of from.terminator.edges) this.edgesInto[edge.target.lastPosition].push({ from, edge });
    }
  }

  has(block: Block): boolean {
    return this.find(block) !== undefined;
  }

  /** The block's index in `blocks`. */
  position(block: Block): number {
    const position = this.find(block);
    if (position === undefined) throw new Error('a block is missing from the flow graph');
    return position;
  }

  private find(block: Block): number | undefined {
    const { blocks } = this;
    if (block.lastPosition < blocks.length && blocks[block.lastPosition] === block) return block.lastPosition;
    return (this.positions ??= new Map(blocks.map((each, position) => [each, position]))).get(block);
  }

  incoming(block: Block): readonly Incoming[] {
    return this.edgesInto[this.position(block)];
  }

  /** What the edges into a block pass to its parameter number `index`. */
  argumentsFor(block: Block, index: number): Value[] {
    return this.incoming(block).map(({ edge }) => edge.args[index]);
  }
}
