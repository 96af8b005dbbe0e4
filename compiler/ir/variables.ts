// Assignable variables, for code that builds or rewires control flow and wants SSA to follow by itself.
//
// A read sees the last write in its own block, or else gets a placeholder. Once the graph is complete, `resolve` looks
// up the dominator tree for each placeholder's value, and adds a parameter where writes meet (at their iterated
// dominance frontier). Parameters are added only on demand, so none is dead, though some may be redundant.
import { zero } from './constants.ts';
import { Dominators } from './flow/dominators.ts';
import { FlowGraph } from './flow/graph.ts';
import { type Block, type IrFunction, type Value, newParameter } from './nodes.ts';
import type { Type } from './types.ts';
import { replaceUses } from './uses.ts';

/** Any object with a type serves as a variable; its identity is its name. That includes a value of another function. */
export interface Variable {
  readonly type: Type;
}

interface Accesses {
  /** The last value written in each block. */
  readonly writes: Map<Block, Value>;
  /** Stands for the value on entering a block. */
  readonly placeholders: Map<Block, Value>;
}

export class Variables {
  private readonly accesses = new Map<Variable, Accesses>();

  /** Within a block, reads and writes must be made in the order in which they happen. */
  write(variable: Variable, block: Block, value: Value): void {
    this.accessesOf(variable).writes.set(block, value);
  }

  read(variable: Variable, block: Block): Value {
    const { writes, placeholders } = this.accessesOf(variable);
    const known = writes.get(block) ?? placeholders.get(block);
    if (known) return known;
    const placeholder = newParameter(variable.type);
    placeholders.set(block, placeholder);
    return placeholder;
  }

  /** Replaces all placeholders. The function must have no unreachable block. */
  resolve(fn: IrFunction): void {
    let dominators: Dominators | undefined;
    const replacements = new Map<Value, Value>();
    for (const [variable, accesses] of this.accesses) {
      if (accesses.placeholders.size === 0) continue;
      dominators ??= new Dominators(new FlowGraph(fn));
      resolveVariable(variable.type, accesses, dominators, replacements);
    }
    replaceUses(fn, replacements);
    this.accesses.clear();
  }

  private accessesOf(variable: Variable): Accesses {
    let accesses = this.accesses.get(variable);
    if (!accesses) this.accesses.set(variable, (accesses = { writes: new Map(), placeholders: new Map() }));
    return accesses;
  }
}

function resolveVariable(
  type: Type,
  accesses: Accesses,
  dominators: Dominators,
  replacements: Map<Value, Value>,
): void {
  const { graph } = dominators;
  const { writes, placeholders } = accesses;
  const writers = [...writes.keys()].filter((block) => graph.has(block));
  const onEntry = new Map<Block, Value>();
  const unfilled: Block[] = [];
  let meetings: Set<Block> | undefined;

  const valueOnEntry = (start: Block): Value => {
    if (writers.length === 1 && writers[0] !== start && dominators.dominates(writers[0], start)) {
      return valueOnExit(writers[0]);
    }
    meetings ??= iteratedFrontier(writers, dominators);
    const walked: Block[] = [];
    let block = start;
    let value = onEntry.get(block);
    while (!value) {
      walked.push(block);
      const parent = dominators.parent(block);
      if (!parent) {
        value = zero(type);
      } else if (meetings.has(block)) {
        block.parameters.push((value = newParameter(type)));
        unfilled.push(block);
      } else {
        value = writes.get(parent) ?? onEntry.get(parent);
        block = parent;
      }
    }
    for (const passed of walked) onEntry.set(passed, value);
    return value;
  };
  const valueOnExit = (block: Block): Value => writes.get(block) ?? valueOnEntry(block);

  for (const [block, placeholder] of placeholders) {
    if (graph.has(block)) replacements.set(placeholder, valueOnEntry(block));
  }
  for (const block of unfilled) {
    for (const { from, edge } of graph.incoming(block)) edge.args.push(valueOnExit(from));
  }
}

function iteratedFrontier(blocks: readonly Block[], dominators: Dominators): Set<Block> {
  const frontier = new Set(blocks.flatMap((block) => dominators.frontier(block)));
  for (const block of frontier) {
    for (const next of dominators.frontier(block)) frontier.add(next);
  }
  return frontier;
}
