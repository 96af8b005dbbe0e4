// Until a step has had an effect that cannot be repeated, it can be abandoned and run again by more general code. So up to there the widest
// code may bet on a likely shape, and check the bet with a few scalar instructions. That is how range guards, clamps
// and divisions of the id vanish from the common case.
//
// Contract: a bet is offered only where no path from the start of the step has passed an irrevocable instruction.
import { signedOf } from '../../ir/constants.ts';
import { type Loop, type Loops, leaves } from '../../ir/flow/loops.ts';
import { type Block, type Instruction, type Value, isInstruction, operationName } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import { countersOf } from '../counters.ts';
import { Footprints, mayChangeAny, readBy, writtenBy } from '../memory/aliasing.ts';
import { spacesWrittenBy } from '../summaries.ts';
import { dependentsOf } from './dependence.ts';
import { likelyStride, magnitude } from './likely.ts';
import type { Linearization } from './linearization.ts';
import { type Shape, type ShapeOf, UNIFORM, isPlaceInSubGroup } from './shapes.ts';

/** A counter that moves by less than this is bound to pass through the lanes of whatever it approaches. */
const SMALL_STEP = 16n;

export class Bets {
  /** What runs before anything irrevocable. */
  private readonly revocable = new Set<Instruction>();
  /** Rows of a group are short, so tests of the local id fail too often to put a loop or a store at stake. */
  private readonly lateLocalTests = new Set<Instruction>();
  /** Loop counters that move in small steps, and sums that hold them. */
  private readonly slowCounters = new Set<Value>();
  private readonly exitTests = new Set<Value>();
  /** What follows from the place in a sub-group alone. Every step has all places, so a test of it splits them all. */
  private readonly places = new Set<Value>();

  /** `isRefilled` tells the spaces that a step writes before it reads them. */
  constructor(linear: Linearization, localIds: readonly Value[], isRefilled: (space: Space) => boolean) {
    const local = dependentsOf((value) => localIds.includes(value), linear.analyses);
    const { blocks, last } = revocablePrefix(linear, isRefilled);
    let isLate = false;
    for (const block of blocks) {
      const loop = linear.loops.of(block);
      isLate ||= loop !== undefined;
      if (loop?.header === block) this.noteCounters(loop, linear.loops);
      if (loop && leaves(block, loop)) this.noteExit(block);
      for (const instruction of block.instructions) {
        if (instruction === last) return;
        this.revocable.add(instruction);
        isLate ||= instruction.kind === 'store' && !isRefilled(instruction.space);
        const depends = (values: Set<Value>): boolean => instruction.operands.some((operand) => values.has(operand));
        const isOfPlace =
          depends(this.places) &&
          instruction.operands.every((each) => each.kind === 'constant' || this.places.has(each));
        if (isOfPlace || isPlaceInSubGroup(instruction)) this.places.add(instruction);
        if (isLate && instruction.kind === 'compare' && depends(local)) this.lateLocalTests.add(instruction);
        if (instruction.kind === 'binary' && depends(this.slowCounters)) this.slowCounters.add(instruction);
      }
    }
  }

  /** The stride to bet on, unless a bet would be unsafe or mostly lost. */
  on(instruction: Instruction, shapeOf: ShapeOf, width: number): Shape | undefined {
    if (!this.revocable.has(instruction) || instruction.operands.some((each) => this.places.has(each)))
      return undefined;
    if (instruction.kind === 'compare' && this.isPoorTest(instruction, shapeOf)) return undefined;
    return likelyStride(instruction, shapeOf, width) ?? likelyBesideBound(instruction, shapeOf);
  }

  /** As in `j != i` or `j < i` for a counter `j`, and in `for (j = i; j < n; j++)`. */
  private isPoorTest(test: Instruction, shapeOf: ShapeOf): boolean {
    const [left, right] = test.operands;
    if (shapeOf(left) === shapeOf(right)) return false;
    const passesThroughLanes = (operand: Value): boolean =>
      this.slowCounters.has(operand) && (shapeOf(operand) === UNIFORM || this.exitTests.has(test));
    return this.lateLocalTests.has(test) || test.operands.some(passesThroughLanes);
  }

  private noteCounters(loop: Loop, loops: Loops): void {
    for (const { parameter, step } of countersOf(loop, loops)) {
      if (magnitude(signedOf(step) ?? SMALL_STEP) < SMALL_STEP) this.slowCounters.add(parameter);
    }
  }

  private noteExit(block: Block): void {
    const tests = new Set(block.terminator.operands);
    for (const test of tests) {
      this.exitTests.add(test);
      if (!isInstruction(test) || test.kind === 'compare') continue;
      for (const operand of test.operands) if (operand.type === test.type) tests.add(operand);
    }
  }
}

const AGAINST_BOUND = /^[su](lt|le|min|max)$/;

/** Whatever its stride, a value seldom crosses a bound within a step. A reflected index has such a stride, 1 or -1. */
function likelyBesideBound(instruction: Instruction, shapeOf: ShapeOf): Shape | undefined {
  const shapes = instruction.operands.map(shapeOf);
  if (!AGAINST_BOUND.test(operationName(instruction)) || !shapes.includes('stepped') || !shapes.includes(UNIFORM))
    return undefined;
  if (instruction.operands[0].type.bits < 32) return undefined;
  return instruction.kind === 'compare' ? UNIFORM : 'stepped';
}

/** The blocks up to the first irrevocable instruction, or up to the outermost loop around it. */
function revocablePrefix(
  linear: Linearization,
  isRefilled: (space: Space) => boolean,
): { blocks: readonly Block[]; last?: Instruction } {
  const { analyses, loops, order } = linear;
  const read = new Footprints();
  const writes = (instruction: Instruction): boolean =>
    spacesWrittenBy(instruction, analyses).some((space) => !isRefilled(space));
  // A step that runs again stores the same once more, unless that store has changed what the step reads on the way to it.
  const mayRepeat = (store: Instruction): boolean =>
    store.kind === 'store' && !store.volatile && !mayChangeAny(writtenBy(store, analyses), read.list);
  for (const block of order) {
    let loop = loops.of(block);
    while (loop?.parent) loop = loop.parent;
    for (const last of block.instructions) {
      if (writes(last) && (loop || !mayRepeat(last)))
        return { blocks: order.slice(0, loop ? linear.position(loop.header) : linear.position(block) + 1), last };
      read.add(readBy(last, analyses));
    }
  }
  return { blocks: order };
}
