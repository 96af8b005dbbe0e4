// A share of what `npm run collectives` checks in full: each function, each type and each size, but not each pair.
import { expect, test } from 'vitest';
import { EVERY_WIDTH } from '../harness/kernels.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { runSanitized } from '../sanitize/harness.ts';
import { nonUniformCalls, uniformCalls, workGroupCalls } from './model.ts';
import { faultsOf, jobOf } from './trial.ts';

const holds = (trial, options, width) => expect(faultsOf(trial, runOnClwasm(jobOf(trial, options), width))).toEqual([]);

/** One call in `every`, from the one at `first`. */
const share = (calls, every, first = 0) =>
  Object.fromEntries(Object.entries(calls).filter((_, index) => index % every === first % every));

test.each(['int', 'uint', 'long', 'ulong', 'half', 'float', 'double'])('work-groups combine %s', (type) =>
  holds({ type, calls: share(workGroupCalls(type), type === 'int' ? 1 : 4, type.length) }),
);

test.each(EVERY_WIDTH)('sub-groups of four, and work-groups, combine at width %s', (width) => {
  holds({ type: 'int', size: 4, calls: uniformCalls('int') }, '', width);
  holds({ type: 'int', calls: share(workGroupCalls('int'), 11) }, '', width);
});

test.each([
  ['int', 4, 1],
  ['ulong', 8, 1],
  ['float', 32, 2],
  ['char', 16, 4],
  ['ushort', 32, 5],
  ['half', 8, 4],
  ['double', 4, 4],
  ['uint', 64, 7],
  ['ulong', 64, 5],
])('the active work-items share %s in sub-groups of %i', (type, size, every) =>
  holds({ type, size, calls: share(nonUniformCalls(type, size), every), diverges: true }),
);

test('a helper that is not inlined serves whole sub-groups, also without optimisation', () => {
  const trial = {
    type: 'long',
    size: 16,
    calls: share(nonUniformCalls('long', 16), 4),
    diverges: true,
    inHelper: true,
  };
  holds(trial);
  holds(trial, '-cl-opt-disable');
});

test('sanitized sub-groups give the same', () => {
  const trial = { type: 'short', size: 32, calls: share(uniformCalls('short'), 3) };
  expect(faultsOf(trial, runSanitized(jobOf(trial)))).toEqual([]);
});
