// Faults that other OpenCL implementations have shipped, each with the result that the specification asks for.
import { describe, expect, test } from 'vitest';
import { buildWithAll } from './dialect.ts';

/** `zero` is known only at run time in one kernel, and a constant in the other, where everything folds. */
const CLAIMS = [
  // A vector aligns to its size, with three lanes counting as four.
  'sizeof(Mixed) == 16 && __builtin_offsetof(Mixed, wide) == 8',
  'sizeof(AfterByte) == 256 && sizeof(float3) == 16 && __alignof__(float3) == 16',
  '(size_t)&own[zero] % 128 == 0 && (size_t)&shared[zero] % 128 == 0',
  // Truth, and what counts as true.
  'isless(1.0f + zero, 2.0f) == 1 && isless((float2)(1.0f + zero), (float2)2.0f).y == -1',
  'isnan((double2)(NAN + zero)).x == -1L && (zero == 0) == 1 && ((char2)zero == (char2)0).x == -1',
  'select(5, 6, 1 + zero) == 6 && select((int2)5, (int2)6, (int2)(1 + zero)).x == 5',
  // Counts are taken modulo the width of an element.
  '((uchar4)1 << (uchar4)(9 + zero)).x == 2 && ((short2)(-256) >> (short2)(20 + zero)).y == -16',
  'rotate(0x80000001u, (uint)zero) == 0x80000001u && rotate((uchar2)0x81, (uchar2)(8 + zero)).x == 0x81',
  'mad_sat(1L + zero, -1L, 0L) == -1',
  'convert_int_sat(NAN + zero) == 0 && convert_char_sat(NAN + zero) == 0 && convert_ulong_sat((double)NAN + zero) == 0',
  'convert_half(2049.0f + zero) == 2048 && convert_half(2051.0f + zero) == 2052',
  // Each lane is right whatever its neighbours hold.
  `fabs(sin((float2)(0x1p100f + zero, 1e-10f)).x - (${Math.sin(2 ** 100)}f)) < 3e-7f`,
  'fabs(sin((float2)(0x1p100f + zero, 1e-10f)).y - 1e-10f) < 3e-17f',
];

describe.each([1, 4] as const)('at width %i', (width) => {
  test('layout, truth, shifts, saturation and rounding are right when computed and when folded', async () => {
    const kernel = (name: string, zero: string) => `kernel void ${name}(global int *out) {
      local char before[1];
      local long16 shared[1];
      long16 own[1];
      const int zero = ${zero};
      before[0] = 1;
      ${CLAIMS.map((claim, index) => `out[get_global_id(0) * ${CLAIMS.length} + ${index}] = ${claim};`).join('\n')}
    }`;
    const kernels = await buildWithAll(
      `typedef struct { int narrow; long wide; } Mixed;
      typedef struct { char byte; long16 vector; } AfterByte;
      ${kernel('computed', `out[get_global_id(0) * ${CLAIMS.length}]`)} ${kernel('folded', '0')}`,
      width,
    );
    for (const name of ['computed', 'folded']) {
      const out = new Int32Array(4 * CLAIMS.length);
      await kernels[name]({ global: [4] }, out);
      const broken = [...out].flatMap((truth, index) => (truth === 1 ? [] : [CLAIMS[index % CLAIMS.length]]));
      expect(broken, name).toEqual([]);
    }
  });

  test('a struct passed by value is one argument', async () => {
    const { unpack } = await buildWithAll(
      `typedef struct { int narrow; long wide; } Mixed;
      kernel void unpack(Mixed mixed, int after, global long *out) {
        vstore3((long3)(mixed.narrow, mixed.wide, after), get_global_id(0), out);
      }`,
      width,
    );
    const out = new BigInt64Array(3);
    await unpack({ global: [1] }, { narrow: -1, wide: 1n << 40n }, 7, out);
    expect([...out]).toEqual([-1n, 1n << 40n, 7n]);
  });

  test('vload3 and vstore3 step by three elements and leave the fourth alone', async () => {
    const { move } = await buildWithAll(
      `kernel void move(global int *out, global const int *in) {
        vstore3(vload3(get_global_id(0), in), get_global_id(0), out);
      }`,
      width,
    );
    const out = new Int32Array(13).fill(-1);
    await move({ global: [4] }, out, Int32Array.from(out.keys()));
    expect([...out]).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, -1]);
  });

  test('pixels and the border of R and RG images have an alpha of 1', async () => {
    const { look } = await buildWithAll(
      `kernel void look(global float4 *out, image2d_t image) {
        const sampler_t bordered = CLK_ADDRESS_CLAMP | CLK_FILTER_NEAREST;
        out[get_global_id(0)] = read_imagef(image, bordered, (int2)(get_global_id(0), 0));
      }`,
      width,
    );
    const out = new Float32Array(8);
    await look({ global: [2] }, out, { data: Float32Array.of(5), size: [1, 1], format: { order: 'R' } });
    expect([...out]).toEqual([5, 0, 0, 1, 0, 0, 0, 1]);
    await look({ global: [2] }, out, { data: Float32Array.of(5, 6), size: [1, 1], format: { order: 'RG' } });
    expect([...out]).toEqual([5, 6, 0, 1, 0, 0, 0, 1]);
  });
});
