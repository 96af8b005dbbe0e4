// Moves what both arms of a branch compute to before the branch. Inner branches go first, so what all the cases of a
// `switch` share rises to its top. There it is compiled once, and may be free to leave a loop.
import { hasEffect } from '../analysis/effects.ts';
import type { Analyses } from '../analysis/index.ts';
import { type Block, type Instruction, type Value, isCollective } from '../ir/nodes.ts';
import { replaceUses } from '../ir/uses.ts';
import { Equals, updateOperands } from './equals.ts';

/** How far into an arm to look. */
const MAX_INSTRUCTIONS = 64;

export function raiseCommonCode({ fn, graph }: Analyses): boolean {
  const replacements = new Map<Value, Value>();
  for (const head of graph.blocks.toReversed()) {
    const arms = head.terminator.edges.map(({ target }) => target);
    if (arms.length !== 2 || arms.some((arm) => graph.incoming(arm).length > 1)) continue;
    const [one, other] = arms;
    // The operands of an instruction of one arm can be those of the other's only if they stand above both.
    const candidates = new Equals();
    for (const instruction of movable(one)) candidates.add({ value: updateOperands(instruction, replacements) });
    const raised = new Set<Instruction>();
    for (const instruction of movable(other)) {
      const twin = candidates.find(updateOperands(instruction, replacements))?.value;
      if (!twin) continue;
      replacements.set(instruction, twin);
      raised.add(twin);
    }
    if (raised.size === 0) continue;
    head.instructions.push(...raised);
    one.instructions = one.instructions.filter((instruction) => !raised.has(instruction));
    other.instructions = other.instructions.filter((instruction) => !replacements.has(instruction));
  }
  replaceUses(fn, replacements);
  return replacements.size > 0;
}

/** What comes before the first effect, so that a load reads the same if it is moved up. A collective stays put. */
function movable({ instructions }: Block): Instruction[] {
  const start = instructions.slice(0, MAX_INSTRUCTIONS);
  const end = start.findIndex((instruction) => hasEffect(instruction) || isCollective(instruction));
  return end < 0 ? start : start.slice(0, end);
}
