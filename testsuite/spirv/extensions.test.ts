// See fixtures/extensions.spvasm.
import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { load } from '../../runtime/index.ts';
import { fromBytes } from '../builtins/numbers.ts';
import { fixture } from './fixtures.ts';

const { kernels } = await load(compile(fixture('extensions')).wasm);

test('dot products take vectors and words, each mix of signs, and results of any width', async () => {
  const out = new BigInt64Array(8);
  // The bytes are 1, 2, 3 and -1 or 255, and 4, 5, -2 or 254, and 100.
  await kernels.dots({ global: [1] }, out, 0xff030201 | 0, 0x64fe0504, -1000);
  const [signed, unsigned, mixed] = [14 - 6 - 100, 14 + 762 + 25500, 14 + 762 - 100];
  expect([...out].map(Number)).toEqual([signed, unsigned, mixed, -32768, 2 ** 32 - 1, mixed - 1000, 14 - 6 + 25500, 8]);
});

test('bit fields of vectors take an offset and a count of any width, and a mangled name tells the sign', async () => {
  const out = new Uint32Array(8);
  await kernels.vectors({ global: [1] }, out, [0x12345abc, -0x7ffffff1]);
  expect([...out]).toEqual([0x1234501c, 0x8000001f, 0xffffffab, 0, 0x3d5a2c48, 0xf0000001, 0x1234501c, 0x8000000f]);
});

test('atomics add and compare floats of each width', async () => {
  const [total, greatest, smallest, halves] = [
    Float32Array.of(1),
    Float32Array.of(NaN),
    Float64Array.of(5),
    new Uint16Array(2),
  ];
  await kernels.atomics({ global: [100] }, total, greatest, smallest, halves);
  expect([...total, ...greatest, ...smallest, ...fromBytes('half', new Uint8Array(halves.buffer))]).toEqual([
    26, 25.75, -2, 100, 1,
  ]);
});

test('a copy of a plane is a call with sizes of 64 bits', async () => {
  const bytes = Uint8Array.of(10, 11, 12, 13, 14, 15);
  await kernels.copies({ global: [4], local: [4] }, bytes, { localSize: 4 });
  expect([...bytes]).toEqual([11, 12, 14, 13, 14, 15]);
});
