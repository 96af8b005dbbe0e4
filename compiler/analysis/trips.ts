// Counts the trips of a loop by running its exit test on constants, which serves any step: `i++`, `i <<= 1`, `x /= 2`.
//
// Contract: a count is an upper bound on the runs of the header. The loop may leave earlier by another exit.
import { signedOf } from '../ir/constants.ts';
import { evaluate } from '../ir/evaluate.ts';
import type { Incoming } from '../ir/flow/graph.ts';
import { type Loop, type Loops, leaves } from '../ir/flow/loops.ts';
import { type Constant, type Value, isInstruction } from '../ir/nodes.ts';
import { countersOf } from './counters.ts';

/** The loop ends on the trip in which `condition` is `leavesWhen`. */
interface ExitTest {
  readonly condition: Value;
  readonly leavesWhen: boolean;
}

/** How far a test is looked into, and how many tests of one loop are tried. */
const MAX_DEPTH = 8;
const MAX_TESTS = 8;

/** The tests that every trip makes. Each part of an `and` that must hold to stay counts by itself. */
export function exitTests(loop: Loop, { dominators }: Loops): ExitTest[] {
  const tests: ExitTest[] = [];
  const lastCertain = loop.latches.reduce((one, other) => dominators.common(one, other));
  for (const block of loop.blocks) {
    if (!leaves(block, loop) || !dominators.dominates(block, lastCertain)) continue;
    const { operands, edges } = block.terminator;
    tests.push({ condition: operands[0], leavesWhen: !loop.blocks.has(edges[0].target) });
  }
  for (const { condition, leavesWhen } of tests) {
    if (tests.length > MAX_TESTS) break;
    if (condition.kind !== 'binary' || condition.op !== (leavesWhen ? 'or' : 'and')) continue;
    tests.push(...condition.operands.map((part) => ({ condition: part, leavesWhen })));
  }
  return tests.slice(0, MAX_TESTS);
}

/** How many times the header can run, if that is known and within `limit`. */
export function countTrips(loop: Loop, loops: Loops, limit: number): number | undefined {
  let tests = exitTests(loop, loops);
  const backEdges = loops.backEdges(loop);
  let known = passedAlong(loops.entries(loop), new Map());
  for (let trips = 1; trips <= limit && tests.length > 0; trips++) {
    const outcomes = tests.map(({ condition }) => valueOf(condition, known, MAX_DEPTH)?.lanes[0]);
    if (tests.some(({ leavesWhen }, index) => outcomes[index] === BigInt(leavesWhen))) return trips;
    tests = tests.filter((_, index) => outcomes[index] !== undefined);
    known = passedAlong(backEdges, known);
  }
  return undefined;
}

type Known = Map<Value, Constant | undefined>;

/** The header's parameters to which all the edges pass the same constant. */
function passedAlong(edges: readonly Incoming[], known: Known): Known {
  const next: Known = new Map();
  edges[0].edge.target.parameters.forEach((parameter, index) => {
    const [first, ...others] = edges.map(({ edge }) => valueOf(edge.args[index], known, MAX_DEPTH));
    if (others.every((other) => other === first)) next.set(parameter, first);
  });
  return next;
}

function valueOf(value: Value, known: Known, depth: number): Constant | undefined {
  if (value.kind === 'constant') return value;
  if (known.has(value) || !isInstruction(value) || depth === 0) return known.get(value);
  const operands: Constant[] = [];
  for (const operand of value.operands) {
    const result = valueOf(operand, known, depth - 1);
    if (!result) break;
    operands.push(result);
  }
  const result = operands.length === value.operands.length ? evaluate(value, value.type, operands) : undefined;
  known.set(value, result);
  return result;
}

/** For a loop of which nothing is known. */
const USUAL_TRIPS = 16;
const MAX_COUNTED_TRIPS = 64;

/** A guess, for weighing one part of a function against another. */
export function expectedTrips(loop: Loop, loops: Loops): number {
  const counted = countTrips(loop, loops, MAX_COUNTED_TRIPS);
  if (counted !== undefined) return counted;
  const counters = countersOf(loop, loops);
  const guesses = exitTests(loop, loops).flatMap(({ condition }) => {
    if (condition.kind !== 'compare') return [];
    const counter = counters.find(({ parameter, next }) =>
      condition.operands.some((each) => each === parameter || each === next),
    );
    const bound = condition.operands.find((each) => each.kind === 'constant');
    const [start, end, step] = [counter?.start, bound, counter?.step].map((value) => Number(value && signedOf(value)));
    // A counter that starts at an id, as where a group shares a loop, starts near zero.
    const trips = Math.ceil((end - (start || 0)) / step);
    return trips >= 1 ? trips : [];
  });
  return guesses.length > 0 ? Math.min(...guesses) : USUAL_TRIPS;
}
