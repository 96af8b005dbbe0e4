// Turns tests like `if (id < count)` into the bound of the loop over a row. In a tree reduction most work-items have
// nothing to do in most regions, and this keeps them from being run at all.
//
// For each block it builds a bound: no work-item whose local id is that or more gets there. The bounds are computed
// from what a whole row agrees on, before the row starts.
import { hasEffect, isPure } from '../../analysis/effects.ts';
import type { Linearization } from '../../analysis/uniformity/linearization.ts';
import { splitAddress } from '../../ir/accesses.ts';
import type { Builder } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import { type Block, type Instruction, type InstructionOf, type Value, isInstruction } from '../../ir/nodes.ts';
import { I32 } from '../../ir/types.ts';

interface Row {
  /** The parameters that hold the local id along the row, or the linear one, which is never less. */
  readonly ids: readonly Value[];
  /** The values of the parameters that the whole row agrees on. What is loaded from memory never counts as known. */
  readonly known: ReadonlyMap<Value, Value>;
  /** The parameter that points to what is kept once. Any one work-item can do the stores to that. */
  readonly once: Value | undefined;
}

const NO_BOUND = int32(-1);
const MAX_DEPTH = 8;

/** Gives a local id from which on no work-item has an effect of its own. */
export function busyLength(builder: Builder, linear: Linearization, row: Row): Value {
  const isOwnEffect = (instruction: Instruction): boolean =>
    hasEffect(instruction) &&
    !(instruction.kind === 'store' && splitAddress(instruction.operands[0]).base === row.once);
  const tests = new Tests(builder, row);
  const bounds = new Map<Block, Value>([[linear.order[0], NO_BOUND]]);
  let busy: Value = int32(0);
  for (const block of linear.order) {
    const bound = bounds.get(block) ?? NO_BOUND;
    const { kind, operands, edges } = block.terminator;
    if (kind === 'trap' || block.instructions.some(isOwnEffect)) busy = tests.either(busy, bound);
    if (busy === NO_BOUND) break;
    edges.forEach(({ target }, index) => {
      const taken = kind === 'branch' ? tests.both(bound, tests.bound(operands[0], index === 0)) : bound;
      bounds.set(target, tests.either(bounds.get(target) ?? taken, taken));
    });
  }
  return busy;
}

class Tests {
  private readonly builder: Builder;
  private readonly row: Row;

  constructor(builder: Builder, row: Row) {
    this.builder = builder;
    this.row = row;
  }

  either(left: Value, right: Value): Value {
    if (left === NO_BOUND || right === NO_BOUND) return NO_BOUND;
    return left === right ? left : this.builder.binary('umax', left, right);
  }

  both(left: Value, right: Value): Value {
    if (left === NO_BOUND) return right;
    return right === NO_BOUND ? left : this.builder.binary('umin', left, right);
  }

  /** The bound for the work-items in which `test` comes out as `outcome`. */
  bound(test: Value, outcome: boolean, depth = 0): Value {
    const known = this.evaluate(test);
    if (known) return this.builder.select(known, outcome ? NO_BOUND : int32(0), outcome ? int32(0) : NO_BOUND);
    if (test.kind === 'compare') return this.compareBound(test, outcome);
    if (test.kind !== 'binary' || depth === MAX_DEPTH) return NO_BOUND;
    const [left, right] = test.operands;
    if (test.op === 'xor')
      return right.kind === 'constant' ? this.bound(left, outcome === (right.lanes[0] === 0n), depth + 1) : NO_BOUND;
    const [one, other] = test.operands.map((operand) => this.bound(operand, outcome, depth + 1));
    return (test.op === 'and') === outcome ? this.both(one, other) : this.either(one, other);
  }

  private compareBound({ op, operands }: InstructionOf<'compare'>, outcome: boolean): Value {
    const { builder } = this;
    const side = operands.findIndex((operand) => this.row.ids.includes(operand));
    const limit = side >= 0 ? this.evaluate(operands[1 - side]) : undefined;
    if (limit?.type !== I32) return NO_BOUND;
    const isEquality = op === 'eq' || op === 'ne';
    if (outcome !== (isEquality ? op === 'eq' : side === 0)) return NO_BOUND;
    const includesLimit = isEquality || (op === 'sle' || op === 'ule') === outcome;
    const least = op === 'slt' || op === 'sle' ? builder.binary('smax', limit, int32(0)) : limit;
    return includesLimit ? builder.binary('uaddsat', least, int32(1)) : least;
  }

  /** Repeats a value's computation in front of the row, if it depends on nothing but what is known there. */
  private evaluate(value: Value, depth = 0): Value | undefined {
    if (!isInstruction(value)) return value.kind === 'constant' ? value : this.row.known.get(value);
    if (depth === MAX_DEPTH || !isPure(value) || value.kind === 'query' || value.kind === 'map') return undefined;
    const operands: Value[] = [];
    for (const operand of value.operands) {
      const known = this.evaluate(operand, depth + 1);
      if (!known) return undefined;
      operands.push(known);
    }
    return this.builder.append(value, value.type, operands);
  }
}
