// Estimates the time and size of a function's widened code from its analysis, without building it.
//
// A block takes as long as its instructions need to be issued, or as its longest chain needs if the processor cannot
// overlap that with other work. More lanes hide chains and share what is uniform; they cost spills, idle lanes and cache.
import { LANE_MOVE, arithmeticCost, atomicCost, registers } from '../../analysis/costs.ts';
import { type AccessPattern, Accesses } from '../../analysis/uniformity/accesses.ts';
import { dependentsOf } from '../../analysis/uniformity/dependence.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import type { Linearization } from '../../analysis/uniformity/linearization.ts';
import { type ShapeOf, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { type Access, accessedType, isAccess, slotBytes } from '../../ir/accesses.ts';
import { isCall } from '../../ir/calls.ts';
import { leaves } from '../../ir/flow/loops.ts';
import type { Block, Instruction, Value } from '../../ir/nodes.ts';
import { byteSize } from '../../ir/types.ts';
import { forEachUse } from '../../ir/uses.ts';
import { chainsOf } from './chains.ts';
import { blockFrequencies, tripsOf } from './frequencies.ts';
import { CACHE, cacheCost } from './locality.ts';

export interface Estimate {
  /** For one step of all lanes. */
  readonly time: number;
  readonly size: number;
}

export type EstimateCall = (call: Instruction, divergence: Divergence) => Estimate;

/** Is told the time of each instruction of a block in one step, and after those the time of its control flow. */
type Itemize = (block: Block, times: readonly number[]) => void;

// These were fitted to the times of the benchmark's kernels at every width, which `npm run bench:widths` measures.
/** The instructions that could have been issued in a cycle of waiting, and how many the processor looks ahead. */
const ISSUE = { perCycle: 4, window: 170 } as const;
/**
 * The values that are alive before spills begin to count, what each register of an instruction then adds, and how much
 * of a value a uniform one is, as all parts share its reload.
 */
const SPILLS = { registers: 36, cost: 1.2, uniform: 0.5 } as const;
/** Checking a bet, and the share of the time that lost ones add for each lane. */
const BETS = { check: 1, losses: 0.007 } as const;
const LOOP_COST = 2;
const WRONG_GUESS = 10;
/** A lane's own access takes this many times as long as its instructions suggest. */
const BY_LANE = 1.4;

export function estimate(divergence: Divergence, estimateCall: EstimateCall, itemize?: Itemize): Estimate {
  const { linear, width, shapeOf } = divergence;
  const accesses = new Accesses(divergence);
  const frequencies = blockFrequencies(divergence);
  const pressure = registerPressure(divergence);
  let time = 0;
  let size = 0;
  for (const block of linear.order) {
    const loop = linear.loops.of(block);
    const isMasked = divergence.arrival(block).waiting.length > 0;
    let cost = controlCost(block, divergence);
    let further = linear.isHeader(block) ? LOOP_COST : 0;
    const sums = itemize && [cost + further];
    for (const instruction of block.instructions) {
      const isVarying = shapeOf(instruction) === 'varying';
      if (isCall(instruction)) {
        const call = estimateCall(instruction, divergence);
        further += call.time;
        size += call.size;
      } else if (isAccess(instruction)) {
        const pattern = accesses.patternOf(instruction);
        cost += accessCost(instruction, pattern, shapeOf, width, isMasked);
        if (loop) further += cacheCost(instruction, pattern, loop, divergence);
      } else if (instruction.kind === 'atomic') {
        const one = atomicCost(instruction);
        cost += accesses.isCombinable(instruction) ? one + width - 1 : laneByLaneCost(one, width, isMasked);
      } else {
        cost += arithmeticCost(instruction, shapeOf, isVarying ? width : 1);
        if (divergence.placedBets.has(instruction)) cost += BETS.check;
      }
      const spilled = Math.max(0, 1 - SPILLS.registers / (pressure.get(instruction) ?? 1));
      further += SPILLS.cost * spilled * registers(instruction.type, isVarying ? width : 1);
      sums?.push(cost + further);
    }
    size += cost;
    // A test that ends a loop is guessed wrongly only when it does.
    if (guesses(block, divergence)) further += WRONG_GUESS / (loop && leaves(block, loop) ? tripsOf(loop, linear) : 1);
    // The processor overlaps a short block with its neighbours, unless a loop carries the chain from trip to trip.
    const issue = cost + further;
    const { longest, carried } = chainsOf(block, linear);
    const waiting = ISSUE.perCycle * Math.max(carried, (longest * issue) / (issue + ISSUE.window));
    const spent = Math.hypot(issue, waiting) * (frequencies.get(block) ?? 0);
    time += spent;
    if (sums) itemize(block, partTime(spent, sums, issue));
  }
  const lost = divergence.placedBets.size > 0 ? BETS.losses * width : 0;
  const evicted = Math.max(0, 1 - CACHE.bytes / (slotBytes(linear.fn) * width || 1));
  return { time: time * (1 + lost + evicted), size };
}

/** `sums` are the costs before the first instruction and after each, and `issue` is that of the whole block. */
function partTime(time: number, sums: readonly number[], issue: number): number[] {
  const costs = sums.slice(1).map((sum, index) => sum - sums[index]);
  return [...costs, issue - sums[costs.length] + sums[0]].map((cost) => (time * cost) / (issue || 1));
}

function controlCost(block: Block, divergence: Divergence): number {
  const { width } = divergence;
  const { kind, edges, operands } = block.terminator;
  const { waiting } = divergence.arrival(block);
  const blended = edges.filter(({ target }) => waiting.includes(target)).flatMap(({ args }) => args);
  const blends = blended.reduce((sum, { type }) => sum + 2 * registers(type, width), 0);
  if (divergence.diverges(block)) return blends + 4 + 4 * registers(operands[0].type, width);
  return blends + (kind === 'branch' ? 1 : 0);
}

const dataDependent = new WeakMap<Linearization, Set<Value>>();

/** Whether a branch depends on data, which the processor often guesses wrongly. Lanes share one guess. */
function guesses({ terminator }: Block, { linear, width, shapeOf }: Divergence): boolean {
  if (terminator.kind !== 'branch') return false;
  const isData = (value: Value): boolean => value.kind === 'load' && value.space !== 'constant';
  const dependents = dataDependent.get(linear) ?? dependentsOf(isData, linear.analyses);
  dataDependent.set(linear, dependents);
  return dependents.has(terminator.operands[0]) && (width === 1 || shapeOf(terminator.operands[0]) !== UNIFORM);
}

/** The vector registers that are in use at each instruction, taking the blocks as one straight line. */
function registerPressure({ linear, shapeOf, width }: Divergence): Map<Instruction, number> {
  const live = new Set<Value>();
  let count = 0;
  const change = (value: Value, isLive: boolean): void => {
    const isVarying = shapeOf(value) === 'varying';
    if (
      live.has(value) === isLive ||
      value.kind === 'constant' ||
      !(isVarying || value.type.isFloat || value.type.lanes > 1)
    )
      return;
    if (isLive) live.add(value);
    else live.delete(value);
    const weight = isVarying || width === 1 ? registers(value.type, width) : SPILLS.uniform * registers(value.type, 1);
    count += isLive ? weight : -weight;
  };
  const use = (value: Value): void => change(value, true);
  const pressure = new Map<Instruction, number>();
  for (const block of linear.order.toReversed()) {
    forEachUse({ instructions: [], terminator: block.terminator }, use);
    for (const instruction of block.instructions.toReversed()) {
      pressure.set(instruction, Math.max(count, 1));
      change(instruction, false);
      instruction.operands.forEach(use);
    }
    for (const parameter of block.parameters) change(parameter, false);
  }
  return pressure;
}

function accessCost(
  access: Access,
  pattern: AccessPattern,
  shapeOf: ShapeOf,
  width: number,
  isMasked: boolean,
): number {
  const type = accessedType(access);
  const parts = registers(type, width);
  const addresses = registers(access.operands[0].type, width);
  const isVarying = shapeOf(access.operands[0]) === 'varying';
  const byLane = (): number => {
    const data = byteSize(type) < 16 ? LANE_MOVE : registers(type, 1);
    return BY_LANE * (width * ((isMasked || isVarying ? LANE_MOVE : 0.5) + data) + (isMasked ? addresses : 0));
  };
  switch (pattern.kind) {
    case 'uniform':
      return registers(type, 1);
    case 'span': {
      const shuffles = pattern.stride === byteSize(type) ? 0 : 2 * Math.ceil((Math.abs(pattern.stride) * width) / 16);
      return parts + shuffles + (isMasked && access.kind === 'store' ? 2 + 2 * parts : 0);
    }
    case 'table':
      return 2 * addresses + parts * (1 + 3 * pattern.parts);
    case 'tested':
      return isVarying ? parts + 4 * addresses + 4 : 2 + (parts + byLane()) / 2;
    case 'lanes':
      return byLane();
  }
}

function laneByLaneCost(cost: number, width: number, isMasked: boolean): number {
  return width === 1 ? cost : width * (cost + LANE_MOVE + (isMasked ? 3 : 0));
}
