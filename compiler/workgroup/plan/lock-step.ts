// Warns of warp-synchronous code in a kernel that does not run in lock step: a work-item reads volatile local memory that
// a neighbour has just written, with nothing between that would order the two.
import { SUB_GROUP_SIZES } from '../../../runtime/format/launch.ts';
import { passedBy } from '../../analysis/counters.ts';
import type { Analyses } from '../../analysis/index.ts';
import { footprintOf, mayChange } from '../../analysis/memory/aliasing.ts';
import { numberOf } from '../../analysis/ranges.ts';
import { does } from '../../analysis/summaries.ts';
import { constantDifference, termsOf } from '../../analysis/sums.ts';
import { dependentsOf } from '../../analysis/uniformity/dependence.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { waitingLoops } from '../../analysis/waiting.ts';
import { type Access, isAccess } from '../../ir/accesses.ts';
import { calleesFirst } from '../../ir/calls.ts';
import { cloneFunction } from '../../ir/clone.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import { type Block, type Instruction, type Value, isInstruction, operationName } from '../../ir/nodes.ts';
import { mayBeLocal } from '../../ir/opcodes.ts';
import { definingBlocks, instructionsOf } from '../../ir/uses.ts';
import type { PassRunner } from '../../optimize/runner.ts';
import { tidy } from '../../optimize/tidy.ts';
import { FORM_PASSES, NATURAL_WIDTH, inStep } from '../forms/index.ts';
import { shapeInRow } from '../prepare/implicit-parameters.ts';
import { type Kernel, inlinePolls } from '../prepare/index.ts';
import type { Advice } from './locks.ts';

const MESSAGE =
  'this reads what another work-item writes, with no barrier between: if the code counts on warps that run in lock step, ' +
  'build it with -cl-sub-group-size=32, or 64 for wavefronts';

const WIDEST_WARP = Math.max(...SUB_GROUP_SIZES);

function isVolatileLocal(instruction: Instruction): instruction is Access {
  return isAccess(instruction) && instruction.volatile && mayBeLocal(instruction.space);
}

/** Speaks of the first such read alone, as one option mends them all. */
export function adviseOnLockStep({ kernel, signature, implicit }: Kernel, runner: PassRunner): Advice[] {
  if (signature.lockStep || !runner.analyses.of(kernel).summary.polls) return [];
  const everything = calleesFirst([kernel], runner.analyses.module).flatMap(instructionsOf);
  if (!everything.some((each) => each.kind === 'store' && isVolatileLocal(each))) return [];
  const analyses = runner.analyses.of(cloneFunction(kernel));
  inlinePolls(analyses);
  analyses.forget();
  tidy(analyses.fn, runner);
  runner.run(analyses.fn, FORM_PASSES['mask-form']);
  const parameters = [...signature.parameters.map(() => UNIFORM), ...implicit.map((request) => shapeInRow(request, 0))];
  const neighbours = new Neighbours(inStep(analyses.linear, NATURAL_WIDTH, () => ({ parameters })));
  for (const [load, stores] of unorderedStores(analyses)) {
    if ([...stores].some((store) => neighbours.pass(store, load))) return [{ at: load.at, message: MESSAGE }];
  }
  return [];
}

/** For each volatile load, the volatile stores that may come before it with nothing between that synchronises. */
function unorderedStores(analyses: Analyses): Map<Access, Set<Access>> {
  const { graph } = analyses;
  const before = new Map<Access, Set<Access>>();
  const atEnd = new Map<Block, Set<Access>>();
  // A second round follows the back edges.
  for (const block of [...graph.blocks, ...graph.blocks]) {
    const pending = new Set(graph.incoming(block).flatMap(({ from }) => [...(atEnd.get(from) ?? [])]));
    for (const instruction of block.instructions) {
      if (does('synchronizes', instruction, analyses)) pending.clear();
      else if (isVolatileLocal(instruction) && instruction.kind === 'store') pending.add(instruction);
      else if (isVolatileLocal(instruction)) before.set(instruction, new Set(pending));
    }
    atEnd.set(block, pending);
  }
  return before;
}

