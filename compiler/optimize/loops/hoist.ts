// Moves what a loop does not change to a block in front of it, inner loops first. Loops with barriers are left alone:
// a value that crosses a barrier has to be kept in memory for each work-item.
import { isCostly } from '../../analysis/costs.ts';
import { hasBarrier, isPure } from '../../analysis/effects.ts';
import type { Analyses } from '../../analysis/index.ts';
import {
  type Footprint,
  changedByAny,
  isAlwaysReadable,
  mayChangeAny,
  readBy,
} from '../../analysis/memory/aliasing.ts';
import { isCall } from '../../ir/calls.ts';
import { type Loop, leaves } from '../../ir/flow/loops.ts';
import type { Block, Instruction, Value } from '../../ir/nodes.ts';
import { instructionsOf, replaceUses } from '../../ir/uses.ts';
import { Equals, updateOperands } from '../equals.ts';
import { mergeChains, skipEmptyBlocks } from '../jumps.ts';
import { addPreheaders } from './preheaders.ts';

/** What lies under more conditions than this may be rare, and would take a register from what is not. */
const MAX_CONDITIONS = { cheap: 2, costly: 4 };

/** More loaded values than this would be spilled, and then loaded again. */
const MAX_IDLE_LOADS = 4;

interface Hoisting {
  readonly analyses: Analyses;
  readonly conditions: ReadonlyMap<Block, number>;
  /** Several arms may compute the same invariant, which is then kept once. */
  readonly replacements: Map<Value, Value>;
}

/** In a function that `isWide`, a load is one instruction, and cheaper than a register. */
export function hoistInvariants(analyses: Analyses, { isWide }: { isWide: boolean }): boolean {
  const { fn } = analyses;
  if (fn.blocks.length === 1 || analyses.loops.all.length === 0) return false;
  addPreheaders(analyses);
  analyses.tracePointersNow();
  const hoisting = { analyses, conditions: countConditions(analyses), replacements: new Map() };
  for (const loop of analyses.loops.all.filter((loop) => !hasBarrier(loop))) {
    const invariants = findInvariants(loop, hoisting);
    const idle = isWide ? findIdleLoads(invariants) : [];
    if (idle.filter(({ kind }) => kind === 'load').length > MAX_IDLE_LOADS)
      for (const load of idle) invariants.delete(load);
    if (invariants.size > 0) moveOut(invariants, loop, hoisting);
  }
  replaceUses(fn, hoisting.replacements);
  for (const simplify of [skipEmptyBlocks, mergeChains]) if (simplify(analyses)) analyses.forget();
  return true;
}

/** How many choices must go one way for each block to run. Loop tests do not count, nor do the guards of loops. */
function countConditions({ graph, dominators, loops }: Analyses): Map<Block, number> {
  const counts = new Map<Block, number>();
  for (const block of graph.blocks) {
    const parent = dominators.parent(block) ?? block;
    const loop = loops.of(parent);
    const isArm = graph.incoming(block).length === 1 && parent.terminator.kind === 'branch';
    const isPreheader =
      block.terminator.kind === 'jump' && loops.headedBy(block.terminator.edges[0].target)?.parent === loop;
    const isChoice = isArm && !(loop && (leaves(parent, loop) || isPreheader));
    counts.set(block, (counts.get(parent) ?? 0) + Number(isChoice));
  }
  return counts;
}

function findInvariants(loop: Loop, { analyses, conditions, replacements }: Hoisting): Set<Instruction> {
  const invariants = new Set<Instruction>();
  const certain = analyses.loops.certainBlocks(loop);
  const inside = new Set<Value>();
  let changed: Footprint[] | undefined;

  const canMove = (instruction: Instruction, block: Block): boolean => {
    if (instruction.operands.some((operand) => inside.has(operand))) return false;
    const depth = (conditions.get(block) ?? 0) - (conditions.get(loop.header) ?? 0);
    const limit = isCostly(instruction) ? MAX_CONDITIONS.costly : MAX_CONDITIONS.cheap;
    if (depth > limit && instruction.operands.length > 0) return false;
    // A call under a condition is often a slow path, which is there to be avoided.
    if (isCall(instruction)) return isPure(instruction, analyses.module) && certain.has(block);
    if (instruction.kind !== 'load') return isPure(instruction);
    if (instruction.volatile || !(isAlwaysReadable(instruction, analyses) || certain.has(block))) return false;
    changed ??= changedByAny(instructionsOf(loop), analyses);
    return !mayChangeAny(changed, readBy(instruction, analyses));
  };

  for (const block of loop.blocks) {
    for (const parameter of block.parameters) inside.add(parameter);
    const isOwn = analyses.loops.of(block) === loop;
    for (const instruction of block.instructions) {
      if (replacements.size > 0) updateOperands(instruction, replacements);
      if (isOwn && canMove(instruction, block)) invariants.add(instruction);
      else inside.add(instruction);
    }
  }
  return invariants;
}

/** The vector loads, and loads with their splats, that no other invariant needs. */
function findIdleLoads(invariants: ReadonlySet<Instruction>): Instruction[] {
  const idle = new Set<Value>();
  const needed = new Set<Value>();
  const splatted = new Set<Value>();
  for (const invariant of [...invariants].reverse()) {
    const { kind, type, operands } = invariant;
    const isSplat =
      kind === 'shuffle' && operands.length === 1 && operands[0].kind === 'load' && operands[0].type.lanes === 1;
    const isVectorLoad = kind === 'load' && (type.lanes > 1 || splatted.has(invariant));
    if (!needed.has(invariant) && (isSplat || isVectorLoad)) idle.add(invariant);
    for (const operand of operands) (isSplat && idle.has(invariant) ? splatted : needed).add(operand);
  }
  return [...invariants].filter((value) => idle.has(value) && (value.kind === 'load' || idle.has(value.operands[0])));
}

function moveOut(invariants: ReadonlySet<Instruction>, loop: Loop, { analyses, replacements }: Hoisting): void {
  for (const block of loop.blocks) block.instructions = block.instructions.filter((value) => !invariants.has(value));
  const [{ from: preheader }] = analyses.loops.entries(loop);
  const moved = new Equals();
  for (const invariant of invariants) {
    const twin = moved.find(updateOperands(invariant, replacements));
    if (twin) replacements.set(invariant, twin.value);
    else {
      preheader.instructions.push(invariant);
      moved.add({ value: invariant });
    }
  }
}
