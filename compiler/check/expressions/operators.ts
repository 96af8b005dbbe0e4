// Unary, binary and conditional operators, on operands that have been read.
import type { BinaryOperator } from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { knownDistance } from '../constants/data.ts';
import { apply, constantOf, dividesByZero, integerValue } from '../constants/fold.ts';
import { type Context, fail, warnIfReached } from '../context.ts';
import { compatible, isInteger, isScalar, isVector, quote, spell } from '../relations.ts';
import type { ArithmeticOperator, ComparisonOperator, Expression } from '../tree.ts';
import {
  BOOL,
  DIFFERENCE,
  DOUBLE,
  INT,
  type NumberType,
  type PointerType,
  type Type,
  UINT,
  VOID,
  numberType,
  pointerTo,
  withAlias,
} from '../types.ts';
import {
  conditionOf,
  convert,
  discard,
  encloses,
  isNullPointer,
  promote,
  promotedType,
  toNumber,
  truthOf,
} from './conversions.ts';
import { advance, strideOf } from './places.ts';
import { applyArithmetic } from './relaxed.ts';
import { reviewShiftOfSize, reviewWideningOfSize } from '../warnings/sizes.ts';

/** One use of a binary operator. */
interface Use {
  readonly context: Context;
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
  readonly at: Location;
}

function refuse({ context, operator, left, right, at }: Use, reason = ''): never {
  return fail(context, at, `invalid operands to '${operator}' (${quote(left.type)} and ${quote(right.type)})${reason}`);
}

/** OpenCL's order of scalar types. After promotion it also gives C's usual arithmetic conversions. */
function rank({ scalar, family, laneBytes }: NumberType): number {
  return scalar === 'bool' ? 0 : family === 'float' ? 100 + laneBytes : 2 * laneBytes + Number(family === 'unsigned');
}

function higher(a: NumberType, b: NumberType): NumberType {
  const [chosen, other] = rank(a) >= rank(b) ? [a, b] : [b, a];
  return other.alias && other.laneBytes === chosen.laneBytes ? withAlias(chosen) : chosen;
}

function commonType(use: Use): NumberType {
  const [a, b] = [use.left.type, use.right.type];
  if (a.kind !== 'number' || b.kind !== 'number') refuse(use);
  if (a.lanes === 1 && b.lanes === 1) return higher(promotedType(a), promotedType(b));
  if (a === b) return a;
  if (a.lanes > 1 && b.lanes > 1) refuse(use, ': vectors of different types are never converted implicitly');
  const [vector, scalar, value] = a.lanes > 1 ? [a, b, use.right] : [b, a, use.left];
  if (rank(scalar) <= rank(vector)) return vector;
  const isLiteral = scalar === DOUBLE && value.kind === 'constant' && vector.scalar === 'float';
  const advice = isLiteral
    ? "write the constant with 'f', or build with -cl-single-precision-constant"
    : `cast it to '${vector.scalar}'`;
  return refuse(use, `: the scalar has a greater rank than the vector's elements; ${advice}`);
}

const SIGNED: Record<number, 'char' | 'short' | 'int' | 'long'> = { 1: 'char', 2: 'short', 4: 'int', 8: 'long' };

/** What a test of operands of this type gives: 1 as an `int`, or -1 in lanes as wide as the operands'. */
function verdict(truth: Expression, operands: Type): Expression {
  return toNumber(truth, isVector(operands) ? numberType(SIGNED[operands.laneBytes], operands.lanes) : INT);
}

function arithmetic(use: Use, operator: ArithmeticOperator, type: NumberType): Expression {
  if (type.family === 'float' && !'+-*/'.includes(operator)) {
    refuse(use, operator === '%' ? '; use fmod()' : ': the operator is for integers');
  }
  reviewWideningOfSize(use.context, use.left, type);
  reviewWideningOfSize(use.context, use.right, type);
  const right = toNumber(use.right, type);
  if (dividesByZero(operator, right)) warnIfReached(use.context, use.at, 'division by zero');
  return applyArithmetic(use.context.options, operator, toNumber(use.left, type), right, type, use.at);
}

