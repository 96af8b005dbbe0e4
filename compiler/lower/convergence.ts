// A sub-group function that stands in a loop acts among the work-items of one trip, even on their way out of it:
//
//     for (;;) if (key == sub_group_broadcast_first(key)) return sub_group_non_uniform_reduce_add(x);
//
// In a flow graph, code that never goes round again lies after its loop, where those of all trips would run it together.
// So such code goes on to a meeting with the back edges, and only from there out.
import { callsIn, isCall } from '../ir/calls.ts';
import { FlowGraph } from '../ir/flow/graph.ts';
import { addMeeting } from '../ir/flow/meeting.ts';
import { type Block, type Instruction, type IrFunction, jumpTo, newBlock } from '../ir/nodes.ts';

/** A loop as the source has it. */
export interface WrittenLoop {
  readonly header: Block;
  readonly blocks: readonly Block[];
}

/** Each function comes with its loops, inner ones first. */
export function keepExitsInLoops(functions: ReadonlyMap<IrFunction, readonly WrittenLoop[]>): void {
  const collective = new Set<string>();
  const isCollective = (each: Instruction): boolean =>
    isCall(each) && (each.callee.startsWith('sub_group_') || collective.has(each.callee));
  for (let known = -1; known < collective.size;) {
    known = collective.size;
    for (const fn of functions.keys()) if (callsIn(fn).some(isCollective)) collective.add(fn.name);
  }

  for (const [fn, loops] of functions) {
    if (!collective.has(fn.name) || loops.length === 0) continue;
    const bodies = loops.map(({ blocks }) => new Set(blocks));
    loops.forEach(({ header }, index) => {
      const added = keepExits(fn, header, bodies[index], isCollective);
      for (const body of bodies) if (body.has(header)) for (const block of added) body.add(block);
    });
  }
}

/** Gives the blocks that it adds. */
function keepExits(
  fn: IrFunction,
  header: Block,
  body: Set<Block>,
  isCollective: (each: Instruction) => boolean,
): Block[] {
  const graph = new FlowGraph(fn);
  if (!graph.has(header)) return [];
  const repeating = new Set([header]);
  for (const block of repeating) for (const { from } of graph.incoming(block)) if (body.has(from)) repeating.add(from);
  const leaving = graph.blocks.filter((block) => body.has(block) && !repeating.has(block));
  const backEdges = graph.incoming(header).flatMap(({ from, edge }) => (body.has(from) ? edge : []));
  if (backEdges.length === 0 || !leaving.some(({ instructions }) => instructions.some(isCollective))) return [];
  for (const block of leaving.filter(({ terminator }) => terminator.kind === 'return')) {
    const exit = newBlock();
    [exit.terminator, block.terminator] = [block.terminator, jumpTo(exit)];
  }
  const exits = leaving.flatMap(({ terminator }) => terminator.edges).filter(({ target }) => !body.has(target));
  return addMeeting(fn, [...exits, ...backEdges]);
}
