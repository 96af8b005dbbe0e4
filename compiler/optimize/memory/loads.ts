// Replaces a load by the value that was last stored to, or loaded from, its place. What memory is known to hold flows
// forward as a short list. Where paths meet, what they all know stays; in a loop, what the loop cannot change.
import type { Builder } from '../../ir/builder.ts';
import type { Block, Instruction, IrFunction, IrModule, Value } from '../../ir/nodes.ts';
import { Nest } from '../analysis/nest.ts';
import {
  type Place,
  type Region,
  changedBy,
  changedWithin,
  isAccess,
  mayChange,
  memoryOf,
  placeOf,
} from '../analysis/places.ts';
import { rewriteInstructions } from '../rewrite.ts';
import { sliceBytes } from './bytes.ts';

interface Fact {
  readonly place: Place;
  readonly value: Value;
}

/** The oldest facts are forgotten, which keeps the time linear. */
const MAX_FACTS = 48;

export function forwardLoads(fn: IrFunction, module: IrModule): boolean {
  const model = memoryOf(fn, module);
  const nest = new Nest(fn);
  const onExit = new Map<Block, readonly Fact[]>();
  let facts: readonly Fact[] = [];

  const onEntry = (block: Block): readonly Fact[] => {
    const loop = nest.headedBy(block);
    const entries = loop ? nest.entries(loop) : nest.graph.incoming(block);
    const [first = [], ...others] = entries.map(({ from }) => onExit.get(from) ?? []);
    const common = first.filter((fact) => others.every((known) => known.includes(fact)));
    return loop && common.length > 0 ? survivors(common, changedWithin(loop.blocks, model)) : common;
  };
  const visit = (instruction: Instruction, builder: Builder): Value | undefined => {
    facts = survivors(facts, changedBy(instruction, model));
    if (!isAccess(instruction) || instruction.volatile) return undefined;
    const place = placeOf(instruction, model);
    const known = instruction.kind === 'load' && facts.findLast((fact) => contains(fact.place, place));
    if (known) return sliceBytes(builder, known.value, place.offset - known.place.offset, instruction.type);
    facts = [...facts.slice(1 - MAX_FACTS), { place, value: instruction.operands[1] ?? instruction }];
    return undefined;
  };

  let previous: Block | undefined;
  return rewriteInstructions(fn, visit, (block) => {
    if (previous) onExit.set(previous, facts);
    previous = block;
    facts = onEntry(block);
  });
}

function survivors(facts: readonly Fact[], changed: readonly Region[]): readonly Fact[] {
  if (changed.length === 0) return facts;
  return facts.filter(({ place }) => !changed.some((region) => mayChange(region, place)));
}

function contains(outer: Place, inner: Place): boolean {
  return (
    outer.base === inner.base && outer.offset <= inner.offset && inner.offset + inner.size <= outer.offset + outer.size
  );
}
