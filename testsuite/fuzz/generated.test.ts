import { expect, test } from 'vitest';
import { settingsFor } from './builds.ts';
import { compare } from './compare.ts';
import { render } from './fragment.ts';
import { generateSample } from './generate/index.ts';
import { reduce } from './reduce.ts';
import { difference, initialMemories } from './sample.ts';
import { INT, times } from './types.ts';

const sources = times(400, (seed) => render(generateSample(seed).code));

test.each(times(30, (index) => index + 1))('the kernel of seed %i does what the interpreter does', async (seed) => {
  const sample = generateSample(seed);
  const { faults } = await compare(sample, settingsFor(seed, true));
  expect(faults).toEqual([]);
});

test.each(times(30, (index) => index + 31))('the kernel of seed %i does the same under any schedule', async (seed) => {
  expect((await compare(generateSample(seed), [])).faults).toEqual([]);
});

test.each([
  ['a cell that is read by its owner alone', /if \(l == \d+\) old\d+ = cell/],
  ['a guard before a barrier', /if \(i >= limit\) return;\n *barrier/],
  ['a pointer made from a distance', /\(uintptr_t\)second\d+ - \(uintptr_t\)first/],
  ['a ticket that crosses a barrier', /barrier.*\n *atomic_add.*ticket/],
  ['a lock in a loop with two ways in', /goto spin\d+_try/],
  ['a sub-group function', /sub_group_/],
  ['a shuffle among the active', /sub_group_ballot_bit_extract\(active/],
  ['warp-synchronous code', /volatile local uint \*warp/],
  ['a step that is an argument', /\+= stride/],
  ['a row of pixels', /vstore3\(\w+, i, /],
  ['a struct that a helper is given', /private record\w+ \*target/],
  ['a sum of floats', /float \*sum/],
])('%s is among the first kernels', (_, form) => {
  expect(sources.some((source) => form.test(source))).toBe(true);
});

function handWritten(body: string) {
  return {
    ...{ seed: 0, name: 'k', buildOptions: '', isPortable: true, range: { global: [8], local: [8], offset: [0] } },
    code: { parts: [`kernel void k(global int *out) { ${body} }`] },
    parameters: [{ kind: 'buffer', name: 'out', element: INT, length: 1, contents: 'zeros' }],
  };
}

test('a launch that hangs is a fault', async () => {
  // Only the interpreter lets the second work-item run while the first waits.
  const sample = handWritten('if (get_local_id(0)) atomic_inc(out); else while (!atomic_add(out, 0));');
  const { faults } = await compare(sample, [{ optimizes: true, width: 1 }]);
  expect(faults).toMatchObject([{ kind: 'Error: the launch hangs' }]);
});

test('a race is not blamed on the compiler', async () => {
  const { faults } = await compare(handWritten('*out = get_local_id(0);'), []);
  expect(faults).toEqual([{ kind: 'a race in the kernel', detail: expect.stringContaining('out[0]') }]);
});

test('a seed always gives the same kernel, and another seed another', () => {
  const [first, again, second] = [7, 7, 8].map((seed) => render(generateSample(seed).code).replaceAll(`_${seed}`, ''));
  expect(again).toBe(first);
  expect(second).not.toBe(first);
});

test('one wrong bit is a difference, and is named', () => {
  const sample = generateSample(1);
  const expected = initialMemories(sample);
  const actual = expected.map((bytes) => bytes.slice());
  expect(difference(sample, actual, expected)).toBeUndefined();
  actual[sample.parameters.findLastIndex(({ kind }) => kind === 'buffer')][0] ^= 1;
  expect(difference(sample, actual, expected)).toMatch(/^\w+\[0\] at byte 0 is /);
});

test('reduction keeps what a failure needs, and leaves a kernel that runs', async () => {
  const isLong = (text: string) => text.includes('switch') && text.length > 3000;
  const sample = generateSample(sources.findIndex(isLong));
  const before = render(sample.code);
  const stillFails = async () =>
    render(sample.code).includes('switch') && (await compare(sample, [])).faults.length === 0;
  await reduce(sample.code, stillFails);
  expect(await stillFails()).toBe(true);
  expect(render(sample.code).length).toBeLessThan(before.length / 2);
});