function shift(use: Use, operator: '<<' | '>>'): Expression {
  const [value, count] = [use.left.type, use.right.type];
  if (value.kind !== 'number' || count.kind !== 'number' || count.family === 'float') refuse(use);
  if (count.lanes > 1 && count.lanes !== value.lanes) {
    refuse(use, ': a vector of counts needs a vector as long to shift');
  }
  reviewShiftOfSize(use.context, use.left, use.right, use.at);
  return arithmetic(use, operator, promotedType(value));
}

function commonPointer(use: Use, a: PointerType, b: PointerType): PointerType {
  const space = encloses(a.space, b.space) ? a.space : encloses(b.space, a.space) ? b.space : undefined;
  if (!space && use.context.droppedSpaces !== 'generic') {
    refuse(use, ': they point into different address spaces');
  }
  const same = compatible(a.target, b.target);
  if (!same && a.target.kind !== 'void' && b.target.kind !== 'void') {
    use.context.diagnostics.warning(use.at, `'${use.operator}' mixes the pointer types ${quote(a)} and ${quote(b)}`);
  }
  return pointerTo(same ? a.target : VOID, {
    space: space ?? 'generic',
    const: a.const || b.const,
    volatile: a.volatile || b.volatile,
  });
}

/** The type in which two operands meet, if either is a pointer. */
function pointerMeeting(use: Use): Type | undefined {
  const { context, operator, left, right, at } = use;
  if (left.type.kind !== 'pointer' && right.type.kind !== 'pointer') return undefined;
  if (left.type.kind === 'pointer' && isNullPointer(right)) return left.type;
  if (right.type.kind === 'pointer' && isNullPointer(left)) return right.type;
  if (left.type.kind === 'pointer' && right.type.kind === 'pointer') return commonPointer(use, left.type, right.type);
  if (!isInteger(left.type) && !isInteger(right.type)) refuse(use);
  context.diagnostics.warning(at, `'${operator}' mixes a pointer and an integer`);
  return isInteger(left.type) ? right.type : left.type;
}

function addition(use: Use, operator: '+' | '-'): Expression {
  const { context, left, right, at } = use;
  if (left.type.kind === 'pointer' && isInteger(right.type)) {
    return advance(left, right, strideOf(context, left.type, at) * (operator === '+' ? 1 : -1), at);
  }
  if (operator === '+' && isInteger(left.type) && right.type.kind === 'pointer') {
    return advance(right, left, strideOf(context, right.type, at), at);
  }
  if (operator === '-' && left.type.kind === 'pointer' && right.type.kind === 'pointer') {
    if (!compatible(left.type.target, right.type.target)) refuse(use);
    const stride = strideOf(context, commonPointer(use, left.type, right.type), at) || 1;
    const known = knownDistance(right, left);
    // The bytes between two elements may be more than an `int` holds.
    const type = stride === 1 ? INT : numberType('long');
    const addresses = { ...use, left: toNumber(left, UINT), right: toNumber(right, UINT) };
    const bytes = known === undefined ? arithmetic(addresses, '-', type) : constantOf(type, known, at);
    return toNumber(
      apply({ kind: 'arithmetic', operator: '/', right: constantOf(type, stride, at) }, bytes, type, at),
      DIFFERENCE,
    );
  }
  return arithmetic(use, operator, commonType(use));
}

/** The handles that came with OpenCL C 2.0 compare with their own kind, and with null. */
function matchesHandle({ type }: Expression, other: Expression): boolean {
  if (type.kind !== 'handle' || type.name === 'sampler_t' || type.name === 'event_t') return false;
  return compatible(type, other.type) || isNullPointer(other);
}

function comparison(use: Use, operator: ComparisonOperator): Expression {
  const { left, right, at } = use;
  const asWords =
    (operator === '==' || operator === '!=') && (matchesHandle(left, right) || matchesHandle(right, left));
  const type = asWords || pointerMeeting(use) ? UINT : commonType(use);
  const operation = { kind: 'compare', operator, right: toNumber(right, type) } as const;
  return verdict(apply(operation, toNumber(left, type), numberType('bool', type.lanes), at), type);
}

