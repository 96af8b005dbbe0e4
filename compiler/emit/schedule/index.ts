// Scheduling: from a graph of instructions to their order, their nesting and their locals.
import type { IrFunction } from '../../ir/nodes.ts';
import type { ResultType, ValueType } from '../graph.ts';
import type { SelectedFunction } from '../select/index.ts';
import { type Storage, assignStorage } from './locals.ts';
import { pace } from './pacing.ts';
import { findPins } from './pins.ts';
import { Layout, type Step } from './steps.ts';

export interface ScheduledFunction {
  readonly name: string;
  readonly parameters: readonly ValueType[];
  readonly result: ResultType;
  readonly steps: readonly Step[];
  readonly storage: Storage;
}

export function schedule(fn: IrFunction, selected: SelectedFunction): ScheduledFunction {
  const { graph, parameters, result } = selected;
  const live = findLive(selected);
  const steps = pace(new Layout(fn, selected, live, findPins(selected, live)).steps, graph);
  const storage = assignStorage(steps, parameters, graph.size);
  return { name: fn.name, parameters: parameters.flatMap(({ type }) => type), result, steps, storage };
}

/** For each node, whether anything depends on it. */
function findLive({ graph, operands }: SelectedFunction): Uint8Array {
  const live = new Uint8Array(graph.size);
  const pending = [...operands.values()].flat();
  for (const { nodes } of graph.places.values()) {
    for (const node of nodes) if (node.effect === 'writes') pending.push(node);
  }
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live[node.id]) continue;
    live[node.id] = 1;
    for (const arg of node.args) pending.push(arg);
  }
  return live;
}
