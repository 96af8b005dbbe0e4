import { describe, expect, it } from 'vitest';
import { runOnClwasm } from '../peers/clwasm.ts';
import { PROGRAMS, failedAssertions, jobOf } from './programs.ts';

describe.each([
  ['optimised, four work-items a step', '', 4],
  ['unoptimised', '-cl-opt-disable', 1],
])('%s', (_, options, width) => {
  it.each(PROGRAMS)('every assertion of %s holds', (name) => {
    const job = jobOf(name, options);
    expect(failedAssertions(job, runOnClwasm(job, width))).toEqual([]);
  });
});

it('reports an assertion that is false, and one that is not reached', () => {
  const source =
    '#include "assert.h"\nTEST {\nASSERT(1, 1);\nASSERT(0, get_global_id(0) / 20);\nreturn;\nASSERT(1, 1);\n}';
  const job = { ...jobOf(PROGRAMS[0]), source };
  expect(failedAssertions(job, runOnClwasm(job))).toEqual([
    expect.stringMatching(/^line 4, items 20:/),
    expect.stringMatching(/^line 6, items 0,1,/),
  ]);
});
