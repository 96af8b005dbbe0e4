// What a collective gives one work-item. Numbers are combined from left to right, so a kernel that is compared with this
// must not depend on their order.
import { float, integer } from '../../../compiler/ir/constants.ts';
import { evaluate } from '../../../compiler/ir/evaluate.ts';
import type { Constant, InstructionOf } from '../../../compiler/ir/nodes.ts';
import type { CombineOp } from '../../../compiler/ir/opcodes.ts';
import { I1, type Type } from '../../../compiler/ir/types.ts';
import { type Lane, constantOf, lanesOf } from './lanes.ts';

export type Collective = InstructionOf<'exchange' | 'ballot' | 'combine'>;

/** `given` has the lanes of the operands of each active work-item, by its id in a sub-group of `size`. */
export function collect(
  instruction: Collective,
  given: readonly (Lane[] | undefined)[],
  id: number,
  size: number,
): Lane[] {
  const { type } = instruction;
  const own = given[id] ?? [];
  const last = Number(own.at(-1));
  if (instruction.kind === 'exchange') {
    const source = { from: last, xor: id ^ last, add: id + last }[instruction.op];
    // What comes from a missing work-item is unspecified.
    return (given[source & (size - 1)] ?? own).slice(0, -1);
  }
  if (instruction.kind === 'ballot') {
    const word = (first: number): number =>
      given.slice(first, first + 32).reduce((bits, lanes, bit) => (lanes?.[0] ? bits | (1 << bit) : bits), 0);
    return [word(0), word(32)];
  }
  const { name, op } = instruction;
  const counts = (other: number): boolean =>
    name === 'reduce' ? (other ^ id) < last : name === 'scan_inclusive' ? other <= id : other < id;
  const terms = given.flatMap((lanes, other) => (lanes && counts(other) ? [constantOf(type, [lanes[0]])] : []));
  if (name === 'scan_exclusive') terms.unshift(identityOf(op, type));
  return lanesOf(terms.reduce((left, right) => apply(op, left, right)));
}

function identityOf(op: CombineOp, type: Type): Constant {
  if (type.isFloat) return float(type, { fmul: 1, fmin: Infinity, fmax: -Infinity }[op as string] ?? 0);
  const half = 2n ** BigInt(type.bits - 1);
  return integer(type, { mul: 1, and: -1, umin: -1, smin: half - 1n, smax: half }[op as string] ?? 0);
}

function apply(op: CombineOp, left: Constant, right: Constant): Constant {
  if (op !== 'fmin' && op !== 'fmax') return evaluate({ kind: 'binary', op }, left.type, [left, right]) as Constant;
  if (evaluate({ kind: 'compare', op: 'fne' }, I1, [left, left])?.lanes[0]) return right;
  return evaluate({ kind: 'binary', op: op === 'fmin' ? 'pmin' : 'pmax' }, left.type, [left, right]) as Constant;
}
