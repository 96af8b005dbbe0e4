// Finds the counters that lanes take out of a loop which they leave at different times. Putting such a value aside at
// each exit costs a blend for every pass. Counting each lane's passes costs one subtraction, and the value follows.
import { signedOf } from '../../ir/constants.ts';
import type { Block, Parameter, Value } from '../../ir/nodes.ts';
import { I32 } from '../../ir/types.ts';
import { splitAddress } from '../../optimize/analysis/places.ts';
import type { Divergence } from './divergence.ts';

/** A lane that leaves in pass `n`, counting from 1, takes `start + offset + step * n` with it. */
export interface Counter {
  readonly header: Block;
  readonly start: Value;
  readonly offset: number;
  readonly step: number;
}

/** Keyed by the parameters of loop exits. */
export function findCounters(divergence: Divergence): Map<Parameter, Counter> {
  const { graph, loops } = divergence.body;
  const counters = new Map<Parameter, Counter>();
  for (const exit of divergence.body.order) {
    if (!divergence.arrival(exit).merges) continue;
    const incoming = graph.incoming(exit);
    const loop = loops.of(incoming[0].from);
    if (!loop || loop.parent !== loops.of(exit)) continue;
    const { header, latches } = loop;
    const [entering] = graph.incoming(header).filter(({ from }) => from !== latches[0]);
    exit.parameters.forEach((parameter, index) => {
      const taken = sole(incoming.map(({ edge }) => edge.args[index]));
      if (taken?.type !== I32) return;
      const { base, offset } = splitAddress(taken);
      const place = header.parameters.findIndex((each) => each === base);
      const next = place >= 0 ? sole(graph.incoming(latches[0]).map(({ edge }) => edge.args[place])) : undefined;
      if (next?.kind !== 'binary' || next.op !== 'add' || next.operands[0] !== base) return;
      const step = Number(signedOf(next.operands[1]) ?? 0);
      if (step !== 0)
        counters.set(parameter, { header, start: entering.edge.args[place], offset: offset - step, step });
    });
  }
  return counters;
}

function sole(values: readonly Value[]): Value | undefined {
  return values.every((value) => value === values[0]) ? values[0] : undefined;
}
