// What the accesses of a loop cost in the first cache. A step pays for each line of global memory that it touches,
// however little of the line that is.
import { countersOf } from '../../analysis/counters.ts';
import { termsOf } from '../../analysis/sums.ts';
import type { AccessPattern } from '../../analysis/uniformity/accesses.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Access, accessedType } from '../../ir/accesses.ts';
import { signedOf } from '../../ir/constants.ts';
import type { Loop, Loops } from '../../ir/flow/loops.ts';
import type { Value } from '../../ir/nodes.ts';
import { byteSize } from '../../ir/types.ts';

/** Its size, its lines, how many of them one set holds, and how far ahead the processor fetches by itself. */
export const CACHE = { bytes: 32768, line: 64, ways: 8, ahead: 256 } as const;
/** Touching a line, losing one to another lane, and waiting for one that was not fetched ahead. */
const COSTS = { line: 1, conflict: 3, leap: 12 } as const;

export function cacheCost(access: Access, pattern: AccessPattern, loop: Loop, divergence: Divergence): number {
  if (access.space !== 'global' && access.space !== 'generic') return 0;
  const { linear, shapeOf, width } = divergence;
  const [address] = access.operands;
  const wait = leaps(address, loop, linear.loops) ? COSTS.leap : 0;
  if (pattern.kind !== 'lanes') {
    const bytes = byteSize(accessedType(access)) * (pattern.kind === 'uniform' ? 1 : width);
    return wait + COSTS.line * Math.ceil(bytes / CACHE.line);
  }
  // Lanes that each follow their own row evict each other, as rows are often a power of two apart.
  const conflict = shapeOf(address) !== 'varying' && width > CACHE.ways ? COSTS.conflict : 0;
  return width * (wait + COSTS.line + conflict);
}

const counterSteps = new WeakMap<Loop, Map<Value, Value>>();

/** Whether an address moves far on each trip, as in a loop that strides by the size of the range. */
function leaps(address: Value, loop: Loop, loops: Loops): boolean {
  const steps = counterSteps.get(loop) ?? new Map(countersOf(loop, loops).map((each) => [each.parameter, each.step]));
  counterSteps.set(loop, steps);
  return termsOf(address).some(({ value, factor }) => {
    const step = steps.get(value);
    return step && (step.kind !== 'constant' || Math.abs(Number(signedOf(step)) * factor) >= CACHE.ahead);
  });
}
