import { describe, test } from 'vitest';
import { holdsAtEveryWidth } from './cases.ts';

const ranges = [{ global: [1] }, { global: [37] }, { global: [128] }];

/** The body ends by storing to `out[i]`, or not at all where `item` gives nothing. */
const each = (name, body, item, helpers) =>
  test(name, () =>
    holdsAtEveryWidth({
      body,
      helpers,
      ranges,
      model(out, input, { global: [n] }) {
        for (let i = 0; i < n; i++) out[i] = item(i, input, n, out) ?? out[i];
      },
    }),
  );

describe('branches', () => {
  each('a store happens only in the lanes that take its branch', 'if (in[i] < 50) out[i] = i;', (i, a) =>
    a[i] < 50 ? i : undefined,
  );

  each(
    'arms that load meet again with their own values',
    'int v; if (in[i] < 30) v = in[i + 1]; else if (in[i] < 60) v = in[in[i]]; else v = 7; out[i] = v;',
    (i, a) => (a[i] < 30 ? a[i + 1] : a[i] < 60 ? a[a[i]] : 7),
  );

  each(
    'a uniform branch inside a divergent one skips no waiting lane',
    'if (in[i] & 1) { if (in[0] >= 0) { out[i] = 1; return; } out[i] = 2; } else out[i] = in[i + 2];',
    (i, a) => (a[i] & 1 ? 1 : a[i + 2]),
  );

  each(
    'a switch falls through',
    `int v = 0;
     switch (in[i] % 6) {
       case 0: v += in[1];
       case 1: v += in[i + 3]; break;
       case 3: return;
       default: v = 9;
       case 5: v++;
     }
     out[i] = v;`,
    (i, a) => [a[1] + a[i + 3], a[i + 3], 10, undefined, 10, 1][a[i] % 6],
  );

  each(
    'an idle lane neither divides by zero nor follows a wild index',
    'int d = in[i] % 3, far = d ? i : 0x3fffffff; if (d) out[i] = in[far] / d;',
    (i, a) => (a[i] % 3 ? Math.trunc(a[i] / (a[i] % 3)) : undefined),
  );
});

describe('loops', () => {
  each(
    'short counted loops run every trip once, however few they are',
    `int sum = 0, end = in[i] % 14, k = in[i + 1] % 5;
     do sum += in[k]; while ((k += 3) < end);
     for (uint j = 0; j != end; j++) sum = 3 * sum + in[j];
     out[i] = sum;`,
    (i, a) => {
      let [sum, k] = [0, a[i + 1] % 5];
      do sum += a[k];
      while ((k += 3) < a[i] % 14);
      return a.subarray(0, a[i] % 14).reduce((total, v) => (3 * total + v) | 0, sum);
    },
  );

  each(
    'each lane leaves with the counter that it had then',
    'int k = 0; while (in[i + k] > 20) k++; out[i] = k;',
    (i, a) => a.subarray(i).findIndex((v) => v <= 20),
  );

  each(
    'break, continue and return leave nested loops',
    `int sum = 0;
     for (int j = 0; j < in[i] % 7; j++) {
       for (int k = 0; k < in[1] % 3 + 4; k++) {
         int v = in[i + j * 5 + k];
         if (v < 20) continue;
         if (v > 96) return;
         if (v > 85) break;
         if (v == 50) goto done;
         sum += v + j;
       }
       out[i] = -sum;
     }
     done: out[i] = sum;`,
    (i, a) => {
      let sum = 0;
      let stored;
      for (let j = 0; j < a[i] % 7; j++) {
        for (let k = 0; k < (a[1] % 3) + 4; k++) {
          const v = a[i + j * 5 + k];
          if (v < 20) continue;
          if (v > 96) return stored;
          if (v > 85) break;
          if (v === 50) return sum;
          sum += v + j;
        }
        stored = -sum;
      }
      return sum;
    },
  );

  each(
    'a cycle with two ways in',
    `int v = in[i], n = 0;
     if (v & 1) goto odd;
     even: v -= 3;
     n += 2;
     odd: v -= 4;
     n++;
     if (v > 0) goto even;
     out[i] = n;`,
    (i, a) => {
      let [v, n] = a[i] & 1 ? [a[i] - 4, 1] : [a[i] - 7, 3];
      while (v > 0) [v, n] = [v - 7, n + 3];
      return n;
    },
  );

  test('a lock taken in a loop does not hang the other lanes', () =>
    holdsAtEveryWidth({
      body: 'while (atomic_cmpxchg(out, -1, 1) != -1); out[1] += in[i]; atomic_xchg(out, -1);',
      ranges,
      model(out, input, { global: [n] }) {
        for (let i = 0; i < n; i++) out[1] += input[i];
      },
    }));
});

