// Unrolls loops whose trips can be counted, by putting a copy for each trip in front. Folding then finds that the loop
// itself is never reached, so the count decides only the profit and never the meaning.
import { sizeOf, sizeOfBlocks } from '../../analysis/costs.ts';
import { hasBarrier, isPure } from '../../analysis/effects.ts';
import type { Analyses } from '../../analysis/index.ts';
import { countTrips, exitTests } from '../../analysis/trips.ts';
import { slotsOf, splitAddress } from '../../ir/accesses.ts';
import type { Loop, Loops } from '../../ir/flow/loops.ts';
import type { Instruction, Value } from '../../ir/nodes.ts';
import { instructionsOf } from '../../ir/uses.ts';
import { Duplication } from './duplicate.ts';

/** How much code a loop may become: ordinarily, if that lets a private array live in registers, and on request. */
const BUDGET = { plain: 200, freesSlot: 4096, requested: 8192 };
/** No function is unrolled beyond this size, and a larger slot is better off in memory. */
const MAX_FUNCTION_SIZE = 20_000;
const MAX_SLOT_BYTES = 512;
/** Even a loop that folds away entirely has to be copied first. */
const MIN_TRIP_SIZE = 6;

/** Unrolls the innermost loops that are worth it, and gives whether there were any. */
export function unrollLoops(analyses: Analyses): boolean {
  const { fn, loops } = analyses;
  if (loops.all.length === 0) return false;
  const dynamic = findDynamicValues(loops);
  const freeing = findFreeingAccesses(analyses, dynamic);
  const innermost = new Set(loops.innermost());
  const waiting = new Set<Loop | undefined>();
  const plans: { loop: Loop; trips: number }[] = [];
  let room = MAX_FUNCTION_SIZE - sizeOfBlocks(fn.blocks);
  for (const loop of loops.all) {
    if (waiting.has(loop)) waiting.add(loop.parent);
    if (waiting.has(loop) || loop.header.unroll === 1 || hasBarrier(loop)) continue;
    const instructions = instructionsOf(loop);
    const lasting = instructions.reduce((size, value) => size + (dynamic.has(value) ? sizeOf(value) : 0), 0);
    const tripSize = Math.max(MIN_TRIP_SIZE, lasting + loop.blocks.size, instructions.length / 4);
    const tripsWithin = (budget: number): number => Math.min(budget, room) / tripSize;
    const limit = Math.max(
      innermost.has(loop) ? tripsWithin(BUDGET.plain) : 0,
      instructions.some((instruction) => freeing.has(instruction)) ? tripsWithin(BUDGET.freesSlot) : 0,
      Math.min(loop.header.unroll ?? 0, tripsWithin(BUDGET.requested)),
    );
    // The last run of the header may be no more than the test that fails.
    const trips = countTrips(loop, loops, limit + 1);
    if (trips === undefined) continue;
    room -= (trips - 1) * tripSize;
    waiting.add(loop.parent);
    plans.push({ loop, trips });
  }
  if (plans.length === 0) return false;
  const duplication = new Duplication(fn);
  for (const { loop, trips } of plans) peel(loop, trips, loops, duplication);
  duplication.finish();
  return true;
}

function peel(loop: Loop, trips: number, loops: Loops, duplication: Duplication): void {
  const { header } = loop;
  let edges = loops.entries(loop).map(({ edge }) => edge);
  for (const { blocks } of duplication.copy(loop.blocks, trips)) {
    const first = blocks.get(header) ?? header;
    delete first.unroll;
    for (const edge of edges) edge.target = first;
    edges = [...blocks.values()].flatMap(({ terminator }) => terminator.edges.filter(({ target }) => target === first));
  }
  for (const edge of edges) edge.target = header;
  header.unroll = 1;
}

/** The values that would not be constants, or fixed addresses, even if all loops were unrolled. */
function findDynamicValues(loops: Loops): Set<Value> {
  const dynamic = new Set<Value>();
  const isDynamic = (value: Value): boolean => dynamic.has(value);
  const tests = new Map(loops.all.map((loop) => [loop.header, exitTests(loop, loops)]));
  for (let known = -1; known < dynamic.size;) {
    known = dynamic.size;
    for (const block of loops.graph.blocks) {
      const isCounted = tests.get(block)?.some(({ condition }) => !isDynamic(condition));
      block.parameters.forEach((parameter, index) => {
        if (!isCounted || loops.graph.incoming(block).some(({ edge }) => isDynamic(edge.args[index])))
          dynamic.add(parameter);
      });
      for (const instruction of block.instructions) {
        if (!canFold(instruction) || instruction.operands.some(isDynamic)) dynamic.add(instruction);
      }
    }
  }
  return dynamic;
}

function canFold(instruction: Instruction): boolean {
  const { kind } = instruction;
  if (kind === 'load') return instruction.space === 'constant';
  return kind === 'slot' || (isPure(instruction) && kind !== 'query' && kind !== 'base' && kind !== 'map');
}

/** The indexed accesses to those slots that have no index, and no use, but what unrolling makes constant. */
function findFreeingAccesses(analyses: Analyses, dynamic: Set<Value>): Set<Instruction> {
  const freeing = slotsOf(analyses.fn).flatMap((slot) => {
    const object = slot.size <= MAX_SLOT_BYTES ? analyses.pointers.objectAt(slot) : undefined;
    const accesses =
      object && !object.escapes && object.passes.length === 0 ? object.accesses.map(({ access }) => access) : [];
    if (accesses.some(({ volatile, operands: [address] }) => volatile || dynamic.has(address))) return [];
    return accesses.filter(({ operands: [address] }) => splitAddress(address).base.kind !== 'slot');
  });
  return new Set(freeing);
}
