// The liberties that build options allow with the constant operands of floating-point arithmetic. They are taken here
// because later stages cannot tell a program's code from the library's, which must stay exact.
import type { BuildOptions } from '../../options/index.ts';
import type { Location } from '../../source/location.ts';
import { decodeFloat, signBit } from '../constants/floats.ts';
import { apply, constantOf } from '../constants/fold.ts';
import type { ArithmeticOperator, Expression } from '../tree.ts';
import type { NumberType } from '../types.ts';

const LEAST_NORMAL = { float: 2 ** -126, double: 2 ** -1022 };

export function applyArithmetic(
  options: BuildOptions,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  type: NumberType,
  at: Location,
): Expression {
  const { scalar, laneBytes } = type;
  if ((scalar !== 'float' && scalar !== 'double') || (left.kind === 'constant' && right.kind === 'constant')) {
    return apply({ kind: 'arithmetic', operator, right }, left, type, at);
  }
  const least = LEAST_NORMAL[scalar];
  const magnitude = (lane: bigint): number => Math.abs(decodeFloat(lane, laneBytes));

  const hasNormalReciprocal = (lane: bigint): boolean => magnitude(lane) >= least && magnitude(lane) <= 1 / least;
  const isByConstant = operator === '/' && right.kind === 'constant' && right.lanes.every(hasNormalReciprocal);
  if (options.unsafeMathOptimizations && isByConstant) {
    const reciprocal = apply({ kind: 'arithmetic', operator, right }, constantOf(type, 1, at), type);
    return apply({ kind: 'arithmetic', operator: '*', right: reciprocal }, left, type, at);
  }

  // WebAssembly cannot flush denormals as it runs, but one in a constant would slow every pass through the code.
  const flushed = (value: Expression): Expression =>
    options.denormsAreZero && value.kind === 'constant'
      ? { ...value, lanes: value.lanes.map((lane) => (magnitude(lane) < least ? lane & signBit(laneBytes) : lane)) }
      : value;
  return apply({ kind: 'arithmetic', operator, right: flushed(right) }, flushed(left), type, at);
}
