// Arithmetic on numbers.
import { constant, floatToBits, zero } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import type { BinaryOp } from '../../ir/opcodes.ts';
import { integerType } from '../../ir/types.ts';
import { displace } from '../../lower/memory.ts';
import { arithmetic, negate } from '../../lower/numbers.ts';
import { callLibrary } from '../library.ts';
import { invalid } from '../refusal.ts';
import { type Handlers, type Site, handlersFor } from '../site.ts';
import { expectKind, numberType, partOf, withSign } from '../types.ts';
import { expectAlike, newSlot, write } from '../values.ts';

const BINARY: Record<string, BinaryOp> = {
  IAdd: 'add',
  ISub: 'sub',
  IMul: 'mul',
  UDiv: 'udiv',
  SDiv: 'sdiv',
  UMod: 'urem',
  SRem: 'srem',
  BitwiseOr: 'or',
  BitwiseXor: 'xor',
  BitwiseAnd: 'and',
  LogicalOr: 'or',
  LogicalAnd: 'and',
  LogicalNotEqual: 'xor',
};

/** The count may have another width than what is shifted. */
const SHIFTS: Record<string, BinaryOp> = {
  ShiftLeftLogical: 'shl',
  ShiftRightLogical: 'lshr',
  ShiftRightArithmetic: 'ashr',
};

const FLOATING = { FAdd: '+', FSub: '-', FMul: '*', FDiv: '/' } as const;

/** Operations that give a struct: the low half of the result, and what goes beyond it. */
const EXTENDED: Record<string, readonly [BinaryOp, BinaryOp | 'carry' | 'borrow']> = {
  IAddCarry: ['add', 'carry'],
  ISubBorrow: ['sub', 'borrow'],
  UMulExtended: ['mul', 'umulhi'],
  SMulExtended: ['mul', 'smulhi'],
};

/** The library's `dot` takes no more. */
const GEOMETRIC_LANES = 4;

/** WebAssembly cannot flush denormals as it runs, but one in a constant would slow every pass through the code. */
function flushed({ module }: Site, value: Value): Value {
  if (value.kind !== 'constant' || !value.type.isFloat || !module.options.denormsAreZero) return value;
  const exponent = floatToBits(Infinity, value.type.bits);
  const sign = floatToBits(-0, value.type.bits);
  return constant(
    value.type,
    value.lanes.map((lane) => (lane & exponent ? lane : lane & sign)),
  );
}

function floating(site: Site, operator: (typeof FLOATING)[keyof typeof FLOATING], left: Value, right: Value): Value {
  const { scalar, family } = withSign(site.type, true);
  if (family !== 'float') invalid('the result type is not a floating-point one');
  const { stored } = numberType(scalar, left.type.lanes);
  // Halves go through the library, where the builder cannot check them.
  if (left.type !== right.type || left.type.bits !== 8 * stored.laneBytes)
    invalid('the operands are not of the result type');
  return arithmetic(site.builder, operator, stored, flushed(site, left), flushed(site, right));
}

/** Moves a remainder that has the sign of the dividend to that of the divisor. Both are given as integers. */
function towardsDivisor(
  { builder }: Site,
  signs: readonly [Value, Value],
  isZero: Value,
  kept: Value,
  moved: Value,
): Value {
  const difference = builder.binary('xor', ...signs);
  const agree = builder.compare('sle', zero(difference.type), difference);
  return builder.select(builder.binary('or', agree, isZero), kept, moved);
}

export const ARITHMETIC: Handlers = {
  ...handlersFor(BINARY, (site, op) => site.builder.binary(op, site.value(0), site.value(1))),
  ...handlersFor(SHIFTS, (site, op) =>
    site.builder.binary(op, site.value(0), site.builder.resize(site.value(1), site.irType, false)),
  ),
  ...handlersFor(FLOATING, (site, operator) => floating(site, operator, site.value(0), site.value(1))),
  ...handlersFor({ SNegate: 0, FNegate: 0 }, (site) => negate(site.builder, withSign(site.type, true), site.value(0))),
  ...handlersFor({ Not: 0, LogicalNot: 0 }, (site) => site.builder.not(site.value(0))),
  ...handlersFor(EXTENDED, (site, [op, beyond]) => {
    const { builder } = site;
    const [left, right] = [site.operand(0), site.value(1)];
    const low = builder.binary(op, left.value, right);
    const isFlag = beyond === 'carry' || beyond === 'borrow';
    const high = isFlag
      ? builder.convert('zext', builder.compare('ult', beyond === 'carry' ? low : left.value, right), low.type)
      : builder.binary(beyond, left.value, right);
    const slot = newSlot(builder, expectKind(site.type, 'struct'));
    [low, high].forEach((value, index) => {
      const { type, offset } = partOf(site.type, index);
      write(builder, displace(builder, slot, offset), expectAlike({ type: left.type, value }, type));
    });
    return slot.address;
  }),
  LogicalEqual: (site) => site.builder.not(site.builder.binary('xor', site.value(0), site.value(1))),
  SMod(site) {
    const { builder } = site;
    const divisor = site.value(1);
    const remainder = builder.binary('srem', site.value(0), divisor);
    const isZero = builder.compare('eq', remainder, zero(remainder.type));
    return towardsDivisor(site, [remainder, divisor], isZero, remainder, builder.binary('add', remainder, divisor));
  },
  FRem: (site) => callLibrary(site, 'fmod', site.operands()),
  FMod(site) {
    const { builder, type } = site;
    const divisor = site.operand(1);
    const remainder = callLibrary(site, 'fmod', site.operands());
    const bits = integerType(remainder.type.bits, remainder.type.lanes);
    const signs = [builder.bitcast(remainder, bits), builder.bitcast(divisor.value, bits)] as const;
    const isZero = builder.compare('eq', builder.binary('add', signs[0], signs[0]), zero(bits));
    const value = towardsDivisor(site, signs, isZero, remainder, floating(site, '+', remainder, divisor.value));
    return callLibrary(site, 'copysign', [{ type, value }, divisor]);
  },
  VectorTimesScalar(site) {
    const vector = site.value(0);
    return floating(site, '*', vector, site.builder.splat(site.value(1), vector.type.lanes));
  },
  Dot(site) {
    const left = site.value(0);
    if (left.type.lanes <= GEOMETRIC_LANES) return callLibrary(site, 'dot', site.operands());
    const products = floating(site, '*', left, site.value(1));
    const terms = Array.from({ length: left.type.lanes }, (_, lane) => site.builder.extract(products, lane));
    return terms.reduce((sum, term) => floating(site, '+', sum, term));
  },
};
