// Scheduling: from a graph of instructions to their order, their nesting and their locals.
import type { IrFunction } from '../../ir/nodes.ts';
import type { ResultType, ValueType } from '../graph.ts';
import type { SelectedFunction } from '../select/index.ts';
import { type Storage, assignStorage } from './locals.ts';
import { findPins } from './pins.ts';
import { type Step, layOut } from './steps.ts';

export interface ScheduledFunction {
  readonly name: string;
  readonly parameters: readonly ValueType[];
  readonly result: ResultType;
  readonly steps: readonly Step[];
  readonly storage: Storage;
}

export function schedule(fn: IrFunction, selected: SelectedFunction): ScheduledFunction {
  const { graph, parameters, result } = selected;
  const steps = layOut(fn, selected, (live) => findPins(selected, live));
  const storage = assignStorage(steps, parameters, graph.size);
  return { name: fn.name, parameters: parameters.flatMap(({ type }) => type), result, steps, storage };
}
