// Leads several edges through one block, where work-items that run side by side then meet before each goes its way.
import { Builder } from '../builder.ts';
import { int32 } from '../constants.ts';
import type { Block, Edge, IrFunction } from '../nodes.ts';
import { I32 } from '../types.ts';
import { definingBlocks, rewriteUses } from '../uses.ts';
import { Variables } from '../variables.ts';
import { Dominators } from './dominators.ts';
import { FlowGraph, removeUnreachableBlocks } from './graph.ts';

/** Gives the new blocks. */
export function addMeeting(fn: IrFunction, edges: readonly Edge[]): Block[] {
  const builder = new Builder(fn);
  const blocks = edges.map((_, index) => builder.newBlock(index === 0 ? [I32] : []));
  const [meeting] = blocks;
  edges.forEach((edge, index) => {
    const { target, args } = edge;
    builder.block = blocks[index];
    if (index === edges.length - 1) builder.jump(target, args);
    else
      builder.branch(builder.compare('eq', meeting.parameters[0], int32(index)), { target, args }, blocks[index + 1]);
    Object.assign(edge, { target: meeting, args: [int32(index)] });
  });
  removeUnreachableBlocks(fn);

  // The meeting opens paths that are never taken, but on which a use does not follow its definition.
  const dominators = new Dominators(new FlowGraph(fn));
  const homes = definingBlocks(fn);
  const variables = new Variables();
  for (const user of fn.blocks) {
    rewriteUses(user, (value) => {
      const home = homes.get(value);
      if (!home || dominators.dominates(home, user)) return value;
      variables.write(value, home, value);
      return variables.read(value, user);
    });
  }
  variables.resolve(fn);
  return blocks;
}