function logical(use: Use, operator: '&&' | '||'): Expression {
  const { context, left, right, at } = use;
  if (!isVector(left.type) && !isVector(right.type)) {
    const first = conditionOf(context, left);
    return verdict(apply({ kind: 'logical', operator, right: conditionOf(context, right) }, first, BOOL, at), BOOL);
  }
  const type = commonType(use);
  const [first, second] = [truthOf(toNumber(left, type)), truthOf(toNumber(right, type))];
  const operation = { kind: 'arithmetic', operator: operator === '&&' ? '&' : '|', right: second } as const;
  return verdict(apply(operation, first, first.type, at), type);
}

export function binary(
  context: Context,
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  at: Location,
): Expression {
  const use = { context, operator, left, right, at };
  switch (operator) {
    case ',':
      return apply({ kind: 'comma', right }, left, right.type, at);
    case '&&':
    case '||':
      return logical(use, operator);
    case '==':
    case '!=':
    case '<':
    case '<=':
    case '>':
    case '>=':
      return comparison(use, operator);
    case '<<':
    case '>>':
      return shift(use, operator);
    case '+':
    case '-':
      return addition(use, operator);
    default:
      return arithmetic(use, operator, commonType(use));
  }
}

export function unary(
  context: Context,
  operator: '+' | '-' | '~' | '!',
  operand: Expression,
  at: Location,
): Expression {
  const { type } = operand;
  if (operator === '!' && (type.kind === 'number' || type.kind === 'pointer')) {
    const truth = truthOf(operand);
    return verdict(apply({ kind: 'unary', operator: '~' }, truth, truth.type, at), type);
  }
  if (operator === '!' || type.kind !== 'number' || (operator === '~' && type.family === 'float')) {
    fail(context, at, `invalid operand to '${operator}' (${quote(type)})`);
  }
  const value = promote(operand);
  return operator === '+' ? value : apply({ kind: 'unary', operator }, value, value.type, at);
}

/** `?:` with a vector of conditions, each of which is its lane's top bit. */
function selection(use: Use, condition: Expression, tested: NumberType): Expression {
  const { context, left, right, at } = use;
  // Scalar arms are not promoted, so that they can match the lanes of a narrow condition.
  const arms = isScalar(left.type) && isScalar(right.type) ? higher(left.type, right.type) : commonType(use);
  const type = numberType(arms.scalar, tested.lanes);
  if (arms.scalar === 'bool' || arms.laneBytes !== tested.laneBytes || (arms.lanes > 1 && arms !== type)) {
    const rule = 'they need the same number of components, of the same size';
    fail(
      context,
      at,
      `a condition of type ${quote(tested)} cannot choose between values of type ${quote(arms)}: ${rule}`,
    );
  }
  const signed = numberType(SIGNED[tested.laneBytes], tested.lanes);
  const truths = numberType('bool', tested.lanes);
  const taken =
    condition.kind === 'convert' && condition.operand.type === truths
      ? condition.operand
      : apply(
          { kind: 'compare', operator: '<', right: constantOf(signed, 0, at) },
          toNumber(condition, signed),
          truths,
        );
  return apply({ kind: 'select', ifTrue: toNumber(left, type), ifFalse: toNumber(right, type) }, taken, type, at);
}

function armsType(use: Use): Type {
  const [a, b] = [use.left.type, use.right.type];
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'block') refuse(use, ': which block is meant must be known when compiling');
  if (a.kind === 'number' && b.kind === 'number') return commonType(use);
  return pointerMeeting(use) ?? (compatible(a, b) ? a : refuse(use));
}

export function conditional(
  context: Context,
  tested: Expression,
  left: Expression,
  right: Expression,
  at: Location,
): Expression {
  const use = { context, operator: '?:', left, right, at };
  if (tested.type.kind === 'number' && tested.type.family === 'float') {
    fail(
      context,
      tested.at,
      `the condition of '?:' cannot have the floating type '${spell(tested.type)}'; compare it with 0`,
    );
  }
  if (isVector(tested.type)) return selection(use, tested, tested.type);
  const condition = conditionOf(context, tested);
  const type = armsType(use);
  const [ifTrue, ifFalse] = [left, right].map((arm) =>
    type.kind === 'void' ? discard(arm) : type.kind === 'number' ? toNumber(arm, type) : convert(arm, type),
  );
  const known = integerValue(condition);
  if (known !== undefined) return known ? ifTrue : ifFalse;
  return { kind: 'conditional', condition, ifTrue, ifFalse, type, at };
}
