import { expect, test } from 'vitest';
import { compile, type Width } from '../../compiler/index.ts';
import { load } from '../../runtime/index.ts';
import { ENABLE_HALF } from './dialect.ts';

async function printed(body: string, items: number, width?: Width): Promise<{ text: string; results: Int32Array }> {
  const { wasm } = compile(
    `${ENABLE_HALF}kernel void speak(global int *results) { int i = get_global_id(0); ${body} }`,
    { width },
  );
  let text = '';
  const { kernels } = await load(wasm, { print: (more) => (text += more) });
  const results = new Int32Array(items);
  await kernels.speak({ global: [items] }, results);
  return { text, results };
}

test('printf formats scalars, strings and vectors of each size', async () => {
  const lines = [
    ['"%d %5u %-4x| %c %%", -3, 42u, 255, \'k\'', '-3    42 ff  | k %'],
    ['"%ld %lu", LONG_MIN, ULONG_MAX', '-9223372036854775808 18446744073709551615'],
    ['"%.2f %e %g %f", 1.005f, 12345.678, 1e-5, (half)0.5f', '1.00 1.234568e+04 1e-05 0.500000'],
    ['"%s and %.3s", "whole", "partial"', 'whole and par'],
    ['"%2.2v4hlf", (float4)(1, 2, 3, 4)', '1.00,2.00,3.00,4.00'],
    ['"%#v4hhx", (uchar4)(0xfa, 0xfb, 0xfc, 0xfd)', '0xfa,0xfb,0xfc,0xfd'],
    ['"%v3hd then %d", (short3)(-1, 2, -3), 4', '-1,2,-3 then 4'],
    [
      '"%v2ld %v2lg %.1v2hf", (long2)(1L << 40, -1), (double2)(0.1, -INFINITY), (half2)(1.5f, -2)',
      '1099511627776,-1 0.1,-inf 1.5,-2.0',
    ],
    ['"%v16hhd", (char16)((char8)(-1), (char8)(7))', '-1,-1,-1,-1,-1,-1,-1,-1,7,7,7,7,7,7,7,7'],
  ];
  const { text } = await printed(lines.map(([args]) => `printf(${args}); printf("\\n");`).join('\n'), 1);
  expect(text.split('\n')).toEqual([...lines.map(([, line]) => line), '']);
});

test.each([1, 8] as const)('each work-item that reaches printf prints once, at width %i', async (width) => {
  const { text } = await printed('if (i % 3 == 0) printf("%v2hld\\n", (int2)(i, -i));', 1000, width);
  const expected = Array.from({ length: 334 }, (_, third) => `${3 * third},${-3 * third}`);
  expect(text.trimEnd().split('\n').sort()).toEqual(expected.sort());
});

test('when the buffer is full printf gives -1, and all that gave 0 is printed whole', async () => {
  const { text, results } = await printed('results[i] = printf("%d %v16ld\\n", i, (long16)0);', 50_000);
  const succeeded = [...results.keys()].filter((item) => results[item] === 0);
  expect(new Set(results)).toEqual(new Set([0, -1]));
  const lines = text.split('\n').filter((line) => /^\d+ (0,){15}0$/.test(line));
  expect(lines.map((line) => parseInt(line)).sort((a, b) => a - b)).toEqual(succeeded);
});
