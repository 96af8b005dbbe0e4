// Puts a function into the form that masks need:
//  - it is reducible and returns from one block;
//  - each loop has one way in and one way back, both plain jumps;
//  - a value leaves its loop only as an argument of an exit, where lanes that leave early can put it aside.
import { Dominators } from '../../ir/flow/dominators.ts';
import { FlowGraph, removeUnreachableBlocks } from '../../ir/flow/graph.ts';
import { type Loop, Loops } from '../../ir/flow/loops.ts';
import { makeReducible } from '../../ir/flow/reducible.ts';
import { mergeReturns } from '../../ir/flow/returns.ts';
import { type Statement, structure } from '../../ir/flow/structure.ts';
import { type Block, type Edge, type IrFunction, type Value, jumpTo, newBlock, newParameter } from '../../ir/nodes.ts';
import { definingBlocks, forEachUse, rewriteUses } from '../../ir/uses.ts';
import { Variables } from '../../ir/variables.ts';

export class Body {
  readonly fn: IrFunction;
  readonly graph: FlowGraph;
  readonly loops: Loops;
  /**
   * The order in which lanes that have parted run their blocks. Only back edges lead backwards, a loop's blocks stand
   * together, and so do the blocks that one block dominates.
   */
  readonly order: readonly Block[];
  readonly used = new Set<Value>();
  private readonly dominators: Dominators;
  private readonly positions = new Map<Block, number>();

  /** Changes `fn`. */
  constructor(fn: IrFunction) {
    makeReducible(fn);
    const exit = mergeReturns(fn);
    separateLoopEdges(fn);
    this.fn = fn;
    this.graph = new FlowGraph(fn);
    this.dominators = new Dominators(this.graph);
    this.loops = new Loops(this.dominators);
    passLoopValuesThroughExits(fn, this.dominators, this.loops);
    const blocks = blocksOf(structure(fn));
    this.order = [...blocks.filter((block) => block !== exit), ...blocks.filter((block) => block === exit)];
    this.order.forEach((block, position) => {
      this.positions.set(block, position);
      forEachUse(block, (value) => this.used.add(value));
    });
  }

  position(block: Block): number {
    return this.positions.get(block) ?? -1;
  }

  isHeader(block: Block): boolean {
    return this.loops.of(block)?.header === block;
  }

  /**
   * The nearest dominator that runs once for each visit to `block`, and so stands in no loop that `block` is outside.
   */
  anchor(block: Block): Block {
    if (block.terminator.kind === 'return') return this.order[0];
    let anchor = this.dominators.parent(block) ?? block;
    for (let loop = this.loops.of(anchor); loop && !loop.blocks.has(block); loop = loop.parent) {
      anchor = this.dominators.parent(loop.header) ?? anchor;
    }
    return anchor;
  }
}

/** Gives each loop a preheader, a latch, and exit blocks that nothing else leads to. */
function separateLoopEdges(fn: IrFunction): void {
  const graph = new FlowGraph(fn);
  const loops = new Loops(new Dominators(graph));
  for (const block of graph.blocks) {
    const isHeader = loops.of(block)?.header === block;
    const incoming = graph.incoming(block);
    const byLoop = new Map<Loop | undefined, Edge[]>();
    const around = { entering: [] as Edge[], repeating: [] as Edge[] };
    for (const { from, edge } of incoming) {
      const loop = loops.of(from);
      if (loop && !loop.blocks.has(block)) byLoop.set(loop, [...(byLoop.get(loop) ?? []), edge]);
      else if (isHeader) around[loops.of(block)?.blocks.has(from) ? 'repeating' : 'entering'].push(edge);
    }
    for (const [loop, edges] of byLoop) {
      if (!isHeader && edges.length === incoming.length) continue;
      const merged = funnel(edges);
      if (isHeader) around[loop && loops.of(block)?.blocks.has(loop.header) ? 'repeating' : 'entering'].push(merged);
    }
    if (isHeader) Object.values(around).forEach(funnel);
  }
  removeUnreachableBlocks(fn);
}

/** Leads edges with one target through a new block, and gives the edge that goes on from there. */
function funnel(edges: readonly Edge[]): Edge {
  const { target } = edges[0];
  const block = newBlock(target.parameters.map(({ type }) => type));
  block.terminator = jumpTo(target, [...block.parameters]);
  for (const edge of edges) edge.target = block;
  return block.terminator.edges[0];
}

function passLoopValuesThroughExits(fn: IrFunction, dominators: Dominators, loops: Loops): void {
  const { graph } = dominators;
  const homes = definingBlocks(fn);
  const escapes = (value: Value, user: Block): boolean => {
    const home = homes.get(value);
    return home !== undefined && loops.of(home)?.blocks.has(user) === false;
  };
  const escaping = new Set<Value>();
  for (const block of graph.blocks) forEachUse(block, (value) => escapes(value, block) && escaping.add(value));

  const exits = new Map(loops.all.map((loop) => [loop, exitsOf(loop)]));
  const variables = new Variables();
  for (const value of escaping) {
    const home = homes.get(value) ?? fn.blocks[0];
    variables.write(value, home, value);
    const passed = new Set<Block>();
    for (let loop = loops.of(home); loop; loop = loop.parent) {
      for (const exit of exits.get(loop) ?? []) if (dominators.dominates(home, exit)) passed.add(exit);
    }
    for (const exit of passed) {
      const parameter = newParameter(value.type);
      exit.parameters.push(parameter);
      variables.write(value, exit, parameter);
      for (const { edge } of graph.incoming(exit)) edge.args.push(value);
    }
  }
  for (const block of graph.blocks) {
    rewriteUses(block, (value) => (escapes(value, block) ? variables.read(value, block) : value));
  }
  variables.resolve(fn);
}

function exitsOf(loop: Loop): Block[] {
  const targets = [...loop.blocks].flatMap((block) => block.terminator.edges.map(({ target }) => target));
  return targets.filter((target) => !loop.blocks.has(target));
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
