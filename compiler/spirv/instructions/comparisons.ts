// Comparisons and tests, which give Booleans, and the choice that they steer.
import type { ComparisonOperator } from '../../check/tree.ts';
import type { Value } from '../../ir/nodes.ts';
import { compare } from '../../lower/numbers.ts';
import { callFor } from '../library.ts';
import { type Handlers, type Site, handlersFor } from '../site.ts';
import { irType, numberType, withSign } from '../types.ts';
import { expectAlike, passable } from '../values.ts';

const ORDERINGS = { LessThan: '<', LessThanEqual: '<=', GreaterThan: '>', GreaterThanEqual: '>=' } as const;
const OPPOSITES = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

/** The library function for each test of floating-point numbers. */
const TESTS = {
  IsNan: 'isnan',
  IsInf: 'isinf',
  IsFinite: 'isfinite',
  IsNormal: 'isnormal',
  SignBitSet: 'signbit',
  Ordered: 'isordered',
  Unordered: 'isunordered',
};

function holds(site: Site, operator: ComparisonOperator, signed = true): Value {
  const { builder } = site;
  const left = site.operand(0);
  const right = expectAlike(site.operand(1), left.type);
  const { lanes, bits } = left.value.type;
  if (bits > 1) return compare(builder, operator, withSign(left.type, signed), left.value, right.value);
  // LLVM compares Booleans as integers of one bit.
  const bytes = numberType('char', lanes);
  const [one, other] = [left, right].map(({ value }) => builder.resize(value, irType(bytes), signed));
  return compare(builder, operator, withSign(bytes, signed), one, other);
}

function differ(site: Site): Value {
  return site.builder.binary('or', holds(site, '<'), holds(site, '>'));
}

export const COMPARISONS: Handlers = {
  ...handlersFor({ IEqual: '==', INotEqual: '!=', FOrdEqual: '==', FUnordNotEqual: '!=' } as const, holds),
  ...Object.fromEntries(
    Object.entries(ORDERINGS).flatMap(([name, operator]) => [
      [`S${name}`, (site: Site) => holds(site, operator)],
      [`U${name}`, (site: Site) => holds(site, operator, false)],
      [`FOrd${name}`, (site: Site) => holds(site, operator)],
      [`FUnord${name}`, (site: Site) => site.builder.not(holds(site, OPPOSITES[operator]))],
    ]),
  ),
  FOrdNotEqual: differ,
  LessOrGreater: differ,
  FUnordEqual: (site) => site.builder.not(differ(site)),
  ...handlersFor(TESTS, (site, name) => callFor(site, name, site.operands())),
  ...handlersFor({ PtrEqual: 'eq', PtrNotEqual: 'ne' } as const, (site, op) =>
    site.builder.compare(op, site.value(0), site.value(1)),
  ),
  ...handlersFor({ Any: 'any', All: 'all' } as const, (site, op) => {
    const mask = site.value(0);
    return mask.type.lanes === 1 ? mask : site.builder.reduce(op, mask);
  }),
  Select(site) {
    const { builder, type } = site;
    const [ifTrue, ifFalse] = [1, 2].map((index) => expectAlike(site.operand(index), type));
    return builder.select(site.value(0), passable(builder, ifTrue), passable(builder, ifFalse));
  },
};
