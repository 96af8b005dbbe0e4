// Gives every cycle a single way in. All edges to the entries of a cycle go to a new dispatcher instead, with a number
// that says which entry they meant. Nothing is copied, and definitions still dominate their uses.
import { int32, zero } from '../constants.ts';
import { type Block, type Edge, type IrFunction, newBlock, newInstruction } from '../nodes.ts';
import { I1, I32 } from '../types.ts';
import { Dominators } from './dominators.ts';
import { FlowGraph } from './graph.ts';

export function makeReducible(fn: IrFunction): void {
  for (;;) {
    const dominators = new Dominators(new FlowGraph(fn));
    const entries = findEntries(dominators);
    if (!entries) return;
    dispatch(fn, entries, dominators.graph);
  }
}

/** The entries of some cycle that has several. */
function findEntries(dominators: Dominators): Block[] | undefined {
  const { graph } = dominators;
  const predecessors = (block: Block): Block[] => graph.incoming(block).map(({ from }) => from);
  const start = graph.blocks.find((block, position) =>
    predecessors(block).some((from) => graph.position(from) >= position && !dominators.dominates(block, from)),
  );
  const above = start && dominators.parent(start);
  if (!above) return undefined;

  const reach = (neighbours: (block: Block) => Block[]): Set<Block> => {
    const reached = new Set([start]);
    for (const block of reached) {
      for (const next of neighbours(block)) if (next !== above && dominators.dominates(above, next)) reached.add(next);
    }
    return reached;
  };
  const forwards = reach((block) => block.terminator.edges.map(({ target }) => target));
  const cycle = new Set([...reach(predecessors)].filter((block) => forwards.has(block)));
  return [...cycle].filter((block) => predecessors(block).some((from) => !cycle.has(from)));
}

function dispatch(fn: IrFunction, entries: readonly Block[], graph: FlowGraph): void {
  const dispatcher = newBlock([I32, ...entries.flatMap((entry) => entry.parameters.map(({ type }) => type))]);
  const [choice, ...carried] = dispatcher.parameters;
  entries.forEach((entry, index) => {
    for (const { edge } of graph.incoming(entry)) {
      const args = entries.flatMap((other) =>
        other === entry ? edge.args : other.parameters.map(({ type }) => zero(type)),
      );
      edge.target = dispatcher;
      edge.args = [int32(index), ...args];
    }
  });

  const ways = entries.map((target): Edge => ({ target, args: carried.splice(0, target.parameters.length) }));
  let block = dispatcher;
  for (let index = 0; index < ways.length - 1; index++) {
    const otherwise = index === ways.length - 2 ? ways[index + 1] : { target: newBlock(), args: [] };
    const chosen = newInstruction({ kind: 'compare', op: 'eq' }, I1, [choice, int32(index)], undefined);
    block.instructions.push(chosen);
    block.terminator = { kind: 'branch', operands: [chosen], edges: [ways[index], otherwise], at: undefined };
    fn.blocks.push(block);
    block = otherwise.target;
  }
}
