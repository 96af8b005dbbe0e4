// 32-bit integers as sums of values with constant factors, whatever way they were grouped.
//
// Contract: a sum equals its value modulo 2^32.
import { signedOf } from '../ir/constants.ts';
import type { Instruction, Value } from '../ir/nodes.ts';
import { I32 } from '../ir/types.ts';

export interface Term {
  readonly value: Value;
  readonly factor: number;
}

export interface Sum {
  readonly terms: readonly Term[];
  readonly constant: number;
}

const MAX_TERMS = 8;

/** Spells out an instruction that adds, subtracts or scales. An operand that is not in `sums` is a term by itself. */
export function sumOf(instruction: Instruction, sums: ReadonlyMap<Value, Sum>): Sum | undefined {
  if (instruction.kind !== 'binary' || instruction.type !== I32) return undefined;
  const { op } = instruction;
  const [left, right] = instruction.operands;
  const open = (value: Value): Sum => {
    if (value.kind === 'constant') return { terms: [], constant: Number(signedOf(value)) };
    return sums.get(value) ?? { terms: [{ value, factor: 1 }], constant: 0 };
  };
  if (op === 'add' || op === 'sub') {
    const sum = add(open(left), op === 'add' ? open(right) : scale(open(right), -1));
    return sum.terms.length > MAX_TERMS ? undefined : sum;
  }
  if (right.kind !== 'constant' || (op !== 'mul' && op !== 'shl')) return undefined;
  const number = Number(right.lanes[0]);
  return scale(open(left), op === 'mul' ? number : 1 << number);
}

function scale({ terms, constant }: Sum, by: number): Sum {
  return {
    terms: terms.map(({ value, factor }) => ({ value, factor: Math.imul(factor, by) })),
    constant: Math.imul(constant, by),
  };
}

function add(left: Sum, right: Sum): Sum {
  const terms = [...left.terms];
  for (const { value, factor } of right.terms) {
    const index = terms.findIndex((term) => term.value === value);
    if (index < 0) terms.push({ value, factor });
    else terms[index] = { value, factor: (factor + terms[index].factor) | 0 };
  }
  return { terms, constant: (left.constant + right.constant) | 0 };
}

/** The terms of a value, found by looking a limited way into it. */
export function termsOf(value: Value, depth = 6): readonly Term[] {
  return spellOut(value, depth).terms;
}

/** `value - other`, if that is seen to be a constant. */
export function constantDifference(value: Value, other: Value, depth = 8): number | undefined {
  const { terms, constant } = add(spellOut(value, depth), scale(spellOut(other, depth), -1));
  return terms.every(({ factor }) => factor === 0) ? constant : undefined;
}

function spellOut(value: Value, depth: number): Sum {
  const sums = new Map<Value, Sum>();
  const open = (inner: Value, left: number): void => {
    if (left === 0 || inner.kind !== 'binary' || sums.has(inner)) return;
    for (const operand of inner.operands) open(operand, left - 1);
    const sum = sumOf(inner, sums);
    if (sum) sums.set(inner, sum);
  };
  open(value, depth);
  return sums.get(value) ?? { terms: [{ value, factor: 1 }], constant: 0 };
}
