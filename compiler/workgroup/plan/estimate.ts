// Estimates the time and size of a function's widened code from its analysis, without building it.
import type { Block, Instruction, Value } from '../../ir/nodes.ts';
import { forEachUse } from '../../ir/uses.ts';
import { Accesses } from '../analysis/accesses.ts';
import type { Divergence } from '../analysis/divergence.ts';
import { UNIFORM } from '../analysis/shapes.ts';
import { isCombinable } from '../widen/atomics.ts';
import { accessCost, arithmeticCost, atomicCost, laneByLaneCost, registers } from './costs.ts';

export interface Estimate {
  /** For one step of all lanes. */
  readonly time: number;
  readonly size: number;
}

export type EstimateCall = (call: Instruction, divergence: Divergence) => Estimate;

const TRIPS = 16;
/** What each link of a block's longest chain of dependent instructions adds, whatever the width. */
const LATENCY = { float: 3, integer: 2 } as const;
/** Outside loops, the processor overlaps this much of a chain with the next step. */
const OVERLAP = 40;
const LOOP_COST = 4;
const SPILL_COST = 0.4;
const VECTOR_REGISTERS = 14;
const BET_COST = 4;

export function estimate(divergence: Divergence, estimateCall: EstimateCall): Estimate {
  const { body, width, shapeOf } = divergence;
  const accesses = new Accesses(divergence);
  const frequencies = blockFrequencies(divergence);
  const pressure = registerPressure(divergence);
  let time = 0;
  let size = 0;
  for (const block of body.order) {
    const isMasked = divergence.arrival(block).waiting.length > 0;
    const spilled = Math.max(0, 1 - VECTOR_REGISTERS / (pressure.get(block) ?? 1));
    let cost = controlCost(block, divergence);
    let callTime = 0;
    for (const instruction of block.instructions) {
      const isVarying = shapeOf(instruction) === 'varying';
      if (instruction.kind === 'call' || instruction.kind === 'map') {
        const call = estimateCall(instruction, divergence);
        callTime += call.time;
        size += call.size;
      } else if (instruction.kind === 'load' || instruction.kind === 'store') {
        cost += accessCost(instruction, accesses.patternOf(instruction), shapeOf, width, isMasked);
      } else if (instruction.kind === 'atomic') {
        const combines = isCombinable(
          instruction,
          shapeOf(instruction.operands[0]) === UNIFORM,
          body.used.has(instruction),
        );
        cost += combines
          ? atomicCost(instruction) + width - 1
          : laneByLaneCost(atomicCost(instruction), width, isMasked);
      } else {
        cost += arithmeticCost(instruction, shapeOf, isVarying ? width : 1);
        if (divergence.placedBets.has(instruction)) cost += BET_COST;
      }
      if (isVarying) cost += SPILL_COST * spilled * registers(instruction.type, width);
    }
    size += cost;
    const latency = Math.max(0, chainLatency(block) - (body.loops.of(block) ? 0 : OVERLAP));
    time += (cost + callTime + latency + (body.isHeader(block) ? LOOP_COST : 0)) * (frequencies.get(block) ?? 0);
  }
  return { time, size };
}

function chainLatency(block: Block): number {
  const finished = new Map<Value, number>();
  let longest = 0;
  for (const instruction of block.instructions) {
    const start = instruction.operands.reduce((latest, operand) => Math.max(latest, finished.get(operand) ?? 0), 0);
    const end = start + LATENCY[instruction.type.isFloat ? 'float' : 'integer'];
    finished.set(instruction, end);
    longest = Math.max(longest, end);
  }
  return longest;
}

function controlCost(block: Block, divergence: Divergence): number {
  const { width } = divergence;
  const { kind, edges, operands } = block.terminator;
  const { waiting } = divergence.arrival(block);
  const blended = edges.filter(({ target }) => waiting.includes(target)).flatMap(({ args }) => args);
  const blends = blended.reduce((sum, { type }) => sum + 3 * registers(type, width), 0);
  if (divergence.diverges(block)) return blends + 4 + 4 * registers(operands[0].type, width);
  return blends + (kind === 'branch' ? 1 : 0);
}

/** How often each block runs for one call. Lanes that disagree run both arms, and a loop until the last has left. */
function blockFrequencies(divergence: Divergence): Map<Block, number> {
  const { body, width } = divergence;
  const frequencies = new Map([[body.order[0], 1]]);
  const frequencyOf = (block: Block): number => frequencies.get(block) ?? 0;
  for (const block of body.order) {
    const anchor = body.anchor(block);
    let frequency = Math.min(frequencyOf(block), frequencyOf(anchor));
    if (body.isHeader(block)) {
      const isRagged = divergence.arrival(block).waiting.length > divergence.arrival(anchor).waiting.length;
      frequency *= TRIPS * (isRagged ? 1 + Math.log2(width) / 8 : 1);
    }
    frequencies.set(block, frequency);
    const { edges } = block.terminator;
    const loop = body.loops.of(block);
    const forks = edges.length > 1 && edges.every(({ target }) => loop?.blocks.has(target) ?? true);
    const share = !forks ? 1 : divergence.diverges(block) ? 1 - 1 / Math.sqrt(4 * width) : 0.5;
    for (const { target } of edges) {
      if (body.position(target) > body.position(block))
        frequencies.set(target, frequencyOf(target) + frequency * share);
    }
  }
  return frequencies;
}

/** The most vector registers that are in use at once in each block, taking the blocks as one straight line. */
function registerPressure({ body, shapeOf, width }: Divergence): Map<Block, number> {
  const live = new Set<Value>();
  let count = 0;
  const change = (value: Value, isLive: boolean): void => {
    if (shapeOf(value) !== 'varying' || live.has(value) === isLive) return;
    if (isLive) live.add(value);
    else live.delete(value);
    count += (isLive ? 1 : -1) * registers(value.type, width);
  };
  const use = (value: Value): void => change(value, true);
  const pressure = new Map<Block, number>();
  for (const block of body.order.toReversed()) {
    forEachUse({ ...block, instructions: [] }, use);
    let most = count;
    for (const instruction of block.instructions.toReversed()) {
      change(instruction, false);
      instruction.operands.forEach(use);
      most = Math.max(most, count);
    }
    for (const parameter of block.parameters) change(parameter, false);
    pressure.set(block, Math.max(most, 1));
  }
  return pressure;
}
