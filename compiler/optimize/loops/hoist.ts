// Moves what a loop does not change to a block in front of it, inner loops first. Loops with barriers are left alone:
// a value that crosses a barrier has to be kept in memory for each work-item.
import { isPure } from '../../ir/effects.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import type { Block, Instruction, IrFunction, IrModule, Value } from '../../ir/nodes.ts';
import { replaceUses, replacementOf } from '../../ir/uses.ts';
import { currentKey } from '../analysis/keys.ts';
import { isCostly } from '../analysis/costs.ts';
import {
  type MemoryModel,
  type Region,
  changedWithin,
  isAlwaysReadable,
  mayChange,
  memoryOf,
  placeOf,
} from '../analysis/places.ts';
import { Nest, hasBarrier, leaves } from '../analysis/nest.ts';
import { isCall } from '../calls/graph.ts';
import { simplifyJumps } from '../jumps.ts';
import { addPreheaders } from './preheaders.ts';

/** What lies under more conditions than this may be rare, and would take a register from what is not. */
const MAX_CONDITIONS = { cheap: 2, costly: 4 };

export function hoistInvariants(fn: IrFunction, module?: IrModule): void {
  if (fn.blocks.length === 1) return;
  const nest = addPreheaders(fn, new Nest(fn));
  if (nest.loops.all.length === 0) return;
  const hoisting = { nest, model: memoryOf(fn, module), conditions: countConditions(nest), replacements: new Map() };
  for (const loop of nest.loops.all) if (!hasBarrier(loop)) hoistFrom(loop, hoisting);
  replaceUses(fn, hoisting.replacements);
  simplifyJumps(fn);
}

interface Hoisting {
  readonly nest: Nest;
  readonly model: MemoryModel;
  readonly conditions: ReadonlyMap<Block, number>;
  /** Several arms may compute the same invariant, which is then kept once. */
  readonly replacements: Map<Value, Value>;
}

/** How many choices must go one way for each block to run. Loop tests do not count, nor do the guards of loops. */
function countConditions(nest: Nest): Map<Block, number> {
  const { graph, dominators, loops } = nest;
  const counts = new Map<Block, number>();
  for (const block of graph.blocks) {
    const parent = dominators.parent(block) ?? block;
    const loop = loops.of(parent);
    const isArm = graph.incoming(block).length === 1 && parent.terminator.kind === 'branch';
    const isPreheader =
      block.terminator.kind === 'jump' && nest.headedBy(block.terminator.edges[0].target)?.parent === loop;
    const isChoice = isArm && !(loop && (leaves(parent, loop) || isPreheader));
    counts.set(block, (counts.get(parent) ?? 0) + Number(isChoice));
  }
  return counts;
}

function hoistFrom(loop: Loop, { nest, model, conditions, replacements }: Hoisting): void {
  const invariants = new Map<string, Instruction>();
  const certain = nest.certainBlocks(loop);
  const inside = new Set<Value>();
  let changed: Region[] | undefined;

  const canMove = (instruction: Instruction, block: Block): boolean => {
    if (instruction.operands.some((operand) => inside.has(replacementOf(operand, replacements)))) return false;
    const depth = (conditions.get(block) ?? 0) - (conditions.get(loop.header) ?? 0);
    const limit = isCostly(instruction) ? MAX_CONDITIONS.costly : MAX_CONDITIONS.cheap;
    if (depth > limit && instruction.operands.length > 0) return false;
    // A call under a condition is often a slow path, which is there to be avoided.
    if (isCall(instruction)) return isPure(instruction, model.module) && certain.has(block);
    if (instruction.kind !== 'load') return isPure(instruction);
    const place = placeOf(instruction, model);
    if (instruction.volatile || !(isAlwaysReadable(place) || certain.has(block))) return false;
    changed ??= changedWithin(loop.blocks, model);
    return !changed.some((region) => mayChange(region, place));
  };

  for (const block of loop.blocks) {
    for (const parameter of block.parameters) inside.add(parameter);
    const isOwn = nest.loops.of(block) === loop;
    block.instructions = block.instructions.filter((instruction) => {
      if (!isOwn || !canMove(instruction, block)) {
        inside.add(instruction);
        return true;
      }
      const key = currentKey(instruction, replacements);
      const twin = invariants.get(key);
      if (twin) replacements.set(instruction, twin);
      else invariants.set(key, instruction);
      return false;
    });
  }
  const [{ from: preheader }] = nest.entries(loop);
  for (const invariant of invariants.values()) preheader.instructions.push(invariant);
}
