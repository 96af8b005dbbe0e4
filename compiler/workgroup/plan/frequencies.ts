// How often each block runs for one call. Lanes that disagree run both arms, and a loop until the last has left.
import { expectedTrips } from '../../analysis/trips.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import type { Linearization } from '../../analysis/uniformity/linearization.ts';
import { isRetry } from '../../analysis/waiting.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import type { Block } from '../../ir/nodes.ts';

/** The trips that each doubling of the lanes adds to a loop which they leave at different times, as a share. */
const RAGGEDNESS = 0.03;
/** The chance that no lane takes an arm falls with this power of the width. Neighbours mostly agree. */
const DISAGREEMENT = 0.12;

/** The chance of a way that is known to be rare. */
const RARITY = 0.02;

const trips = new WeakMap<Loop, number>();

export function tripsOf(loop: Loop, { analyses, loops }: Linearization): number {
  const count = trips.get(loop) ?? (isRetry(loop, analyses) ? 1 : expectedTrips(loop, loops));
  trips.set(loop, count);
  return count;
}

export function blockFrequencies(divergence: Divergence): Map<Block, number> {
  const { linear, width } = divergence;
  const frequencies = new Map([[linear.order[0], 1]]);
  const frequencyOf = (block: Block): number => frequencies.get(block) ?? 0;
  for (const block of linear.order) {
    const anchor = linear.anchor(block);
    const loop = linear.loops.of(block);
    let frequency = Math.min(frequencyOf(block), frequencyOf(anchor));
    if (loop?.header === block) {
      const isRagged = divergence.arrival(block).waiting.length > divergence.arrival(anchor).waiting.length;
      frequency *= tripsOf(loop, linear) * (isRagged ? 1 + Math.log2(width) * RAGGEDNESS : 1);
    }
    frequencies.set(block, frequency);
    const { edges } = block.terminator;
    const forks = edges.length > 1 && edges.every(({ target }) => loop?.blocks.has(target) ?? true);
    const share = !forks ? 1 : divergence.diverges(block) ? 1 - 0.5 / width ** DISAGREEMENT : 0.5;
    const rare = forks ? edges.find((edge) => linear.analyses.rareEdges.has(edge)) : undefined;
    for (const edge of edges) {
      const { target } = edge;
      if (linear.position(target) > linear.position(block))
        frequencies.set(target, frequencyOf(target) + frequency * (rare ? (edge === rare ? RARITY : 1) : share));
    }
  }
  return frequencies;
}
