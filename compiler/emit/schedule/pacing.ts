// Keeps arithmetic from falling behind the loads that feed it.
//
// TurboFan (see pins.ts) orders code from the end backwards, level by level: a node goes one level before its earliest
// user, and an access also before the next access. Where a sum takes in four loads at each step, the chain of loads is
// four times as long as that of the additions, so most of the loads run first and their values are spilled. This pass
// works out those levels, and pins a value wherever too many loads would overtake it.
import type { Node } from '../graph.ts';
import type { Step } from './steps.ts';

/** Each waits in one of fifteen registers. */
const MAX_OVERTAKING_LOADS = 6;

export function pace(steps: readonly Step[], nodeCount: number): Step[] {
  /** By node. One whose level is 0 has no use after the step at hand. */
  const levels = new Int32Array(nodeCount);
  /** By level, up to that of the access last seen: the vector loads that run no earlier. */
  const loadsFrom = [0];
  let loads = 0;
  let deepest = 0;
  /** Puts an access before those that follow it, and gives its level. */
  const chain = (least: number): number => {
    do loadsFrom.push(loads);
    while (loadsFrom.length <= least);
    return loadsFrom.length - 1;
  };
  const isLastUse = (arg: Node): boolean => arg.type === 'v128' && arg.op !== 'constant' && levels[arg.id] === 0;

  const reversed: Step[] = [];
  const place = (node: Node): number => {
    const level = levels[node.id];
    if (node.effect !== 'none') {
      if (node.type === 'v128' && node.args.length === 1) loads++;
      return chain(level);
    }
    const overtaking = loads - (loadsFrom.at(level) ?? loads);
    // Only a node that frees more registers than it takes is worth a store.
    if (overtaking <= MAX_OVERTAKING_LOADS || node.args.filter(isLastUse).length < 2) return level;
    reversed.push({ kind: 'pin', args: [node] });
    return chain(0) + 1;
  };
  for (const step of steps.toReversed()) {
    const level = step.kind === 'compute' ? place(step.node) : chain(step.kind === 'pin' ? 0 : deepest + 1);
    deepest = Math.max(deepest, level);
    for (const { id } of step.args) levels[id] = Math.max(levels[id], level + 1);
    reversed.push(step);
  }
  return reversed.reverse();
}
