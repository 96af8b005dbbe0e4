// Finds the blocks at which regions start.
import { reversePostorder } from '../../ir/flow/graph.ts';
import { type Block, type IrFunction, jumpTo, newBlock, newInstruction } from '../../ir/nodes.ts';
import { VOID } from '../../ir/types.ts';
import type { Location } from '../../source/location.ts';
import type { Divergence } from '../analysis/divergence.ts';

/** The blocks that follow barriers, with the barriers' locations. */
export type Resumptions = Map<Block, Location | undefined>;

const MAX_COPIES = 3;

export function hasBarrier(fn: IrFunction): boolean {
  return fn.blocks.some((block) => block.instructions.some(({ kind }) => kind === 'barrier'));
}

/** Replaces each barrier with a jump to a new block. */
export function splitAtBarriers(fn: IrFunction): Resumptions {
  const resumptions: Resumptions = new Map();
  for (let block of reversePostorder(fn.blocks[0])) {
    const { terminator } = block;
    for (const instruction of block.instructions.splice(0)) {
      if (instruction.kind === 'barrier') {
        const resumption = newBlock();
        block.terminator = jumpTo(resumption);
        fn.blocks.push((block = resumption));
        resumptions.set(resumption, instruction.at);
      } else block.instructions.push(instruction);
    }
    block.terminator = terminator;
  }
  return resumptions;
}

/**
 * After a ladder of conditional barriers, each region would copy all later code. A barrier is harmless wherever all
 * work-items that have not returned are together, so this adds one where too many regions meet. It says if it did.
 */
export function boundCopies(group: Divergence, resumptions: Resumptions): boolean {
  const { order, graph } = group.body;
  const isExit = (block: Block): boolean => block.terminator.kind === 'return';
  const reaching = new Map<Block, ReadonlySet<Block>>();
  let added = false;
  for (const block of order) {
    const regions = new Set(graph.incoming(block).flatMap(({ from }) => [...(reaching.get(from) ?? [])]));
    const isCrowded = regions.size > MAX_COPIES && !isExit(block) && group.arrival(block).waiting.every(isExit);
    if (isCrowded) block.instructions.unshift(newInstruction({ kind: 'barrier' }, VOID, [], block.instructions[0]?.at));
    added ||= isCrowded;
    reaching.set(block, isCrowded || resumptions.has(block) || block === order[0] ? new Set([block]) : regions);
  }
  return added;
}
