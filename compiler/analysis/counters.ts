// The counters of loops: their induction variables.
//
// Contract: on each trip but the first, a counter is what it was on the trip before plus its step, modulo the width of
// its type, whichever way the trip went. The step does not change while the loop runs.
import type { Incoming } from '../ir/flow/graph.ts';
import type { Loop, Loops } from '../ir/flow/loops.ts';
import type { Parameter, Value } from '../ir/nodes.ts';

interface Counter {
  /** A parameter of the header, and its position there. */
  readonly parameter: Parameter;
  readonly index: number;
  /** `parameter + step`. */
  readonly next: Value;
  readonly step: Value;
  /** Its value on the first trip, if all ways in agree. */
  readonly start: Value | undefined;
}

export function countersOf(loop: Loop, loops: Loops): Counter[] {
  const { header } = loop;
  if (header.parameters.length === 0) return [];
  const [entries, backEdges] = [loops.entries(loop), loops.backEdges(loop)];
  let isInvariant: ((value: Value) => boolean) | undefined;
  return header.parameters.flatMap((parameter, index) => {
    const next = passedBy(backEdges, index, loops);
    if (next?.kind !== 'binary' || next.op !== 'add' || !next.operands.includes(parameter)) return [];
    const step = next.operands[next.operands[0] === parameter ? 1 : 0];
    if (step.kind !== 'constant' && !(isInvariant ??= invariantIn(loop))(step)) return [];
    return { parameter, index, next, step, start: passedBy(entries, index, loops) };
  });
}

/** A test for the values that are defined outside a loop. */
export function invariantIn(loop: Loop): (value: Value) => boolean {
  const inside = new Set([...loop.blocks].flatMap((block): Value[] => [...block.parameters, ...block.instructions]));
  return (value) => !inside.has(value);
}

/** The one value that edges pass to a parameter. A block that only gathers such edges is seen through. */
export function passedBy(edges: readonly Incoming[], index: number, loops: Loops): Value | undefined {
  const [{ from, edge }, ...others] = edges;
  const value = edge.args[index];
  if (others.some((other) => other.edge.args[index] !== value)) return undefined;
  const position = value.kind === 'parameter' && others.length === 0 ? from.parameters.indexOf(value) : -1;
  const gathered = position < 0 || loops.headedBy(from) ? [] : loops.graph.incoming(from);
  return (gathered.length > 0 && passedBy(gathered, position, loops)) || value;
}
