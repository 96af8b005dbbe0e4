// Replaces a load by the value that was last stored to, or loaded from, its place. What memory is known to hold flows
// forward as a short list. Where paths meet, what they all know stays; in a loop, what the loop cannot change.
import type { Analyses } from '../../analysis/index.ts';
import {
  type Footprint,
  type Span,
  changedBy,
  changedByAny,
  footprintOf,
  isWrittenInStep,
  mayChangeAny,
} from '../../analysis/memory/aliasing.ts';
import { isAccess } from '../../ir/accesses.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Block, Instruction, Value } from '../../ir/nodes.ts';
import { rewriteInstructions } from '../../ir/rewrite.ts';
import { instructionsOf } from '../../ir/uses.ts';
import { sliceBytes } from './bytes.ts';

interface Fact {
  readonly footprint: Footprint & { readonly span: Span };
  readonly value: Value;
}

/** The oldest facts are forgotten, which keeps the time linear. */
const MAX_FACTS = 48;

export function forwardLoads(analyses: Analyses): boolean {
  const { fn, graph, loops } = analyses;
  analyses.tracePointersNow();
  const onExit = new Map<Block, readonly Fact[]>();
  let facts: readonly Fact[] = [];

  const onEntry = (block: Block): readonly Fact[] => {
    const loop = loops.headedBy(block);
    const entries = loop ? loops.entries(loop) : graph.incoming(block);
    const [first = [], ...others] = entries.map(({ from }) => onExit.get(from) ?? []);
    const common = first.filter((fact) => others.every((known) => known.includes(fact)));
    return loop && common.length > 0 ? survivors(common, changedByAny(instructionsOf(loop), analyses)) : common;
  };
  const visit = (instruction: Instruction, builder: Builder): Value | undefined => {
    facts = survivors(facts, changedBy(instruction, analyses));
    if (!isAccess(instruction) || instruction.volatile) return undefined;
    if (instruction.kind === 'store' && isWrittenInStep(instruction.space, fn)) return undefined;
    const footprint = footprintOf(instruction, analyses);
    const known =
      instruction.kind === 'load' && facts.findLast((fact) => contains(fact.footprint.span, footprint.span));
    if (known)
      return sliceBytes(builder, known.value, footprint.span.offset - known.footprint.span.offset, instruction.type);
    facts = [...facts.slice(1 - MAX_FACTS), { footprint, value: instruction.operands[1] ?? instruction }];
    return undefined;
  };

  let previous: Block | undefined;
  return rewriteInstructions(fn, visit, (block) => {
    if (previous) onExit.set(previous, facts);
    previous = block;
    facts = onEntry(block);
  });
}

function survivors(facts: readonly Fact[], changed: readonly Footprint[]): readonly Fact[] {
  if (changed.length === 0) return facts;
  return facts.filter(({ footprint }) => !mayChangeAny(changed, [footprint]));
}

function contains(outer: Span, inner: Span): boolean {
  return (
    outer.base === inner.base && outer.offset <= inner.offset && inner.offset + inner.size <= outer.offset + outer.size
  );
}
