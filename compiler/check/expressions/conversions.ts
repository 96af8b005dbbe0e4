// Conversions: the nodes that perform them, how good each implicit one is, and which ones are refused.
import type { Space } from '../../ir/opcodes.ts';
import type { Location } from '../../source/location.ts';
import { apply, constantOf, integerValue } from '../constants/fold.ts';
import { type Context, fail, noteHalf, warnIfReached } from '../context.ts';
import { compatible, identical, isInteger, isScalar, isVector, quote, spell } from '../relations.ts';
import type { Expression } from '../tree.ts';
import {
  BOOL,
  DOUBLE,
  FLOAT,
  HALF,
  INT,
  type NumberType,
  type PointerType,
  type Type,
  UINT,
  VOID,
  numberType,
  sizeOf,
} from '../types.ts';
import { reviewWideningOfSize } from '../warnings/sizes.ts';

export function reinterpret(value: Expression, type: Type): Expression {
  return identical(value.type, type) ? value : apply({ kind: 'reinterpret' }, value, type);
}

export function discard(value: Expression): Expression {
  return value.type.kind === 'void' ? value : apply({ kind: 'discard' }, value, VOID);
}

function splat(scalar: Expression, type: NumberType): Expression {
  return apply({ kind: 'swizzle', lanes: new Array<number>(type.lanes).fill(0) }, scalar, type);
}

/** Whether each lane of a number, or a pointer, is not zero. */
export function truthOf(value: Expression): Expression {
  const { type } = value;
  if (type.kind !== 'number') return truthOf(reinterpret(value, UINT));
  const result = numberType('bool', type.lanes);
  if (type === result) return value;
  if (value.kind === 'convert' && value.operand.type === result) return value.operand;
  return apply({ kind: 'compare', operator: '!=', right: constantOf(type, 0, value.at) }, value, result);
}

/** From a number with the same lanes, a scalar, or a pointer. */
export function toNumber(value: Expression, type: NumberType): Expression {
  const from = value.type;
  if (from === type) return value;
  if (compatible(from, type)) return apply({ kind: 'reinterpret' }, value, type);
  if (type.scalar === 'bool') return truthOf(value);
  if (from.kind !== 'number') return toNumber(reinterpret(value, UINT), type);
  if (from.lanes !== type.lanes) return splat(toNumber(value, numberType(type.scalar)), type);
  return apply({ kind: 'convert' }, value, type);
}

/** C's integer promotion, which leaves vectors alone. */
export function promotedType<Given extends Type>(type: Given): Given | NumberType {
  return isInteger(type) && type.laneBytes < 4 ? INT : type;
}

export function promote(value: Expression): Expression {
  return value.type.kind === 'number' ? toNumber(value, promotedType(value.type)) : value;
}

/** Performs a conversion that is known to be allowed. */
export function convert(value: Expression, type: Type): Expression {
  if (type.kind !== 'number') return reinterpret(value.type.kind === 'number' ? toNumber(value, UINT) : value, type);
  // True sets all the bits of a vector.
  const negate = value.type === BOOL && type.lanes > 1;
  return toNumber(negate ? apply({ kind: 'unary', operator: '-' }, promote(value), INT) : value, type);
}

export function isNullPointer(value: Expression): boolean {
  const { type } = value;
  if (value.kind !== 'constant' || value.lanes[0] !== 0n) return false;
  if (type.kind !== 'pointer') return isInteger(type);
  return type.target.kind === 'void' && (type.space === 'private' || type.space === 'generic');
}

export function encloses(outer: Space, inner: Space): boolean {
  return outer === inner || (outer === 'generic' && inner !== 'constant');
}

/** How far an implicit conversion strays; overloads are chosen by it. Each added qualifier costs one more. */
export const RANK = {
  exact: 0,
  alias: 5,
  promotion: 10,
  conversion: 20,
  widening: 30,
  fromVoid: 40,
  dropsQualifier: 50,
  otherTarget: 60,
} as const;

function sameInnerSpaces(a: Type, b: Type): boolean {
  return a.kind !== 'pointer' || b.kind !== 'pointer' || (a.space === b.space && sameInnerSpaces(a.target, b.target));
}

function pointerRank(from: PointerType, to: PointerType): number | undefined {
  if (!encloses(to.space, from.space) || !sameInnerSpaces(from.target, to.target)) return undefined;
  const added =
    Number(to.space !== from.space) + Number(to.const && !from.const) + Number(to.volatile && !from.volatile);
  const same = compatible(from.target, to.target);
  if (!same && from.target.kind !== 'void' && to.target.kind !== 'void') return RANK.otherTarget + added;
  const dropsConst = from.const && !to.const && to.space !== 'constant';
  if (dropsConst || (from.volatile && !to.volatile)) return RANK.dropsQualifier + added;
  if (same) return (identical(from.target, to.target) ? RANK.exact : RANK.alias) + added;
  return (to.target.kind === 'void' ? RANK.conversion : RANK.fromVoid) + added;
}

