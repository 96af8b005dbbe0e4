import { test } from 'vitest';
import { holdsAtEveryWidth } from './cases.ts';
import { groupsOf } from './groups.ts';

const RANGES = [
  { global: [64], local: [32] },
  { global: [42], local: [21] },
  { global: [3], local: [1] },
  { global: [16, 16], local: [8, 8] },
  { global: [10, 3, 4], local: [5, 3, 2] },
];

const PRELUDE = `local int shared[64];
  int size = get_local_size(0) * get_local_size(1) * get_local_size(2);
  int me = (get_local_id(2) * get_local_size(1) + get_local_id(1)) * get_local_size(0) + get_local_id(0);
  int next = (me + 1) % size;
  #define SYNC barrier(CLK_LOCAL_MEM_FENCE)
`;

/** The model of a work-item is a generator that yields at each barrier. */
const shape = (name, body, item, helpers) =>
  test(name, () =>
    holdsAtEveryWidth({
      body: PRELUDE + body,
      helpers,
      ranges: RANGES,
      model(out, input, range) {
        for (const ids of groupsOf(range)) {
          const [shared, size] = [new Int32Array(64), ids.length];
          let running = ids.map((i, me) => item({ out, input, shared, size, i, me, next: (me + 1) % size }));
          while (running.length > 0) running = running.filter((generator) => !generator.next().done);
        }
      },
    }),
  );

shape(
  'values, truth values and ids cross a barrier',
  'int v = in[i]; bool big = in[i + 1] > 50; shared[me] = v; SYNC; out[i] = big ? shared[next] - v : me;',
  function* ({ out, input, shared, i, me, next }) {
    shared[me] = input[i];
    yield;
    out[i] = input[i + 1] > 50 ? shared[next] - input[i] : me;
  },
);

shape(
  'conditional barriers in nested loops run each effect once',
  `shared[me] = me;
   for (int a = 0; a < in[0] % 2 + 2; a++) {
     for (int b = 0; b < in[a] % 2 + 3; b++) {
       out[i]++;
       if ((a + b) & 1) { SYNC; int v = shared[next]; SYNC; shared[me] = v + b; }
     }
     out[i] += shared[me];
   }`,
  function* ({ out, input, shared, i, me, next }) {
    shared[me] = me;
    for (let a = 0; a < (input[0] % 2) + 2; a++) {
      for (let b = 0; b < (input[a] % 2) + 3; b++) {
        out[i]++;
        if (!((a + b) & 1)) continue;
        yield;
        const v = shared[next];
        yield;
        shared[me] = v + b;
      }
      out[i] += shared[me];
    }
  },
);

shape(
  'a barrier loop with two ways to its latch, whose arms rejoin after barriers',
  `int v = in[i], at = i;
   for (int k = 0; k < 5; k++, at += 3) {
     shared[me] = v;
     if (in[k] & 1) { SYNC; v += shared[next]; SYNC; continue; }
     if (in[k] & 2) { SYNC; v -= shared[0]; } else { SYNC; v ^= in[at]; }
     SYNC;
   }
   out[i] = v;`,
  function* ({ out, input, shared, i, me, next }) {
    let v = input[i];
    for (let k = 0; k < 5; k++) {
      shared[me] = v;
      yield;
      v = input[k] & 1 ? v + shared[next] : input[k] & 2 ? v - shared[0] : v ^ input[i + 3 * k];
      yield;
    }
    out[i] = v;
  },
);

shape(
  'a guarded barrier in a loop whose trip count varies',
  `int v = 0;
   for (int k = 0; k < 2 + in[i] % 4; k++) { if (k == 1) { shared[me] = v; SYNC; v += shared[next]; } v += in[i + k]; }
   out[i] = v;`,
  function* ({ out, input, shared, i, me, next }) {
    let v = 0;
    for (let k = 0; k < 2 + (input[i] % 4); k++) {
      if (k === 1) {
        shared[me] = v;
        yield;
        v += shared[next];
      }
      v += input[i + k];
    }
    out[i] = v;
  },
);

shape(
  'work-items that return before a barrier take no further part',
  `shared[me] = in[i];
   if (in[i] < 35) return;
   for (int k = 0; k < in[1] % 2 + 2; k++) { SYNC; out[i] += shared[next] + k; }`,
  function* ({ out, input, shared, i, me, next }) {
    shared[me] = input[i];
    for (let k = 0; input[i] >= 35 && k < (input[1] % 2) + 2; k++) {
      yield;
      out[i] += shared[next] + k;
    }
  },
);

shape(
  'an untaken return and an untaken endless loop leave the ids right',
  'if (in[i] < 0) return; while (in[i + 1] < 0); shared[me] = i; SYNC; out[i] = shared[next] + me;',
  function* ({ out, shared, i, me, next }) {
    shared[me] = i;
    yield;
    out[i] = shared[next] + me;
  },
);

shape(
  'private arrays and structs outlive a barrier in a helper',
  `int a[200]; struct { char c[3]; long l; } s = {{1, 2, 3}, i};
   for (int k = 0; k < 200; k++) a[k] = in[i + k];
   s.c[in[i] % 3] = 9;
   int v = pass(shared, me, next, a[in[i]]);
   out[i] = a[v + 100] + s.c[v % 3] + s.l;`,
  function* ({ out, input, shared, i, me, next }) {
    shared[me] = input[i + input[i]];
    yield;
    const v = shared[next];
    out[i] = input[i + v + 100] + (v % 3 === input[i] % 3 ? 9 : (v % 3) + 1) + i;
  },
  `int pass(local int *shared, int me, int next, int v) {
     shared[me] = v;
     barrier(CLK_LOCAL_MEM_FENCE);
     return shared[next];
   }`,
);

shape(
  'a compare-exchange loop between barriers ends',
  `if (me == 0) shared[0] = 0;
   SYNC;
   int seen; do seen = shared[0]; while (atomic_cmpxchg(shared, seen, seen + in[i]) != seen);
   SYNC;
   out[i] = shared[0];`,
  function* ({ out, input, shared, i }) {
    shared[0] += input[i];
    yield;
    out[i] = shared[0];
  },
);

shape(
  'a scan whose active work-items change with each pass',
  `shared[me] = in[i];
   for (int d = 1; d < size; d *= 2) { SYNC; int v = me >= d ? shared[me - d] : 0; SYNC; shared[me] += v; }
   out[i] = shared[me];`,
  function* ({ out, input, shared, i, me }) {
    shared[me] = input[i];
    yield;
    out[i] = shared.subarray(0, me + 1).reduce((sum, v) => sum + v);
  },
);

shape(
  'a ladder of conditional barriers, after some work-items have returned',
  `int v = shared[me] = in[i];
   if (v < 10) return;
   #define RUNG(k) if (in[k] & 1) { SYNC; v += shared[next]; } v = v * 3 % 1000 + k;
   RUNG(0) RUNG(1) RUNG(2) RUNG(3) RUNG(4) RUNG(5) RUNG(6) RUNG(7) RUNG(8)
   out[i] = v;`,
  function* ({ out, input, shared, i, me, next }) {
    let v = (shared[me] = input[i]);
    if (v < 10) return;
    yield;
    for (let k = 0; k < 9; k++) v = (((v + (input[k] & 1 ? shared[next] : 0)) * 3) % 1000) + k;
    out[i] = v;
  },
);
