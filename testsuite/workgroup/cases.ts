// Runs a kernel at every width beside a model of it in JavaScript.
import { expect } from 'vitest';
import { EVERY_WIDTH, build } from '../harness/kernels.ts';

interface Range {
  readonly global: number[];
  readonly local?: number[];
}

interface Case {
  /** The body of `kernel void test(global int *out, global const int *in)`, where `i` is the linear global id. */
  readonly body: string;
  readonly helpers?: string;
  readonly buildOptions?: string;
  /** Runs it on a worker, where a launch that never ends can be stopped. */
  readonly mayHang?: boolean;
  /** Fewer than all, where the width is not free. */
  readonly widths?: readonly (typeof EVERY_WIDTH)[number][];
  readonly ranges: readonly Range[];
  /** Fills `out` as the kernel should. */
  readonly model: (out: Int32Array, input: Int32Array, range: Required<Range>) => void;
}

const LENGTH = 4096;
const PATIENCE_MS = 20_000;

/** Numbers from 0 to 99 with no pattern that lanes could share. */
const INPUT = Int32Array.from({ length: LENGTH }, (_, index) => (Math.imul(index + 1, 0x9e37_79b1) >>> 9) % 100);

export async function holdsAtEveryWidth(testCase: Case): Promise<void> {
  const { body, helpers = '', buildOptions = '', mayHang, widths = EVERY_WIDTH, ranges, model } = testCase;
  const source = `${helpers}
    kernel void test(global int *out, global const int *in) {
      int i = (get_global_id(2) * get_global_size(1) + get_global_id(1)) * get_global_size(0) + get_global_id(0);
      ${body}
    }`;
  const settings = [
    ...widths.map((width) => ({ width, buildOptions })),
    { width: 4 as const, buildOptions: `${buildOptions} -cl-opt-disable` },
  ];
  for (const options of settings) {
    const { test } = await build(source, options);
    for (const range of ranges) {
      const [actual, expected] = [new Int32Array(LENGTH).fill(-1), new Int32Array(LENGTH).fill(-1)];
      await test({ ...range, signal: mayHang ? AbortSignal.timeout(PATIENCE_MS) : undefined }, actual, INPUT);
      model(expected, INPUT, { local: range.global, ...range });
      const wrong = actual.findIndex((value, index) => value !== expected[index]);
      expect(actual[wrong], `out[${wrong}] with ${JSON.stringify({ ...options, ...range })}`).toBe(expected[wrong]);
    }
  }
}