describe('bets that some steps lose', () => {
  const clamp = (v, low, high) => Math.min(Math.max(v, low), high);
  each('a range guard', 'if (i >= 21 && i != 30) out[i] = in[i];', (i, a) => (i >= 21 && i !== 30 ? a[i] : undefined));

  each(
    'a clamped window',
    `int sum = 0;
     for (int d = -in[2] % 5; d < 4; d++) sum += in[clamp(i + d, 0, (int)get_global_size(0) - 1)];
     out[i] = sum;`,
    (i, a, n) => {
      let sum = 0;
      for (let d = -a[2] % 5; d < 4; d++) sum += a[clamp(i + d, 0, n - 1)];
      return sum;
    },
  );

  each(
    'rows and columns from one id, also below zero',
    'int w = in[3] % 9 + 19, j = i - 40; out[i] = in[500 + j / w * 64 + j % w] + in[(i & 31) + (i >> 5)] + in[abs(j)];',
    (i, a) => {
      const [w, j] = [(a[3] % 9) + 19, i - 40];
      return a[500 + Math.trunc(j / w) * 64 + (j % w)] + a[(i & 31) + (i >> 5)] + a[Math.abs(j)];
    },
  );

  each(
    'values that wrap within a step',
    `int big = i + in[0] - in[0] + 0x7fffffec;
     out[i] = (big < 0x7ffffff0) + 2 * ((uint)(i - 9) < 5) + 4 * in[(uchar)(i + 230)];`,
    (i, a) => (((i + 0x7fffffec) | 0) < 0x7ffffff0) + 2 * ((i - 9) >>> 0 < 5) + 4 * a[(i + 230) & 255],
  );

  each(
    'indices that are reflected, mirrored and halved',
    `int x = i - 9, y = x;
     if (x < 0) x = -x - 1;
     if (x >= 60) x = 119 - x;
     out[i] = in[x] + 100 * in[200 + min(88 - y, max(y, -y))] + 10000 * in[99 + (2 * y - 3) / 2 + ((4 * y + 1) >> 2)];`,
    (i, a) => {
      const y = i - 9;
      const x = y < 0 ? -y - 1 : y >= 60 ? 119 - y : y;
      return a[x] + 100 * a[200 + Math.min(88 - y, Math.abs(y))] + 10000 * a[99 + Math.trunc((2 * y - 3) / 2) + y];
    },
  );

  each(
    'strides that are known only at run time, and wrap or are zero',
    `int zero = in[0] - in[get_group_id(1)], big = i * (zero + 0x10000003), small = i * (zero + 3) + 0x7fffff90;
     out[i] = (big < 77) + 2 * (small < 0x7fffffa5) + 4 * (i * zero <= 0) + 8 * (max(-small, 5) & 1);`,
    (i) => {
      const [big, small] = [Math.imul(i, 0x10000003), (3 * i + 0x7fffff90) | 0];
      return (big < 77) + 2 * (small < 0x7fffffa5) + 4 + 8 * (Math.max(-small | 0, 5) & 1);
    },
  );

  each('a store that is repeated', 'out[i] = 5; if (i > 18) out[i] += in[max(i - 23, 0)];', (i, a) =>
    i > 18 ? 5 + a[Math.max(i - 23, 0)] : 5,
  );

  each(
    'an effect is not repeated for a test that follows it',
    'out[i] += 5; if (i < 19) out[i] += in[max(i - 3, 0)];',
    (i, a) => (i < 19 ? 4 + a[Math.max(i - 3, 0)] : 4),
  );
});