/** Knows the idioms by which neighbours pass values. Cells that a work-item has to itself must not look like any. */
class Neighbours {
  private readonly divergence: Divergence;
  private readonly analyses: Analyses;
  private readonly homes: Map<Value, Block>;
  /** What depends on a variable that a loop halves or doubles. */
  private readonly treeSteps: Set<Value>;

  constructor(divergence: Divergence) {
    const { analyses, loops } = divergence.linear;
    this.divergence = divergence;
    this.analyses = analyses;
    this.homes = definingBlocks(analyses.fn);
    const distances = loops.all.flatMap((loop) =>
      loop.header.parameters.filter((_, index) => {
        const next = passedBy(loops.backEdges(loop), index, loops);
        return next && ['shl', 'lshr', 'ashr', 'sdiv'].includes(operationName(next));
      }),
    );
    this.treeSteps = dependentsOf((value) => distances.some((distance) => distance === value), analyses);
  }

  pass(store: Access, load: Access): boolean {
    const { analyses, divergence } = this;
    const wholeObject = (access: Access): Parameters<typeof mayChange>[0] => ({
      ...footprintOf(access, analyses),
      span: undefined,
    });
    if (!mayChange(wholeObject(store), wholeObject(load))) return false;
    const [[to], [from]] = [store.operands, load.operands];
    const bytes = constantDifference(from, to);
    const [stride, readShape] = [to, from].map(divergence.shapeOf);

    // One work-item, or each, writes, and all read one place.
    if (readShape === UNIFORM) return !this.isMasked(load) && (stride !== UNIFORM || this.isMasked(store));
    if (bytes === 0) {
      const isBroadcast = this.writers(store) === 1 && this.writers(load) > 1;
      // Or each writes a tag, and tries again until its own has stood.
      const retries = ({ blocks }: Loop): boolean => blocks.has(this.homeOf(store)) && blocks.has(this.homeOf(load));
      return stride === 'varying' && (isBroadcast || waitingLoops(analyses).some(retries));
    }
    if (typeof stride !== 'bigint' || stride === UNIFORM) return false;
    if (bytes !== undefined) {
      const distance = bytes / Number(stride);
      return Number.isInteger(distance) && distance > -WIDEST_WARP && distance < this.writers(store);
    }
    if (this.treeSteps.has(from) && !this.treeSteps.has(to)) return true;
    // A permutation, as in `cells[id ^ 1]`.
    const own = termsOf(to).filter(({ value }) => divergence.shapeOf(value) !== UNIFORM);
    return readShape === 'varying' && !termsOf(from).some(({ value }) => own.some((term) => term.value === value));
  }

  private homeOf(instruction: Instruction): Block {
    return this.homes.get(instruction) ?? this.analyses.fn.blocks[0];
  }

  private isMasked(instruction: Instruction): boolean {
    const { waiting } = this.divergence.arrival(this.homeOf(instruction));
    // Those who have returned early wait at the end.
    return waiting.some(({ terminator }) => terminator.kind !== 'return') || this.writers(instruction) === 1;
  }

  /** How many work-items of a warp make an access at most, by tests such as `id < 16` and `id == 0` above it. */
  private writers(access: Instruction): number {
    const { graph, dominators } = this.analyses;
    let most = WIDEST_WARP;
    for (let block: Block | undefined = this.homeOf(access); block; block = dominators.parent(block)) {
      const [way, other] = graph.incoming(block);
      const test = way && !other ? way.from.terminator.operands.at(0) : undefined;
      if (test?.kind !== 'compare') continue;
      const [tested] = test.operands;
      const id = ['and', 'srem'].includes(operationName(tested)) && isInstruction(tested) ? tested.operands[0] : tested;
      if (this.divergence.shapeOf(id) !== 1n) continue;
      const holds = way.edge === way.from.terminator.edges[0];
      if (test.op === (holds ? 'eq' : 'ne')) return 1;
      if (holds && (test.op === 'slt' || test.op === 'ult')) most = Math.min(most, numberOf(test.operands[1]) || most);
    }
    return most;
  }
}
