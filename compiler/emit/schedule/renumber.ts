// Gives the locals that are named most often the indices that take one byte.
import { range } from '../../ir/types.ts';
import type { Op } from '../code.ts';
import type { ResultType } from '../graph.ts';

const SHORT_INDICES = 128;

/** Binaryen writes the locals of one type together, in the order in which the types first appear. */
export function renumberLocals(
  ops: readonly Op[],
  types: readonly ResultType[],
  parameterCount: number,
): { ops: readonly Op[]; types: readonly ResultType[] } {
  if (types.length <= SHORT_INDICES) return { ops, types };
  const namesLocal = ({ op }: Op): boolean => op.startsWith('local.');
  const uses = types.map(() => 0);
  for (const op of ops) if (namesLocal(op)) uses[op.immediates[0]]++;
  const indices = range(types.length);
  const order = [
    ...indices.slice(0, parameterCount),
    ...indices.slice(parameterCount).sort((one, other) => uses[other] - uses[one]),
  ];
  const renamed: number[][] = [];
  order.forEach((old, index) => (renamed[old] = [index]));
  return {
    ops: ops.map((op) => (namesLocal(op) ? { ...op, immediates: renamed[op.immediates[0]] } : op)),
    types: order.map((old) => types[old]),
  };
}
