import { expect, test } from 'vitest';
import { typeOf } from '../../compiler/ir/types.ts';
import { Case, disagreements } from './harness.ts';
import { Random } from '../ir/random.ts';
import { ELEMENTS } from './signatures.ts';

const sequence = (length, pick) => Array.from({ length }, (_, position) => pick(position));

test.each(ELEMENTS)('shuffles of %s vectors, scalars and constants pick the right lanes', (element) => {
  const random = new Random(2);
  const cases = sequence(150, (index) => {
    const sample = new Case(`case${index}`, random);
    const operands = sequence(1 + random.below(4), () => {
      const type = typeOf(element, random.pick([1, 1, 2, 3, 4, 8, 16, 16, 24]));
      if (random.oneIn(6)) return random.varied(type);
      // A computed operand cannot be read again from memory.
      return random.oneIn(2)
        ? sample.input(type)
        : sample.builder.select(sample.input(typeOf('i1')), sample.input(type), sample.input(type));
    });
    const total = operands.reduce((sum, operand) => sum + operand.type.lanes, 0);
    const [run, stride, start] = [random.pick([1, 1, 2, 4]), random.pick([0, 1, 2, 3, 4, 8]), random.below(total)];
    const starts = sequence(32, (position) => (index % 2 ? random.below(total) : start + position * stride));
    const lanes = random.pick([1, 2, 3, 4, 8, 16, 32]);
    const picks = sequence(lanes, (position) => (starts[Math.floor(position / run)] * run + (position % run)) % total);
    const shuffled = sample.builder.shuffle(operands, picks);
    sample.result(shuffled);
    sample.result(
      sample.builder.shuffle(
        [shuffled],
        sequence(random.pick([3, 4]), () => random.below(lanes)),
      ),
    );
    if (element === 'i8' || element === 'i16')
      sample.result(sample.builder.convert('zext', shuffled, typeOf('i32', lanes)));
    sample.result(sample.builder.extract(shuffled, random.below(lanes)));
    return sample;
  });
  expect(disagreements(cases, 2)).toEqual([]);
});

test.each(ELEMENTS)('%s fields are taken apart and interleaved again at every stride and width', (element) => {
  const random = new Random(3);
  const cases = [2, 3, 4, 8, 16].flatMap((stride) =>
    [2, 4, 8, 16].map((width) => {
      const sample = new Case(`stride${stride}width${width}`, random);
      const { builder } = sample;
      const records = sample.input(typeOf(element, stride * width));
      const fields = sequence(stride, (field) =>
        builder.shuffle(
          [records],
          sequence(width, (item) => item * stride + field),
        ),
      );
      for (const field of fields) sample.result(field);
      const picks = sequence(stride * width, (position) => (position % stride) * width + Math.floor(position / stride));
      sample.result(builder.shuffle(fields.toReversed(), picks));
      return sample;
    }),
  );
  expect(disagreements(cases, 2)).toEqual([]);
});
