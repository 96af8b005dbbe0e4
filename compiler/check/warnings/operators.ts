// Operators that are probably mistakes: `=` for `==` and the reverse, tests with a fixed result, and a stray `double`.
import type * as Syntax from '../../parse/syntax.ts';
import { COMPARISONS, integerValue } from '../constants/fold.ts';
import type { Context } from '../context.ts';
import { isInteger, quote } from '../relations.ts';
import type { ComparisonOperator, Expression, ExpressionOf, Place, Variable } from '../tree.ts';
import { BOOL, DOUBLE, FLOAT, type NumberType } from '../types.ts';
import { isWritten, warn } from './report.ts';

type Binary = Syntax.Expression & { readonly kind: 'binary' };

const isComparison = (operator: string): operator is ComparisonOperator => Object.hasOwn(COMPARISONS, operator);

export function reviewCondition(context: Context, node: Syntax.Expression): void {
  if (node.kind !== 'assign' || node.operator !== '=' || node.isInParentheses || !isWritten(node.at, '=')) return;
  warn(context, 'parentheses', node.at, "this condition assigns: write '==' to compare, or put it in parentheses");
}

/** For an expression whose value is dropped. */
export function reviewEffect(context: Context, node: Syntax.Expression): void {
  const dropped = [node];
  for (const each of dropped) {
    if (each.kind !== 'binary') continue;
    const { operator, left, right, at } = each;
    if (operator === ',') dropped.push(left, right);
    if (!isComparison(operator) || !isWritten(at, operator)) continue;
    const advice = operator === '==' ? ": write '=' to assign" : '';
    warn(context, 'unused-comparison', at, `the result of this comparison is not used${advice}`);
  }
}

export function reviewBinary(
  context: Context,
  node: Binary,
  left: Expression,
  right: Expression,
  result: Expression,
): void {
  const { operator, at } = node;
  if (isComparison(operator)) {
    const test = result.kind === 'convert' && result.operand;
    const fault = test && test.kind === 'compare' && fixedResult(node, test);
    if (fault && isWritten(at, operator))
      warn(context, 'tautological-compare', at, `this comparison is always ${fault}`);
  } else if ('+-*/'.includes(operator)) {
    reviewPrecision(context, left, right, node.right);
    reviewPrecision(context, right, left, node.left);
  }
}

/** For arithmetic on `value` and `other`. A cast says that its type is meant. */
export function reviewPrecision(
  context: Context,
  value: Expression | Place,
  other: Expression,
  node: Syntax.Expression,
): void {
  if (value.type !== FLOAT || other.type !== DOUBLE || other.kind !== 'constant' || node.kind === 'cast') return;
  if (value.kind === 'constant') return;
  const advice = "write it with 'f', or build with -cl-single-precision-constant";
  warn(
    context,
    'double-promotion',
    node.at,
    `this constant is a 'double', and so makes 'float' arithmetic 'double': ${advice}`,
  );
}

/** A macro or a `const` may have another value in another build. */
function isLiteral(node: Syntax.Expression): boolean {
  if (node.kind === 'unary') return node.operator === '-' && isLiteral(node.operand);
  return node.kind === 'integer' && isWritten(node.at, /^[\d']/);
}

interface Range {
  readonly low: bigint;
  readonly high: bigint;
  readonly reason: string;
}

function rangeOfType(type: NumberType): Range {
  if (type === BOOL) return { low: 0n, high: 1n, reason: 'a truth value is 0 or 1' };
  const count = 1n << BigInt(8 * type.laneBytes);
  const low = type.family === 'signed' ? -count / 2n : 0n;
  return { low, high: low + count - 1n, reason: `${quote(type)} runs from ${low} to ${low + count - 1n}` };
}

function rangeOf(value: Expression, type: NumberType): Range {
  const whole = rangeOfType(type);
  const mask = maskOf(value);
  if (mask !== undefined) return { low: 0n, high: mask, reason: `the other side has only the bits of ${mask}` };
  if (value.kind !== 'convert' || !isInteger(value.operand.type)) return whole;
  const inner = rangeOf(value.operand, value.operand.type);
  return inner.low >= whole.low && inner.high <= whole.high ? inner : whole;
}

function maskOf(value: Expression): bigint | undefined {
  const mask = value.kind === 'arithmetic' && value.operator === '&' ? integerValue(value.right) : undefined;
  return mask !== undefined && mask > 0 && 'right' in value && isWritten(value.right.at, /^\d/) ? mask : undefined;
}

function variableOf(value: Expression): Variable | undefined {
  const read =
    value.kind === 'convert' && isInteger(value.operand.type) && value.operand.type.laneBytes < 4
      ? value.operand
      : value;
  return read.kind === 'load' && read.place.kind === 'variable' && !read.place.volatile
    ? read.place.variable
    : undefined;
}

/** Gives `true` or `false`, and why. */
function fixedResult(node: Binary, { operator, operand: left, right }: ExpressionOf<'compare'>): string | undefined {
  const { type } = left;
  if (!isInteger(type)) return undefined;
  const holds = COMPARISONS[operator];
  const variable = variableOf(left);
  if (
    variable &&
    variable === variableOf(right) &&
    [node.left, node.right].every(({ at }) => isWritten(at, variable.name))
  ) {
    return `${holds(0, 0)}: both sides are '${variable.name}'`;
  }
  const isFirst = left.kind === 'constant';
  const [value, known] = isFirst ? [right, integerValue(left)] : [left, integerValue(right)];
  // `size_t` and `long` are wider elsewhere, where a test of their greatest value may be needed.
  if (known === undefined || (known >= 2 ** 31 - 1 && value.kind !== 'arithmetic')) return undefined;
  const { low, high, reason } = rangeOf(value, type);
  const mask = maskOf(value);
  const mayEqual = known >= low && known <= high && (mask === undefined || (known & ~mask) === 0n);
  const results = [low, high, ...(mayEqual ? [known] : [])].map((each) =>
    isFirst ? holds(known, each) : holds(each, known),
  );
  if (results.some((each) => each !== results[0]) || !isLiteral(isFirst ? node.left : node.right)) return undefined;
  return `${results[0]}: ${reason}`;
}
