// Warnings on code that counts on the 64-bit `size_t` of most devices, and computes something else with 32 bits.
import type { Location } from '../../source/location.ts';
import { integerValue } from '../constants/fold.ts';
import type { Context } from '../context.ts';
import { isAddressSized, isInteger } from '../relations.ts';
import type { Expression } from '../tree.ts';
import type { Type } from '../types.ts';
import { warn } from './report.ts';

/** A factor from here on is a hash's or a generator's, and no stride. */
const LARGE_BITS = 20n;

function advise(context: Context, at: Location, consequence: string): void {
  warn(
    context,
    'narrow-size-t',
    at,
    `'size_t' has 32 bits on this device, so ${consequence}; convert it to 64 bits first`,
  );
}

export function reviewShiftOfSize(context: Context, value: Expression, count: Expression, at: Location): void {
  const bits = isAddressSized(value.type) ? (integerValue(count) ?? 0n) : 0n;
  if (bits >= 32) advise(context, at, `a shift by ${bits} is one by ${bits % 32n}`);
}

function hasLargeProduct(value: Expression): boolean {
  const isLarge = (factor: Expression): boolean => (integerValue(factor) ?? 0n) >> LARGE_BITS > 0;
  for (let step = value; step.kind === 'arithmetic' && isAddressSized(step.type); step = step.operand) {
    const { operator, operand, right } = step;
    if ('/%&>>'.includes(operator)) return false;
    if (operator === '*' && (isLarge(operand) || isLarge(right))) return true;
    if (operator === '<<' && (integerValue(right) ?? 0n) % 32n >= LARGE_BITS) return true;
    if (hasLargeProduct(right)) return true;
  }
  return false;
}

/** For a value that is about to become a `to`. */
export function reviewWideningOfSize(context: Context, value: Expression, to: Type): void {
  if (!isAddressSized(value.type) || !isInteger(to) || to.laneBytes < 8) return;
  if (hasLargeProduct(value)) return advise(context, value.at, 'this loses its high bits before it is widened');
  if (!isInteger(value.type) || value.type.family === 'signed') return;
  const isBeforeId =
    value.kind === 'arithmetic' &&
    value.operator === '-' &&
    value.operand.kind === 'call' &&
    value.operand.symbol.includes('_id.');
  if (value.kind === 'unary' || (isBeforeId && to.family === 'signed')) {
    advise(context, value.at, 'this is widened with zeros where it would have had ones');
  }
}