/** Undefined if the value does not convert implicitly. */
export function rankOf(value: Expression, to: Type): number | undefined {
  const from = value.type;
  if (compatible(from, to)) return identical(from, to) ? RANK.exact : RANK.alias;
  switch (to.kind) {
    case 'number':
      if (from.kind === 'pointer') return to === BOOL ? RANK.conversion : undefined;
      if (!isScalar(from)) return undefined;
      if (to.lanes > 1) return RANK.widening;
      return compatible(to, from === HALF ? FLOAT : from === FLOAT ? DOUBLE : promotedType(from))
        ? RANK.promotion
        : RANK.conversion;
    case 'pointer':
      if (isNullPointer(value)) return RANK.conversion + Number(to.space === 'generic');
      return from.kind === 'pointer' ? pointerRank(from, to) : undefined;
    case 'handle':
      if (to.name === 'sampler_t') return integerValue(value) === undefined ? undefined : RANK.conversion;
      return isNullPointer(value) ? RANK.conversion : undefined;
    default:
      return undefined;
  }
}

function adviceOn(context: Context, from: Type, to: Type): string {
  if (isVector(from) && isVector(to) && from.lanes === to.lanes) {
    return `; use convert_${spell(to)}${sizeOf(from) === sizeOf(to) ? ` or as_${spell(to)}` : ''}`;
  }
  if (from.kind === 'pointer' && to.kind === 'pointer') {
    const wantsGeneric = to.space === 'private' && from.space !== 'constant' && context.options.version < 200;
    const hint = wantsGeneric ? ' (a pointer that names none is private, or generic with -cl-std=CL2.0)' : '';
    return `: they point into different address spaces${hint}`;
  }
  return '';
}

function warnIfChanged(context: Context, value: Expression, to: Type): void {
  const before = integerValue(value);
  if (before === undefined || !isInteger(to) || to === BOOL) return;
  const bits = 8 * to.laneBytes;
  if (before === BigInt.asIntN(bits, before) || before === BigInt.asUintN(bits, before)) return;
  const after = integerValue(toNumber(value, to));
  warnIfReached(context, value.at, `the conversion to ${quote(to)} changes the value from ${before} to ${after}`);
}

/** Converts as an assignment does. `where` ends the message: "in an assignment". */
export function convertImplicitly(context: Context, value: Expression, to: Type, where: string): Expression {
  if (value.type === to && to.kind !== 'void') return value;
  const rank = rankOf(value, to);
  const types = (): string => `${quote(value.type)} to ${quote(to)} ${where}`;
  if (rank === undefined || to.kind === 'void') {
    fail(context, value.at, `incompatible types: cannot convert ${types()}${adviceOn(context, value.type, to)}`);
  }
  if (rank >= RANK.otherTarget) {
    context.diagnostics.warning(value.at, `incompatible pointer types: converting ${types()}`);
  } else if (rank >= RANK.dropsQualifier) {
    context.diagnostics.warning(value.at, `converting ${types()} discards qualifiers`);
  }
  warnIfChanged(context, value, to);
  reviewWideningOfSize(context, value, to);
  return convert(value, to);
}

export function cast(context: Context, value: Expression, to: Type, at: Location): Expression {
  const from = value.type;
  if (to.kind === 'void') return discard(value);
  if (to === HALF) noteHalf(context, at, "a cast to 'half'");
  if (from.kind === 'pointer' && to.kind === 'pointer') {
    if (encloses(from.space, to.space) || encloses(to.space, from.space) || isNullPointer(value)) {
      return reinterpret(value, to);
    }
  } else if (from.kind === 'pointer' && isInteger(to)) {
    return convert(apply({ kind: 'reinterpret', exposes: true }, value, UINT), to);
  } else if (isInteger(from) && to.kind === 'pointer') {
    return convert(value, to);
  } else if (rankOf(value, to) !== undefined) {
    reviewWideningOfSize(context, value, to);
    return convert(value, to);
  }
  return fail(context, at, `cannot cast ${quote(from)} to ${quote(to)}${adviceOn(context, from, to)}`);
}

export function convertVector(context: Context, value: Expression, to: Type, at: Location): Expression {
  if (isVector(value.type) && isVector(to) && value.type.lanes === to.lanes) return toNumber(value, to);
  return fail(context, at, `cannot convert ${quote(value.type)} to ${quote(to)}: both must be vectors of one length`);
}

/** `as_type`. */
export function reinterpretBits(context: Context, value: Expression, to: Type, at: Location): Expression {
  const hasBits = (type: Type): boolean => type.kind === 'pointer' || (type.kind === 'number' && type !== BOOL);
  if (!hasBits(value.type) || !hasBits(to)) fail(context, at, cannotReinterpret(value.type, to));
  requireSameSize(context, value.type, to, at);
  return reinterpret(value, to);
}

const cannotReinterpret = (from: Type, to: Type): string => `cannot reinterpret ${quote(from)} as ${quote(to)}`;

export function requireSameSize(context: Context, from: Type, to: Type, at: Location): void {
  const [before, after] = [sizeOf(from), sizeOf(to)];
  if (before !== after)
    fail(context, at, `${cannotReinterpret(from, to)}: their sizes are ${before} and ${after} bytes`);
}

/** The `bool` that a statement or a scalar operator tests. */
export function conditionOf(context: Context, value: Expression): Expression {
  if (isScalar(value.type) || value.type.kind === 'pointer') return truthOf(value);
  const advice = isVector(value.type) ? '; use any() or all()' : '';
  return fail(context, value.at, `a condition must be a scalar, not ${quote(value.type)}${advice}`);
}
