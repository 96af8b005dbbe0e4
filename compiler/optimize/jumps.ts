// Passes that simplify the flow graph: edges go past blocks that would only send them on, and blocks in a row become one.
//
// To pass a block amounts to copying it for one edge. That keeps the graph reducible unless the block heads a loop, so
// headers are never passed. Nor does a loop gain entries or latches, since lanes have to meet again at a latch.
import type { Analyses } from '../analysis/index.ts';
import { evaluate } from '../ir/evaluate.ts';
import { type FlowGraph, removeUnreachableBlocks } from '../ir/flow/graph.ts';
import { Marks } from '../ir/marks.ts';
import { type Block, type Edge, type Value, jumpTo } from '../ir/nodes.ts';
import { forEachUse, replaceUses } from '../ir/uses.ts';

export function skipEmptyBlocks(analyses: Analyses): boolean {
  return bypass(analyses, 'jump');
}

/** Also goes past the branches that an edge's arguments decide, after which more may fold. */
export function threadJumps(analyses: Analyses): boolean {
  return bypass(analyses, 'branch');
}

/** An edge is led on only if its target ends in `kind`. */
function bypass(analyses: Analyses, kind: 'jump' | 'branch'): boolean {
  const { fn, graph } = analyses;
  const isHeader = (block: Block): boolean =>
    graph.position(graph.incoming(block).at(-1)?.from ?? block) >= graph.position(block);
  const passable = passableBlocks(graph, isHeader);
  // Code that came to lie outside its loop would gather the work-items of different trips, and a collective can tell.
  if (kind === 'branch' && fn.subGroupSize)
    for (const block of passable) if (analyses.loops.of(block)) passable.delete(block);
  let changed = false;
  for (const block of graph.blocks.toReversed()) {
    const { terminator } = block;
    for (const edge of terminator.edges) {
      if (edge.target.terminator.kind !== kind) continue;
      while (passable.has(edge.target)) {
        const onward = kind === 'branch' || edge.target.terminator.kind === kind ? edgeBeyond(edge) : undefined;
        if (!onward || (isHeader(onward.target) && graph.incoming(edge.target).length > 1)) break;
        edge.target = onward.target;
        edge.args = onward.args;
        changed = true;
      }
    }
    const [first, second] = terminator.edges;
    if (
      kind === 'branch' &&
      second &&
      first.target === second.target &&
      first.args.every((arg, index) => arg === second.args[index])
    ) {
      block.terminator = jumpTo(first.target, first.args, terminator.at);
      changed = true;
    }
  }
  if (changed) removeUnreachableBlocks(fn);
  return changed;
}

/** The blocks that compute at most their own condition, and define nothing that another block uses. */
function passableBlocks(graph: FlowGraph, isHeader: (block: Block) => boolean): Set<Block> {
  const passable = new Set<Block>();
  const homes = new Marks<Block>();
  let definesAny = false;
  for (const block of graph.blocks) {
    const { instructions, terminator } = block;
    const isIdle = instructions.every((value) => value.kind === 'compare' && value === terminator.operands[0]);
    if (!isIdle || terminator.edges.length === 0 || isHeader(block)) continue;
    passable.add(block);
    for (const value of [...block.parameters, ...instructions]) homes.set(value, block);
    definesAny ||= block.parameters.length + instructions.length > 0;
  }
  if (!definesAny) return passable;
  for (const block of graph.blocks) {
    forEachUse(block, (value) => {
      const home = homes.get(value);
      if (home && home !== block) passable.delete(home);
    });
  }
  return passable;
}

/** Where control goes after the target of an edge, if the edge's arguments settle that. */
function edgeBeyond({ target, args }: Edge): Edge | undefined {
  const values = new Map<Value, Value>(target.parameters.map((parameter, index) => [parameter, args[index]]));
  const valueOf = (value: Value): Value => values.get(value) ?? value;
  for (const comparison of target.instructions) {
    const operands = comparison.operands.map(valueOf);
    const result =
      operands.every((value) => value.kind === 'constant') && evaluate(comparison, comparison.type, operands);
    if (!result) return undefined;
    values.set(comparison, result);
  }
  const { kind, operands, edges } = target.terminator;
  let [onward] = edges;
  if (kind === 'branch') {
    const condition = valueOf(operands[0]);
    if (condition.kind !== 'constant') return undefined;
    onward = edges[condition.lanes[0] ? 0 : 1];
  }
  return { target: onward.target, args: onward.args.map(valueOf) };
}

export function mergeChains({ fn, graph }: Analyses): boolean {
  const replacements = new Map<Value, Value>();
  const absorbed = new Set<Block>();
  for (const block of graph.blocks) {
    if (absorbed.has(block)) continue;
    while (block.terminator.kind === 'jump' && graph.incoming(block.terminator.edges[0].target).length === 1) {
      absorbed.add(absorbSuccessor(block, replacements));
    }
  }
  fn.blocks = graph.blocks.filter((block) => !absorbed.has(block));
  replaceUses(fn, replacements);
  return absorbed.size > 0;
}

/** Appends to a block the one that it jumps to, which has no other way in, and gives that block. */
export function absorbSuccessor(block: Block, replacements: Map<Value, Value>): Block {
  const [{ target, args }] = block.terminator.edges;
  target.parameters.forEach((parameter, index) => replacements.set(parameter, args[index]));
  for (const instruction of target.instructions) block.instructions.push(instruction);
  block.terminator = target.terminator;
  return target;
}
