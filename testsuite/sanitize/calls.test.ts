import { beforeAll, expect, test } from 'vitest';
import { reportOf, sanitized } from './harness.ts';

const levels = (name, count, calls) =>
  Array.from({ length: count }, (_, level) => {
    const call = `${name}${level}(p, n / 2);`;
    return `__attribute__((noinline)) void ${name}${level + 1}(global int *p, int n) { ${calls(call)} }`;
  }).join('\n');

const SOURCE = `
void set(global int *p, int i) { p[i] = get_global_id(0); } // set
void both(global int *p, int i, int j) {
  set(p, i); // first
  set(p, j); // second
}
kernel void stray(global int *p, int i, int j) { both(p, i, j); } // stray
kernel void race(global int *p) {
  if (get_global_id(0) == 0) set(p, 0); // early
  else both(p, 1, 0); // late
}
void meet(void) { barrier(CLK_LOCAL_MEM_FENCE); } // meet
kernel void parted(void) {
  if (get_local_id(0) == 0) meet(); // one
  else meet(); // other
}
void fork0(global int *p, int n) { p[1] = n; } // leaf
${levels('fork', 40, (call) => `if (n & 1) ${call} else ${call}`)}
kernel void forks(global int *p, int n) { fork40(p, n); }`;

let kernels, at;
beforeAll(async () => ({ kernels, at } = await sanitized(SOURCE)));

test.each([
  [9, 0, 'first'],
  [0, 9, 'second'],
])('a report gives the calls that led to it', async (i, j, mark) => {
  const lines = (await reportOf(kernels.stray({ global: [1] }, new Int32Array(2), i, j))).split('\n');
  expect(lines.slice(2)).toEqual([`    in set, called at ${at(mark)}`, `    in both, called at ${at('stray')}`]);
});

test('a race gives the calls of both accesses', async () => {
  const lines = (await reportOf(kernels.race({ global: [2] }, new Int32Array(2)))).split('\n');
  expect(lines.slice(2).filter((line) => line.includes('called'))).toEqual([
    `    in set, called at ${at('second')}`,
    `    in both, called at ${at('late')}`,
    `    in set, called at ${at('early')}`,
  ]);
});

test("a helper's barrier is another one for each call", async () => {
  const report = await reportOf(kernels.parted({ global: [2], local: [2] }));
  expect(report).toMatch(new RegExp(`divergence.*called at ${at('one')}\n.*called at ${at('other')}$`, 's'));
});

test('of more chains than have numbers, the innermost calls are given', async () => {
  const report = await reportOf(kernels.forks({ global: [1] }, new Int32Array(1), 12345));
  expect(report).toMatch(
    new RegExp(`at ${at('leaf')}\n    in fork0, .*\n    in fork1, [^]*in fork15, .*\n    and \\d+ more$`),
  );
});
