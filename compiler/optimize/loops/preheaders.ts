// A preheader is the one way into a loop, and leads nowhere else. It is where code goes that is to run before the loop.
import { type IrFunction, jumpTo, newBlock } from '../../ir/nodes.ts';
import { Nest } from '../analysis/nest.ts';

/** Gives each loop a preheader, and gives the nest as it then is. Simplifying jumps removes the empty ones. */
export function addPreheaders(fn: IrFunction, nest: Nest): Nest {
  const blockCount = fn.blocks.length;
  for (const loop of nest.loops.all) {
    const entries = nest.entries(loop);
    const [{ from, edge: first }] = entries;
    if (entries.length === 1 && from.terminator.kind === 'jump') continue;
    const preheader = newBlock(entries.length > 1 ? loop.header.parameters.map(({ type }) => type) : []);
    preheader.terminator = jumpTo(loop.header, entries.length > 1 ? [...preheader.parameters] : first.args.splice(0));
    for (const { edge } of entries) edge.target = preheader;
    fn.blocks.push(preheader);
  }
  return fn.blocks.length > blockCount ? new Nest(fn) : nest;
}
