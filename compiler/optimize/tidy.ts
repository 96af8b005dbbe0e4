// The cheap passes that run between all the others, and the form that those rely on: instructions are folded, none is
// dead, blocks are in reverse postorder, and no block could be merged with the next.
import { FlowGraph } from '../ir/flow/graph.ts';
import type { IrFunction, IrModule } from '../ir/nodes.ts';
import { removeDeadCode } from './dead-code.ts';
import type { Fold } from './fold/index.ts';
import { simplifyJumps } from './jumps.ts';
import { removeRedundantParameters } from './parameters.ts';
import { simplify } from './simplify.ts';

const MAX_ROUNDS = 4;

export function tidy(fn: IrFunction, fold: Fold, module?: IrModule): void {
  // A graph lasts until an edge is changed, and making one is a good part of the cost.
  let graph = new FlowGraph(fn);
  removeRedundantParameters(fn, graph);
  for (let round = 1; ; round++) {
    if (simplify(fn, graph, fold, module)) graph = new FlowGraph(fn);
    fn.blocks = [...graph.blocks];
    removeDeadCode(graph, module);
    const lostParameters = removeRedundantParameters(fn, graph);
    const lostBranches = simplifyJumps(fn, graph);
    if (round === MAX_ROUNDS || !(lostParameters || lostBranches)) return;
    graph = new FlowGraph(fn);
  }
}
