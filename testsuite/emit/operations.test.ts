import { describe, expect, test } from 'vitest';
import { integer } from '../../compiler/ir/constants.ts';
import { byteSize, integerType, scalarOf, typeOf } from '../../compiler/ir/types.ts';
import { Case, disagreements } from './harness.ts';
import { Random } from '../ir/random.ts';
import { ELEMENTS, INTEGERS, SIGNATURES, STORABLE } from './signatures.ts';

const LANES = [1, 2, 3, 4, 8, 12, 16];

/** The ways in which an operand may come, each of which has its own instructions for some operations. */
const FORMS = {
  loaded: (sample, type) => sample.input(type),
  splat: (sample, type) => sample.builder.splat(sample.input(scalarOf(type)), type.lanes),
  constant: (sample, type) => sample.random.varied(type),
  'uniform constant': (sample, type) => integer(type, sample.random.pattern(type)),
  small(sample, type) {
    if (type.isFloat || type.bits <= 8) return sample.input(type);
    const narrow = sample.input(integerType(Math.max(8, type.bits / sample.random.pick([2, 4])), type.lanes));
    return sample.builder.resize(narrow, type, sample.random.oneIn(2));
  },
};

const PAIRINGS = [
  ['loaded', 'loaded'],
  ['loaded', 'splat'],
  ['loaded', 'constant'],
  ['loaded', 'uniform constant'],
  ['small', 'small'],
  ['small', 'uniform constant'],
];

function casesFor(items, build) {
  const random = new Random(1);
  return items.map((item, index) => {
    const sample = new Case(`case${index}`, random);
    build(sample, item);
    return sample;
  });
}

const product = (lefts, rights) => lefts.flatMap((left) => rights.map((right) => [left, right]));

describe('generated code agrees with evaluate', () => {
  test.each([...new Set(SIGNATURES.map(({ name }) => name))])('on %s, for every type and form of operand', (name) => {
    const signatures = SIGNATURES.filter((signature) => signature.name === name);
    const cases = casesFor(product(signatures, LANES), (sample, [{ operation, operands, result }, lanes]) => {
      for (const [first, rest] of PAIRINGS) {
        const args = operands.map((element, index) =>
          FORMS[index === 0 ? first : rest](sample, typeOf(element, lanes)),
        );
        sample.result(sample.builder.append(operation, typeOf(result, lanes), args));
      }
    });
    expect(disagreements(cases, 3)).toEqual([]);
  });

  test('on selections with one condition for all lanes', () => {
    const cases = casesFor(product(ELEMENTS, LANES), (sample, [element, lanes]) => {
      const type = typeOf(element, lanes);
      sample.result(sample.builder.select(sample.input(typeOf('i1')), sample.input(type), sample.input(type)));
    });
    expect(disagreements(cases, 6)).toEqual([]);
  });

  test('on bitcasts between all types of one size', () => {
    const types = product(STORABLE, [1, 2, 3, 4, 6, 8, 16, 32]).map(([element, lanes]) => typeOf(element, lanes));
    const pairs = product(types, types).filter(([from, to]) => byteSize(from) === byteSize(to));
    const cases = casesFor(pairs, (sample, [from, to]) =>
      sample.result(sample.builder.bitcast(sample.input(from), to)),
    );
    expect(disagreements(cases, 2)).toEqual([]);
  });

  test('on reductions of masks in which one lane differs from the rest', () => {
    const cases = casesFor(product(INTEGERS, [2, 3, 4, 5, 8, 12, 16, 17, 32]), (sample, [element, lanes]) => {
      const { builder } = sample;
      const type = typeOf(element, lanes);
      const numbers = builder.join(Array.from({ length: lanes }, (_, lane) => integer(scalarOf(type), lane)));
      const odd = builder.binary('urem', sample.input(scalarOf(type)), integer(scalarOf(type), lanes + 2));
      for (const [comparison, op] of product(['eq', 'ne', 'slt', 'ult'], ['any', 'all', 'bitmask'])) {
        sample.result(builder.reduce(op, builder.compare(comparison, numbers, builder.splat(odd, lanes))));
      }
    });
    expect(disagreements(cases, 30)).toEqual([]);
  });

  test('on truncations after a clamp, whether or not it is to the bounds of the result', () => {
    const widths = product([16, 32, 64], [8, 16, 32]).filter(([from, to]) => from > to);
    const cases = casesFor(product(widths, [1, 4, 16]), (sample, [[from, to], lanes]) => {
      const { builder } = sample;
      const type = integerType(from, lanes);
      const highs = [2 ** to - 1, 2 ** (to - 1) - 1, 100, 2 ** to];
      for (const [[low, high], minimum] of product(product([0, -(2 ** (to - 1)), 1], highs), ['smin', 'umin'])) {
        const raised = builder.binary('smax', sample.input(type), integer(type, low));
        const clamped = builder.binary(minimum, raised, integer(type, high));
        sample.result(builder.convert('trunc', clamped, integerType(to, lanes)));
      }
    });
    expect(disagreements(cases, 6)).toEqual([]);
  });

  test('on quotients at and just below whole numbers', () => {
    const ops = product(['sdiv', 'udiv'], [19, 20, 31, 32]);
    const cases = casesFor(product(ops, ['loaded', 'splat', 'uniform constant']), (sample, [[op, bits], form]) => {
      const { builder } = sample;
      const type = typeOf('i32', 16);
      const limit = (value) => builder.binary('and', value, integer(type, 2 ** bits - 1));
      const divisor = FORMS[form](sample, type);
      const dividend = limit(sample.input(type));
      const multiple = builder.binary('sub', dividend, builder.binary('urem', dividend, divisor));
      for (const step of [0, 1]) {
        sample.result(builder.binary(op, limit(builder.binary('sub', multiple, integer(type, step))), divisor));
      }
    });
    expect(disagreements(cases, 30)).toEqual([]);
  });
});
