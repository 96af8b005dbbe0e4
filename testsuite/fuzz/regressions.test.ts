// Kernels that were once compiled wrongly, each beside a model of it.
import { test } from 'vitest';
import { holdsAtEveryWidth } from '../workgroup/cases.ts';

const ranges = [{ global: [37] }];

function forEachItem(result: (x: number, i: number, input: Int32Array) => number) {
  return (out: Int32Array, input: Int32Array) => {
    for (let i = 0; i < 37; i++) out[i] = result(input[i], i, input);
  };
}

test('a vload across two elements of a private array of vectors reads its own work-item', () =>
  holdsAtEveryWidth({
    body: `int4 a[6];
      for (int k = 0; k < 6; k++) a[k] = (int4)(0, 1, 2, 3) + 4 * k + 100 * i;
      int4 v = vload4(0, (int *)a + in[i] % 21);
      out[i] = v.x + 3 * v.w;`,
    ranges,
    model: forEachItem((x, i) => 4 * (100 * i + (x % 21)) + 9),
  }));

test('an index that is a product which wraps reaches any element of a private array', () =>
  holdsAtEveryWidth({
    body: `int a[8];
      for (int k = 0; k < 8; k++) a[k] = in[i + k];
      uint triple = in[i] % 8 * 3 & 31;
      out[i] = a[triple * 0xaaaaaaabu];`,
    ranges,
    model: forEachItem((x, i, input) => input[i + (x % 8)]),
  }));
