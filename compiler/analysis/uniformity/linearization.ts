// The order in which lanes that have parted run the blocks of a function in mask form.
//
// Contract: only back edges lead backwards, a loop's blocks stand together, so do the blocks that one block dominates,
// and the block that returns comes last.
import type { FlowGraph } from '../../ir/flow/graph.ts';
import type { Loops } from '../../ir/flow/loops.ts';
import { type Statement, structure } from '../../ir/flow/structure.ts';
import type { Block, IrFunction, Value } from '../../ir/nodes.ts';
import { forEachUse } from '../../ir/uses.ts';
import type { Analyses } from '../index.ts';

export class Linearization {
  readonly analyses: Analyses;
  readonly fn: IrFunction;
  readonly graph: FlowGraph;
  readonly loops: Loops;
  readonly order: readonly Block[];
  readonly used = new Set<Value>();
  /** The vectors with a use other than taking one component. */
  readonly usedWhole = new Set<Value>();
  private readonly positions = new Map<Block, number>();

  constructor(analyses: Analyses) {
    this.analyses = analyses;
    this.fn = analyses.fn;
    this.graph = analyses.graph;
    this.loops = analyses.loops;
    const blocks = blocksOf(structure(this.loops));
    const returns = (block: Block): boolean => block.terminator.kind === 'return';
    this.order = [...blocks.filter((block) => !returns(block)), ...blocks.filter(returns)];
    this.order.forEach((block, position) => {
      this.positions.set(block, position);
      forEachUse(block, (value) => this.used.add(value));
      const instructions = block.instructions.filter(({ kind, type }) => kind !== 'shuffle' || type.lanes > 1);
      forEachUse({ ...block, instructions }, (value) => value.type.lanes > 1 && this.usedWhole.add(value));
    });
  }

  position(block: Block): number {
    return this.positions.get(block) ?? -1;
  }

  isHeader(block: Block): boolean {
    return this.loops.headedBy(block) !== undefined;
  }

  /**
   * The nearest dominator that runs once for each visit to `block`, and so stands in no loop that `block` is outside.
   */
  anchor(block: Block): Block {
    if (block.terminator.kind === 'return') return this.order[0];
    let anchor = this.loops.dominators.parent(block) ?? block;
    for (let loop = this.loops.of(anchor); loop && !loop.blocks.has(block); loop = loop.parent) {
      anchor = this.loops.dominators.parent(loop.header) ?? anchor;
    }
    return anchor;
  }
}

function blocksOf(statements: readonly Statement[]): Block[] {
  const blocks: Block[] = [];
  const pending = statements.toReversed();
  for (let statement = pending.pop(); statement; statement = pending.pop()) {
    let inner: Statement[] = [];
    if (statement.kind === 'code') blocks.push(statement.block);
    else if (statement.kind === 'scope' || statement.kind === 'loop') inner = statement.body;
    else if (statement.kind === 'if') inner = [...statement.whenTrue, ...statement.whenFalse];
    for (let index = inner.length - 1; index >= 0; index--) pending.push(inner[index]);
  }
  return blocks;
}
