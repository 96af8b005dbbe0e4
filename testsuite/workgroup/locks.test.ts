// Locks make progress at every width, or get a warning.
import { describe, expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { listing } from '../harness/kernels.ts';
import { holdsAtEveryWidth } from './cases.ts';

// out[0] is the lock, which is free at -1, and out[1] counts who has had it.
const TRY = '(atomic_cmpxchg(out, -1, 1) != -1)';
const WORK = 'float work = in[i]; for (int k = 0; k < in[0]; k++) work = work * 0.5f + 1; out[100 + i] = work > 0;';
const FENCE = 'mem_fence(CLK_GLOBAL_MEM_FENCE);';
const RELEASE = `${FENCE} out[1]++; ${FENCE} atomic_xchg(out, -1);`;
const HELPERS = `#define OUT __attribute__((noinline))
  OUT void attempt(global int *out, int *busy) { *busy = ${TRY}; }
  OUT void lock(global int *out) { while ${TRY}; }
  OUT void unlock(global int *out) { ${RELEASE} }`;

const LOCKS = {
  plain: `while ${TRY}; ${WORK} ${RELEASE}`,
  'polled through memory': `global int *seen = out + 200 + i; do { *seen = ${TRY}; ${WORK} } while (*seen); *seen = -1; ${RELEASE}`,
  'polled through an out-pointer': `int busy; do { attempt(out, &busy); ${WORK} } while (busy); ${RELEASE}`,
  'polled through a branch': `int busy[2] = {1, 1}; do { if (!${TRY}) busy[in[1] & 1] = 0; ${WORK} } while (busy[in[1] & 1]); ${RELEASE}`,
  'first tried ahead of its loop': `if ${TRY} { int at = 200 + i * (in[1] | 1) % 7; do out[at] = -1; while ${TRY}; }
    ${WORK} ${RELEASE}`,
  'whose loop has a body': `while ${TRY} for (int lap = 0; lap < 3; lap++) out[100 + i] = out[100 + i] * 3 + 1;
    ${WORK} ${RELEASE}`,
  'in helpers': `lock(out); ${WORK} unlock(out);`,
  'in a loop with two ways in': `if (i & 1) goto try; pause: out[100 + i] = 0; try: if ${TRY} goto pause; { ${WORK} } ${RELEASE}`,
  'by tickets': `int ticket = atomic_inc(out + 2);
    while (atomic_add(out + 1, 0) != ticket); ${WORK} atomic_dec(out + 3); atomic_inc(out + 1);`,
};

describe.each([
  ['alone', ''],
  ['before a sub-group function', 'out[100 + i] = sub_group_all(out[100 + i]);'],
])('%s', (_, after) => {
  test.each(Object.keys(LOCKS))('a lock %s', (name) =>
    holdsAtEveryWidth({
      body: `${LOCKS[name]} ${after}`,
      helpers: HELPERS,
      buildOptions: '-cl-std=CL3.0',
      mayHang: true,
      ranges: [{ global: [22], local: [22] }],
      model(out) {
        out.fill(1, 100, 122);
        out[1] = 21;
        if (name === 'by tickets') out.set([21, -23], 2);
      },
    }),
  );
});

// out[4] counts who has had the lock, and out[5] is a second one.
const SECOND = 'while (atomic_cmpxchg(out + 5, -1, 1) != -1); out[6]++; atomic_xchg(out + 5, -1);';
const AFTER_ALL = 'atomic_inc(out + 4); while (atomic_add(out + 4, 0) < (i / 8 + 1) * 8 - 1); atomic_inc(out + 6);';

test.each([
  ['a wait for all who have had a lock', `while ${TRY}; ${RELEASE} ${AFTER_ALL}`],
  [
    'the same, with the lock in a loop',
    `for (int k = 0; k < (in[0] > 100 ? 2 : 1); k++) { while ${TRY}; ${RELEASE} } ${AFTER_ALL}`,
  ],
  ['a lock within a lock', `while ${TRY}; ${SECOND} ${RELEASE} atomic_inc(out + 4);`],
  ['a lock after a lock', `while ${TRY}; ${RELEASE} ${SECOND} atomic_inc(out + 4);`],
  [
    'a wait for the other arm of a branch',
    `if (i & 1) while (atomic_add(out + 4, 0) < i / 8 * 8 + 3); else atomic_inc(out + 4);
    if (i & 1) atomic_inc(out + 4); atomic_inc(out + 1); atomic_inc(out + 6);`,
  ],
])('in a sub-group, %s ends', (_, body) =>
  holdsAtEveryWidth({
    body: `${body} out[100 + i] = sub_group_reduce_add(1);`,
    helpers: '#define kernel kernel __attribute__((intel_reqd_sub_group_size(8)))',
    buildOptions: '-cl-std=CL3.0',
    widths: [undefined],
    mayHang: true,
    ranges: [{ global: [16], local: [16] }],
    model(out) {
      out.fill(8, 100, 116);
      out[1] = out[4] = out[6] = 15;
    },
  }),
);

const sourceOf = (body) =>
  `${HELPERS}\nkernel void test(global int *out, global int *in) {\n  int i = get_local_id(0);\n${body} }`;
const warningsOf = (body, options = '') =>
  compile(sourceOf(body), { buildOptions: `-cl-std=CL3.0 ${options}` }).warnings;

describe.each(['barrier(CLK_GLOBAL_MEM_FENCE);', 'sub_group_barrier(CLK_GLOBAL_MEM_FENCE);'])('across %s', (sync) => {
  test('a lock that all ask for gets a warning at its line, which -Werror lets pass', () => {
    expect(warningsOf(`while ${TRY};\n${sync} ${RELEASE}`, '-Werror')).toMatchObject([
      { severity: 'warning', line: 7, message: expect.stringContaining('may wait for ever') },
    ]);
  });

  test('a lock that one asks for gets none, nor does one that is released in time', () => {
    expect(warningsOf(`if (i == 0) while ${TRY};\n${sync} if (i == 0) { ${RELEASE} }`)).toEqual([]);
    expect(warningsOf(`while ${TRY}; ${RELEASE} ${sync} in[i] = 1;`)).toEqual([]);
  });
});

test.each([
  [
    'a compare-and-swap loop',
    'int old, seen = out[0]; do old = seen; while ((seen = atomic_cmpxchg(out, old, old * 3 + i)) != old);',
  ],
  ['a loop that counts as it goes', 'for (int k = 0; k < 99; k++) if (atomic_inc(out) < in[i]) out[i] = k;'],
])('%s waits for nobody', (_, body) => {
  expect(listing('report', sourceOf(body), { width: 4 })).toContain('4 work-items a step');
});
