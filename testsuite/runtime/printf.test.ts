import { afterEach, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { load } from '../../runtime/index.ts';
import { formatFloat, formatInteger } from '../../runtime/program/printf-numbers.ts';
import { Rig, binaryOf, runScript } from './setup.ts';

afterEach(() => cl.setPrintSink(null));

// The expected texts are those of the GNU C library.
test.each([
  ['%f', 1.5, '1.500000'],
  ['%.0f', 2.5, '2'],
  ['%.0f', 3.5, '4'],
  ['%#.0f', 2, '2.'],
  ['%.2f', 0.125, '0.12'],
  ['%.2f', 1.005, '1.00'],
  ['%f', 1e23, '99999999999999991611392.000000'],
  ['%+08.2f', -0, '-0000.00'],
  ['%- 8.1f', 1, ' 1.0    '],
  ['%08F', -Infinity, '    -INF'],
  ['%f', NaN, 'nan'],
  ['%e', 0, '0.000000e+00'],
  ['%.2E', 9.996, '1.00E+01'],
  ['%.0e', 5e-324, '5e-324'],
  ['%g', 100000, '100000'],
  ['%g', 999999.5, '1e+06'],
  ['%g', 0.0001, '0.0001'],
  ['%G', 0.00001234, '1.234E-05'],
  ['%#g', 1, '1.00000'],
  ['%g', 0, '0'],
  ['%a', 1, '0x1p+0'],
  ['%A', -0.375, '-0X1.8P-2'],
  ['%.1a', 1.96875, '0x2.0p+0'],
  ['%010a', 0, '0x00000p+0'],
  ['%a', 5e-324, '0x0.0000000000001p-1022'],
  ['%+d', 5n, '+5'],
  ['%05d', -42n, '-0042'],
  ['%08.3d', 7n, '     007'],
  ['%.0d', 0n, ''],
  ['%#o', 8n, '010'],
  ['%#.0o', 0n, '0'],
  ['%#x', 0n, '0'],
  ['%#06X', 255n, '0X00FF'],
  ['%+u', 18446744073709551615n, '18446744073709551615'],
])('%j prints %s as C does', (format, value, expected) => {
  const [, flags, width, precision, letter] = /%([-+ #0]*)(\d*)(?:\.(\d+))?(.)/.exec(format);
  const conversion = { flags, width: Number(width), precision: precision && Number(precision), letter };
  expect(typeof value === 'bigint' ? formatInteger(value, conversion) : formatFloat(value, conversion)).toBe(expected);
});

test('a kernel prints scalars, strings and vectors of each size', async () => {
  const source = `kernel void k() {
    printf("%2.2v4hlf %#v4hhx %v3hd\\n", (float4)(1, 2, 3, 4), (uchar4)(0xFA, 0xFB, 0xFC, 0xFD), (short3)(-1, 2, 3));
    printf("%hhd %hu %u %ld %v2lx %.1v2lf\\n", 200, -1, -1, -5000000000L, (ulong2)(-1, 16), (double2)(0.25, 8));
    printf("[%c|%5s|%-4.2s|100%%]", 'x', "ab", "cdef");
  }`;
  const printed = [];
  const { kernels } = await load(binaryOf(source), { print: (text) => printed.push(text) });
  await kernels.k({ global: [1] });
  expect(printed).toEqual([
    '1.00,2.00,3.00,4.00 0xfa,0xfb,0xfc,0xfd -1,2,3\n' +
      '-56 65535 4294967295 -5000000000 ffffffffffffffff,10 0.2,8.0\n' +
      '[x|   ab|cd  |100%]',
  ]);
});

test('the sink gets the text of each launch when it ends', () => {
  const rig = new Rig();
  const printed = [];
  cl.setPrintSink((text) => printed.push(text));
  rig.launch(rig.kernel('greet', 1), [2]);
  rig.launch(rig.kernel('greet', 2), [1]);
  cl.clFinish(rig.queue);
  expect(printed).toEqual(['1 é 1.500000,2.000000\n'.repeat(2), '2 é 1.500000,2.000000\n']);
});

test('without a sink the text goes to standard output', async () => {
  const output = await runScript('await (await load(wasm)).kernels.greet({ global: [1] }, 3);');
  expect(output).toBe('3 é 1.500000,2.000000');
});
