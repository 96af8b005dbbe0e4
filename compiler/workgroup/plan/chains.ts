// The chains of dependent instructions in a block, which the processor cannot start side by side.
import { latencyOf } from '../../analysis/costs.ts';
import { passedBy } from '../../analysis/counters.ts';
import type { Linearization } from '../../analysis/uniformity/linearization.ts';
import type { Block, Instruction, Value } from '../../ir/nodes.ts';

interface Chains {
  readonly longest: number;
  /** The longest that starts at a parameter of a loop's header and ends at what the next trip gets for it. */
  readonly carried: number;
}

const chains = new WeakMap<Block, Chains>();

/** In cycles, whatever the width. */
export function chainsOf(block: Block, { loops }: Linearization): Chains {
  const known = chains.get(block);
  if (known) return known;
  const loop = loops.of(block);
  const finished = new Map<Value, number>();
  const sinceParameter = new Map<Value, number>(loop?.header.parameters.map((parameter) => [parameter, 0]));
  const latest = (times: Map<Value, number>, { operands }: Instruction): number =>
    operands.reduce((most, operand) => Math.max(most, times.get(operand) ?? -Infinity), -Infinity);
  let longest = 0;
  for (const instruction of block.instructions) {
    const end = Math.max(0, latest(finished, instruction)) + latencyOf(instruction);
    finished.set(instruction, end);
    longest = Math.max(longest, end);
    // What follows from an address is loaded ahead, as counters run ahead.
    if (instruction.kind !== 'load')
      sinceParameter.set(instruction, latest(sinceParameter, instruction) + latencyOf(instruction));
  }
  const passed = loop?.header.parameters.map((_, index) => passedBy(loops.backEdges(loop), index, loops)) ?? [];
  const result = { longest, carried: Math.max(0, ...passed.map((value) => (value && sinceParameter.get(value)) ?? 0)) };
  chains.set(block, result);
  return result;
}
