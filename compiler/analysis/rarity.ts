// Which ways control seldom goes.
//
// Contract: an answer is a guess, which only ever chooses between ways that are all correct.
import { isCall } from '../ir/calls.ts';
import type { Block, Edge, Instruction, IrFunction } from '../ir/nodes.ts';
import type { Analyses } from './index.ts';

/** The library keeps its rare cases out of line, and its functions have no location. */
export function isRare(callee: IrFunction): boolean {
  return callee.inline === 'never' && !callee.at && !callee.fused;
}

/** Of each branch, the one edge that is marked as rare, or that alone leads surely to a trap or to a rare call. */
export function findRareEdges({ graph, module }: Analyses): Set<Edge> {
  const callsRarely = (instruction: Instruction): boolean => {
    const callee = isCall(instruction) && module.functions.get(instruction.callee);
    return callee ? isRare(callee) : false;
  };
  const rareBlocks = new Set<Block>();
  const rareEdges = new Set<Edge>();
  for (const block of graph.blocks.toReversed()) {
    const { kind, edges } = block.terminator;
    const doomed = edges.filter(({ target }) => rareBlocks.has(target));
    if ((kind !== 'return' && doomed.length === edges.length) || block.instructions.some(callsRarely))
      rareBlocks.add(block);
    const rare = edges.find((edge) => edge.isRare) ?? (doomed.length === 1 && doomed[0]);
    if (kind === 'branch' && rare) rareEdges.add(rare);
  }
  return rareEdges;
}
