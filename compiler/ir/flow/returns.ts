import { type Block, type IrFunction, jumpTo, newBlock } from '../nodes.ts';
import { VOID } from '../types.ts';

/** Leads all returns to a new block that does nothing else, so that early ones become arms which meet again. */
export function mergeReturns(fn: IrFunction): Block {
  const exit = newBlock(fn.result === VOID ? [] : [fn.result]);
  exit.terminator = { kind: 'return', operands: [...exit.parameters], edges: [], at: undefined };
  for (const block of fn.blocks) {
    const { kind, operands, at } = block.terminator;
    if (kind === 'return') block.terminator = jumpTo(exit, operands, at);
  }
  fn.blocks.push(exit);
  return exit;
}
