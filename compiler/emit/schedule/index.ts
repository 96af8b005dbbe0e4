// Scheduling: from a graph of instructions to their order, their nesting and their locals.
import type { IrFunction } from '../../ir/nodes.ts';
import type { Code } from '../code.ts';
import type { SelectedFunction } from '../select/index.ts';
import { flatten } from './flatten.ts';
import { Layout } from './layout.ts';
import { allocateLocals } from './locals.ts';
import { pace } from './pacing.ts';
import { findPins } from './pins.ts';
import { renumberLocals } from './renumber.ts';

export function schedule({ name, at }: IrFunction, selected: SelectedFunction): Code {
  const { graph, parameters, result } = selected;
  const live = findLive(selected);
  const items = pace(new Layout(selected, live, findPins(selected, live)).items, graph);
  const allocation = allocateLocals(items, parameters, graph.size);
  const { ops, types } = renumberLocals(flatten(items, allocation), allocation.types, parameters.length);
  return {
    name,
    at,
    parameters: parameters.flatMap(({ type }) => type),
    result,
    locals: types.slice(parameters.length),
    ops,
  };
}

/** For each node, whether anything depends on it. */
function findLive({ graph, operands }: SelectedFunction): Uint8Array {
  const live = new Uint8Array(graph.size);
  const pending = [...operands.values()].flat();
  for (const { nodes } of graph.segments.values()) {
    for (const node of nodes) if (node.effect === 'writes') pending.push(node);
  }
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live[node.id]) continue;
    live[node.id] = 1;
    for (const arg of node.args) pending.push(arg);
  }
  return live;
}
