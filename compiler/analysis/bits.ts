// The known bits of integers, and so what divides them.
//
// Contract: as for ranges, an answer holds in every lane and wherever the value is used, also if arithmetic wraps.
import { patternOf, signedOf } from '../ir/constants.ts';
import { type Value, isInstruction } from '../ir/nodes.ts';
import { numberOf, rangeOf } from './ranges.ts';

const MAX_DEPTH = 6;

/** How many of the lowest bits are known to be clear. */
export function trailingZeros(value: Value, depth = MAX_DEPTH): number {
  const { bits } = value.type;
  if (value.kind === 'constant') {
    const any = value.lanes.reduce((left, right) => left | right);
    return any === 0n ? bits : (any & -any).toString(2).length - 1;
  }
  if (depth === 0 || (value.kind !== 'binary' && value.kind !== 'convert' && value.kind !== 'select')) return 0;
  const [left, right = left] = value.operands.slice(-2);
  const of = (operand: Value): number => trailingZeros(operand, depth - 1);
  switch (value.kind === 'select' ? value.kind : value.op) {
    case 'shl':
      return Math.min(bits, of(left) + (numberOf(right) < bits ? numberOf(right) : 0));
    case 'mul':
      return Math.min(bits, of(left) + of(right));
    case 'and':
      return Math.max(of(left), of(right));
    case 'add':
    case 'sub':
    case 'or':
    case 'xor':
    case 'select':
      return Math.min(of(left), of(right));
    case 'zext':
    case 'sext':
    case 'trunc':
      return Math.min(bits, of(left));
    default:
      return 0;
  }
}

/** How many of the lowest bits are set, in a constant that is the same in all lanes. */
export function trailingOnes(value: Value): number {
  const digits = patternOf(value)?.toString(2) ?? '0';
  return digits.length - 1 - digits.lastIndexOf('0');
}

/** A number that a 32-bit value, read as signed, is a multiple of. */
export function divisorOf(value: Value): number {
  const factor = value.kind === 'binary' && value.op === 'mul' ? Math.abs(Number(signedOf(value.operands[1]))) : NaN;
  if (factor > 0 && isInstruction(value)) {
    const { min, max } = rangeOf(value.operands[0]);
    // A product that may wrap keeps only its factor's power of two.
    if (Math.max(-min, max) * factor < 2 ** 31) return factor;
  }
  return 2 ** Math.min(trailingZeros(value), 31);
}
