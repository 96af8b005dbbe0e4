// Unrolls loops whose trips can be counted, by putting a copy for each trip in front. Folding then finds that the loop
// itself is never reached, so the count decides only the profit and never the meaning.
import { isPure } from '../../ir/effects.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import type { Instruction, IrFunction, IrModule, Value } from '../../ir/nodes.ts';
import { sizeOf, sizeOfBlocks } from '../analysis/costs.ts';
import { Nest, hasBarrier } from '../analysis/nest.ts';
import { findOrigins } from '../analysis/origins.ts';
import { isAccess, splitAddress } from '../analysis/places.ts';
import { Duplication } from './duplicate.ts';
import { countTrips, exitTests } from './trips.ts';

/** How much code a loop may become: ordinarily, if that lets a private array live in registers, and on request. */
const BUDGET = { plain: 200, freesSlot: 4096, requested: 8192 };
/** No function is unrolled beyond this size, and a larger slot is better off in memory. */
const MAX_FUNCTION_SIZE = 20_000;
const MAX_SLOT_BYTES = 512;
/** Even a loop that folds away entirely has to be copied first. */
const MIN_TRIP_SIZE = 6;

/** Unrolls the innermost loops that are worth it, and gives whether there were any. */
export function unrollLoops(fn: IrFunction, module: IrModule): boolean {
  const nest = new Nest(fn);
  if (nest.loops.all.length === 0) return false;
  const dynamic = findDynamicValues(nest);
  const freeing = findFreeingAccesses(fn, module, dynamic);
  const innermost = new Set(nest.innermost());
  const waiting = new Set<Loop | undefined>();
  const plans: { loop: Loop; trips: number }[] = [];
  let room = MAX_FUNCTION_SIZE - sizeOfBlocks(fn.blocks);
  for (const loop of nest.loops.all) {
    if (waiting.has(loop)) waiting.add(loop.parent);
    if (waiting.has(loop) || loop.header.unroll === 1 || hasBarrier(loop)) continue;
    const instructions = [...loop.blocks].flatMap((block) => block.instructions);
    const lasting = instructions.reduce((size, value) => size + (dynamic.has(value) ? sizeOf(value) : 0), 0);
    const tripSize = Math.max(MIN_TRIP_SIZE, lasting + loop.blocks.size, instructions.length / 4);
    const tripsWithin = (budget: number): number => Math.min(budget, room) / tripSize;
    const limit = Math.max(
      innermost.has(loop) ? tripsWithin(BUDGET.plain) : 0,
      instructions.some((instruction) => freeing.has(instruction)) ? tripsWithin(BUDGET.freesSlot) : 0,
      Math.min(loop.header.unroll ?? 0, tripsWithin(BUDGET.requested)),
    );
    // The last run of the header may be no more than the test that fails.
    const trips = countTrips(loop, nest, limit + 1);
    if (trips === undefined) continue;
    room -= (trips - 1) * tripSize;
    waiting.add(loop.parent);
    plans.push({ loop, trips });
  }
  if (plans.length === 0) return false;
  const duplication = new Duplication(fn);
  for (const { loop, trips } of plans) peel(loop, trips, nest, duplication);
  duplication.finish();
  return true;
}

function peel(loop: Loop, trips: number, nest: Nest, duplication: Duplication): void {
  const { header } = loop;
  let edges = nest.entries(loop).map(({ edge }) => edge);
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
function findDynamicValues(nest: Nest): Set<Value> {
  const dynamic = new Set<Value>();
  const isDynamic = (value: Value): boolean => dynamic.has(value);
  const tests = new Map(nest.loops.all.map((loop) => [loop.header, exitTests(loop, nest)]));
  for (let known = -1; known < dynamic.size;) {
    known = dynamic.size;
    for (const block of nest.graph.blocks) {
      const isCounted = tests.get(block)?.some(({ condition }) => !isDynamic(condition));
      block.parameters.forEach((parameter, index) => {
        if (!isCounted || nest.graph.incoming(block).some(({ edge }) => isDynamic(edge.args[index])))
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
function findFreeingAccesses(fn: IrFunction, module: IrModule, dynamic: Set<Value>): Set<Instruction> {
  if (!fn.blocks[0].instructions.some(({ kind }) => kind === 'slot')) return new Set();
  const origins = findOrigins(fn, module);
  const slotOf = (address: Value): Value | undefined => {
    const root = origins.get(address)?.root;
    return root?.kind === 'slot' && root.size <= MAX_SLOT_BYTES ? root : undefined;
  };
  const instructions = fn.blocks.flatMap((block) => block.instructions);
  const stuck = new Set<Value | undefined>([undefined]);
  for (const instruction of instructions) {
    const [address] = instruction.operands;
    if (instruction.kind === 'call') instruction.operands.forEach((operand) => stuck.add(slotOf(operand)));
    else if (isAccess(instruction) && (instruction.volatile || dynamic.has(address))) stuck.add(slotOf(address));
  }
  const isFreeing = ({ operands: [address] }: Instruction): boolean =>
    !stuck.has(slotOf(address)) && splitAddress(address).base.kind !== 'slot';
  return new Set(instructions.filter(isAccess).filter(isFreeing));
}