describe('private memory and calls', () => {
  each(
    'accesses of one size that overlap',
    `int4 a[5];
     for (int k = 0; k < in[0] / 100 + 5; k++) a[k] = vload4(i + k, in);
     out[i] = vload4(0, (int *)a + in[i] % 16).w;`,
    (i, a) => a[4 * i + (a[i] % 16) + 3],
  );

  each(
    'an array with uniform and varying indices',
    `int a[8], n = in[0] % 2 + 7;
     for (int k = 0; k < n; k++) a[k] = in[i + k];
     a[in[i] % 7] += 100;
     int s = 0;
     for (int k = 0; k < 7; k++) s += a[(k + n) % 7] * k;
     out[i] = s;`,
    (i, input) => {
      const a = input.slice(i, i + 7);
      a[input[i] % 7] += 100;
      return a.reduce((sum, _, k) => sum + a[(k + (input[0] % 2) + 7) % 7] * k, 0);
    },
  );

  each(
    'a function that stays a call sees ids, masks and private pointers',
    'int cell[2] = {1, 2}; if (in[i] > 30) cell[0] = note(cell + 1, out, in[i]); out[i] += cell[0] + cell[1];',
    (i, a) => (a[i] > 60 ? i + 3 + a[i] : a[i] > 30 ? -1 + 4 + a[i] : 2),
    `__attribute__((noinline)) int note(int *cell, global int *out, int v) {
       *cell = v;
       if (v <= 60) return 4;
       out[get_global_id(0)] = get_global_id(0);
       return 3;
     }`,
  );

  each(
    'a struct that helpers share in two places, with accesses of several sizes',
    `State s = {{1, 2, 3, 4, 5, 6}, 7};
     for (int k = 0; k < in[i] % 3; k++) mix(s.words, &s.words[2], &s, in[i + k]);
     int other[3] = {8, 9, in[i]};
     swap(other + in[i] % 2, s.words + 1);
     out[i] = s.words[in[i] % 6] + other[0] * 3 + other[1] * 5 + (int)(s.total >> 30) + s.words[0];`,
    (i, a) => {
      const [words, other] = [
        [1, 2, 3, 4, 5, 6],
        [8, 9, a[i]],
      ];
      let total = 7n;
      for (let k = 0; k < a[i] % 3; k++) {
        words[a[i + k] % 4] += a[i + k];
        [words[0], words[3]] = [words[3], words[0]];
        total += BigInt(words[2]) << 31n;
      }
      [other[a[i] % 2], words[1]] = [words[1], other[a[i] % 2]];
      return words[a[i] % 6] + other[0] * 3 + other[1] * 5 + Number(total >> 30n) + words[0];
    },
    `typedef struct { int words[6]; long total; } State;
     __attribute__((noinline)) void swap(int *a, int *b) { int kept = *a; *a = *b; *b = kept; }
     __attribute__((noinline)) void mix(int *low, int *high, State *s, int v) {
       low[v % 4] += v;
       swap(low, high + 1);
       s->total += (long)*high << 31;
     }`,
  );

  each(
    'vectors that cross calls as components, and whole',
    `int3 v = (int3)(in[i], i, 7);
     if (in[i] > 20) v = turn(v, vload3(i, in), (long2)(i, in[i]));
     int3 w = turn(turn(v.zyx, (int3)(1, 2, 3), (long2)1), (int3)(i, 5, in[i]), (long2)(0, i));
     out[i] = v.x * v.y + 3 * w.x - w.y * w.z;`,
    (i, a) => {
      const turn = ([x, y, z], [p, q, r], [low, high]) => [y + p, z - q + low, x + 2 * r - high];
      const v = a[i] > 20 ? turn([a[i], i, 7], a.subarray(3 * i), [i, a[i]]) : [a[i], i, 7];
      const w = turn(turn(v.toReversed(), [1, 2, 3], [1, 1]), [i, 5, a[i]], [0, i]);
      return v[0] * v[1] + 3 * w[0] - w[1] * w[2];
    },
    `__attribute__((noinline)) int3 turn(int3 v, int3 by, long2 more) {
       return (int3)(v.y + by.x, v.z - by.y + (int)more.x, v.x + 2 * by.z - (int)more.y);
     }`,
  );

  each(
    'vectors in a divergent loop',
    `int4 v = vload4(i, in);
     while (any(v > 90) || v.x < 40) v = (v.yzwx * 3 + 1) % 91 + (int4)(7, 0, 0, 0);
     out[i] = v.x + 100 * v.w;`,
    (i, a) => {
      let v = [...a.subarray(4 * i, 4 * i + 4)];
      while (v.some((x) => x > 90) || v[0] < 40) v = v.map((_, k) => ((v[(k + 1) % 4] * 3 + 1) % 91) + (k ? 0 : 7));
      return v[0] + 100 * v[3];
    },
  );
});

describe('memory', () => {
  for (const stride of [-2, -1, 0, 2, 3, 17]) {
    test(`loads and masked stores ${stride} elements apart`, () =>
      holdsAtEveryWidth({
        body: `int at = 300 + ${stride} * i;
          int v = in[at] + ((global const uchar *)in)[at];
          if (in[i] > 10) out[at] = v;`,
        ranges,
        model(out, input, { global: [n] }) {
          for (let i = 0, at = 300; i < n; i++, at += stride) {
            if (input[i] > 10) out[at] = input[at] + new Uint8Array(input.buffer)[at];
          }
        },
      }));
  }

  test('lanes lie along y where that is the contiguous dimension', () =>
    holdsAtEveryWidth({
      body: `int at = get_global_id(0) * get_global_size(1) + get_global_id(1);
       out[at] = in[at] + in[at + 1] * in[at + 2];`,
      ranges: [{ global: [5, 37] }, { global: [9] }],
      model(out, input, { global: [x, y = 1] }) {
        for (let at = 0; at < x * y; at++) out[at] = input[at] + input[at + 1] * input[at + 2];
      },
    }));

  test('atomics of lanes that share an address all count', () =>
    holdsAtEveryWidth({
      body: `if (in[i] > 20) {
        atomic_add(out + 4 + in[i] % 3, i);
        atomic_max(out, in[i]);
        out[9 + atomic_add(out + 1, 1)] = 5;
      }`,
      ranges,
      model(out, input, { global: [n] }) {
        for (let i = 0; i < n; i++) {
          if (input[i] <= 20) continue;
          out[4 + (input[i] % 3)] += i;
          out[0] = Math.max(out[0], input[i]);
          out[9 + out[1]++] = 5;
        }
      },
    }));
});
