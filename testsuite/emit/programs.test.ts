import { expect, test } from 'vitest';
import { Generator } from './generator.ts';
import { disagreements } from './harness.ts';
import { Random } from '../ir/random.ts';

/** Set `CLWASM_EMIT_BATCHES` for a longer search. */
const BATCHES = Number(process.env.CLWASM_EMIT_BATCHES ?? 6);

test.each(Array.from({ length: BATCHES }, (_, batch) => batch))(
  'random functions with loops, calls and overlapping accesses run as they are interpreted (batch %i)',
  (batch) => {
    const seeds = Array.from({ length: 40 }, (_, index) => 40 * batch + index);
    const generated = seeds.map((seed) => new Generator(`seed${seed}`, new Random(seed)));
    const cases = generated.map(({ sample }) => sample);
    const callees = generated.flatMap((generator) => generator.callees);
    expect(disagreements(cases, 2, callees)).toEqual([]);
  },
);
