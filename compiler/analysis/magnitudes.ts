// Bounds on floating-point values, found by looking a limited way into the expression that gives them.
//
// Contract: as for ranges, an answer holds in every lane and wherever the value is used.
import { bitsToFloat } from '../ir/constants.ts';
import { type Value, operationName } from '../ir/nodes.ts';

const MAX_DEPTH = 5;
/** Far enough below the largest `float` for rounding not to matter. */
const FINITE = 2 ** 120;

export function isNeverNaN(value: Value): boolean {
  return !Number.isNaN(magnitudeOf(value, MAX_DEPTH));
}

/** About the most that the absolute value can be, or NaN if the value may be that. */
function magnitudeOf(value: Value, depth: number): number {
  if (value.kind === 'constant')
    return Math.max(...value.lanes.map((lane) => Math.abs(bitsToFloat(lane, value.type.bits))));
  if (value.kind === 'parameter' || depth === 0) return NaN;
  const { operands } = value;
  const of = (index: number): number => magnitudeOf(operands[index], depth - 1);
  const ifFinite = (bound: number): number => (bound < FINITE ? bound : NaN);
  switch (operationName(value)) {
    case 'sitofp':
    case 'uitofp':
      return 2 ** operands[0].type.bits;
    case 'fneg':
    case 'fabs':
      return of(0);
    case 'floor':
    case 'ceil':
    case 'ftrunc':
    case 'nearest':
      return of(0) + 1;
    case 'fadd':
    case 'fsub':
      return ifFinite(of(0) + of(1));
    case 'fmul':
      return ifFinite(of(0) * of(1));
    // These give their second operand only if it compares as less or greater.
    case 'pmin':
    case 'pmax':
      return Number.isNaN(of(0)) ? NaN : Infinity;
    case 'select':
      return Math.max(isOrderedBy(operands[0], operands[1]) ? Infinity : of(1), of(2));
    case 'shuffle':
      return Math.max(...operands.map((_, index) => of(index)));
    default:
      return NaN;
  }
}

/** Whether a condition fails if the value is NaN. */
function isOrderedBy(condition: Value, value: Value): boolean {
  return condition.kind === 'compare' && condition.op !== 'fne' && condition.operands.includes(value);
}
