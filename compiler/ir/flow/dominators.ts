// The dominator tree, by the iterative method of Cooper, Harvey and Kennedy. Blocks are numbered in reverse postorder.
import type { Block } from '../nodes.ts';
import type { FlowGraph } from './graph.ts';

export class Dominators {
  readonly graph: FlowGraph;
  private readonly parents: number[];
  private readonly childLists: Block[][];
  /** A block's subtree is the range of `size` numbers from `first`, in a preorder of the tree. */
  private readonly first: number[];
  private readonly size: number[];
  private frontiers: Block[][] | undefined;

  constructor(graph: FlowGraph) {
    this.graph = graph;
    const { blocks } = graph;
    this.parents = immediateDominators(graph);
    this.childLists = blocks.map(() => []);
    this.size = blocks.map(() => 1);
    this.first = blocks.map(() => 0);
    for (let index = blocks.length - 1; index > 0; index--) this.size[this.parents[index]] += this.size[index];
    const taken = blocks.map(() => 1);
    for (let index = 1; index < blocks.length; index++) {
      const parent = this.parents[index];
      this.childLists[parent].push(blocks[index]);
      this.first[index] = this.first[parent] + taken[parent];
      taken[parent] += this.size[index];
    }
  }

  /** The immediate dominator. The entry block has none. */
  parent(block: Block): Block | undefined {
    const position = this.graph.position(block);
    return position === 0 ? undefined : this.graph.blocks[this.parents[position]];
  }

  /** In reverse postorder. */
  children(block: Block): readonly Block[] {
    return this.childLists[this.graph.position(block)];
  }

  /** A block dominates itself. */
  dominates(above: Block, below: Block): boolean {
    const position = this.graph.position(above);
    const distance = this.first[this.graph.position(below)] - this.first[position];
    return distance >= 0 && distance < this.size[position];
  }

  /** The lowest block that dominates both. */
  common(left: Block, right: Block): Block {
    return this.graph.blocks[meet(this.parents, this.graph.position(left), this.graph.position(right))];
  }

  /** The blocks where paths through `block` first meet paths that avoid it. */
  frontier(block: Block): readonly Block[] {
    this.frontiers ??= this.computeFrontiers();
    return this.frontiers[this.graph.position(block)];
  }

  private computeFrontiers(): Block[][] {
    const frontiers = this.graph.blocks.map((): Block[] => []);
    this.graph.blocks.forEach((block, position) => {
      for (const { from } of this.graph.incoming(block)) {
        let runner = this.graph.position(from);
        while (runner !== this.parents[position] && frontiers[runner].at(-1) !== block) {
          frontiers[runner].push(block);
          runner = this.parents[runner];
        }
      }
    });
    return frontiers;
  }
}

function immediateDominators(graph: FlowGraph): number[] {
  const parents = graph.blocks.map((_, index): number => (index === 0 ? 0 : -1));
  // Taking the latest predecessor first keeps the walks short where a long chain of tests meets in one block.
  const predecessors = graph.blocks.map((block) =>
    graph
      .incoming(block)
      .map(({ from }) => graph.position(from))
      .reverse(),
  );
  for (let changed = true; changed;) {
    changed = false;
    for (let index = 1; index < parents.length; index++) {
      let parent = -1;
      for (const from of predecessors[index]) {
        if (parents[from] >= 0) parent = parent < 0 ? from : meet(parents, parent, from);
      }
      changed ||= parent !== parents[index];
      parents[index] = parent;
    }
  }
  return parents;
}

function meet(parents: readonly number[], left: number, right: number): number {
  while (left !== right) {
    if (left > right) left = parents[left];
    else right = parents[right];
  }
  return left;
}
