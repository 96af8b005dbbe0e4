// Removes the instructions and block parameters that no effect, branch or result depends on, cycles of them included.
import { hasEffect } from '../ir/effects.ts';
import type { FlowGraph, Incoming } from '../ir/flow/graph.ts';
import type { IrModule, Value } from '../ir/nodes.ts';
import { keepParameters } from './parameters.ts';

export function removeDeadCode(graph: FlowGraph, module?: IrModule): void {
  const live = new Set<Value>();
  const sources = new Map<Value, { readonly edges: readonly Incoming[]; readonly index: number }>();
  for (const block of graph.blocks) {
    block.parameters.forEach((parameter, index) => sources.set(parameter, { edges: graph.incoming(block), index }));
    for (const instruction of block.instructions) if (hasEffect(instruction, module)) live.add(instruction);
    for (const operand of block.terminator.operands) live.add(operand);
  }
  for (const value of live) {
    if (value.kind === 'parameter') {
      const source = sources.get(value);
      source?.edges.forEach(({ edge }) => live.add(edge.args[source.index]));
    } else if (value.kind !== 'constant') {
      for (const operand of value.operands) live.add(operand);
    }
  }
  for (const block of graph.blocks) block.instructions = block.instructions.filter((value) => live.has(value));
  keepParameters(graph, (parameter) => live.has(parameter));
}
