// Removes the instructions and block parameters that no effect, branch or result depends on, cycles of them included.
import { hasEffect } from '../analysis/effects.ts';
import type { Analyses } from '../analysis/index.ts';
import type { Incoming } from '../ir/flow/graph.ts';
import { Marks } from '../ir/marks.ts';
import { type Value, isInstruction } from '../ir/nodes.ts';
import { keepParameters } from './parameters.ts';

export function removeDeadCode({ graph, module }: Analyses): boolean {
  /** A parameter is marked with where its values come from, until it is found to be live. */
  const marks = new Marks<'live' | { readonly edges: readonly Incoming[]; readonly index: number }>();
  const pending: Value[] = [];
  for (const block of graph.blocks) {
    const { parameters, instructions, terminator } = block;
    for (let index = 0; index < parameters.length; index++)
      marks.set(parameters[index], { edges: graph.incoming(block), index });
    for (const instruction of instructions) if (hasEffect(instruction, module)) pending.push(instruction);
    for (const operand of terminator.operands) pending.push(operand);
  }
  for (let value = pending.pop(); value; value = pending.pop()) {
    const mark = marks.get(value);
    if (mark === 'live') continue;
    marks.set(value, 'live');
    if (mark) for (const { edge } of mark.edges) pending.push(edge.args[mark.index]);
    else if (isInstruction(value)) for (const operand of value.operands) pending.push(operand);
  }
  const isLive = (value: Value): boolean => marks.get(value) === 'live';
  let changed = false;
  for (const block of graph.blocks) {
    if (block.instructions.every(isLive)) continue;
    block.instructions = block.instructions.filter(isLive);
    changed = true;
  }
  return keepParameters(graph, isLive) || changed;
}
