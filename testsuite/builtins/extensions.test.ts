import { describe, expect, test } from 'vitest';
import { build, listing } from '../harness/kernels.ts';
import { buildWithAll } from './dialect.ts';
import { BIT_OPERATIONS, DOT_PRODUCTS, MEDIA_OPERATIONS, floatAtomics } from './extension-models.ts';
import { SHAPES, combinations, expectLanewise } from './lanewise.ts';
import { FLOATS, fromBytes } from './numbers.ts';

describe.each(SHAPES)('on $lanes lanes at width $width', (shape) => {
  test('bit operations match their definitions on every field', () => expectLanewise(BIT_OPERATIONS, shape));
  test("AMD's media operations match their definitions", () => expectLanewise(MEDIA_OPERATIONS, shape));
});

test('four work-items take a dot product in two instructions', () => {
  const source = `kernel void k(global int *out, global char4 *a, global uchar4 *b) {
    out[get_global_id(0)] = dot(a[get_global_id(0)], b[get_global_id(0)]);
  }`;
  const text = listing('wide-ir', source, { width: 4 });
  expect(text).toMatch(/i32x4 = sudot/);
  expect(listing('wat', source, { width: 4 })).toContain('i32x4.dot_i16x8_s');
});

test('the macros of the extensions are defined, but for those of AMD, and OpenCL C 1.2 has the functions', async () => {
  const kernels = await build(
    `#pragma OPENCL EXTENSION cl_amd_media_ops : enable
    #if cl_khr_extended_bit_ops && __opencl_c_integer_dot_product_input_4x8bit && !cl_ext_float_atomics && !cl_amd_media_ops
    kernel void k(global uint *out, uint one) {
      out[0] = amd_pack((float4)(1, 2.9f, 255, 256 + 4) * one);
      out[1] = amd_sad4((uint4)(0x01000000, 0x0200, 3, 0), (uint4)(0, 0, 0, 0x04040404 * one), 100);
      vstore2(bitfield_extract_unsigned((uint2)(0xabcd, 0x1234), 4 * one, 8), 1, out);
    }
    #endif`,
    { buildOptions: '-Werror' },
  );
  const out = new Uint32Array(4);
  await kernels.k({ global: [1] }, out, 1);
  expect([...out]).toEqual([0x04ff0201, 122, 0xbc, 0x23]);
});

test("a program's own function keeps its name, even where an extension's fits better", async () => {
  const kernels = await build(`uint bit_reverse(uint x) { return x + 1; }
    kernel void k(global int *out) { out[0] = bit_reverse(out[0]); out[1] = bit_reverse((int2)1).x; }`);
  const out = Int32Array.of(5, 0);
  await kernels.k({ global: [1] }, out);
  expect([...out]).toEqual([6, -(2 ** 31)]);
});

describe.each([1, 8])('at width %i', (width) => {
  test('dot products match their definitions', () => expectLanewise(DOT_PRODUCTS, { lanes: 1, width }));

  test.each(['global', 'local'])('each atomic function on %s floats gives the old value and leaves the new', (space) =>
    expectLanewise(
      FLOATS.flatMap((type) => floatAtomics(type, space)),
      { lanes: 1, width },
    ),
  );

  test('no update of a float is lost, under contention and under a mask', async () => {
    const kernels = await buildWithAll(
      `kernel void k(global float *tickets, global atomic_float *totals, global uchar *bytes) {
        local atomic_double in_group;
        int id = get_global_id(0);
        atomic_init(&in_group, 0);
        barrier(CLK_LOCAL_MEM_FENCE);
        tickets[id] = atomic_fetch_add(totals, 0.5f);
        if (id % 3 == 0) atomic_fetch_sub(&in_group, 1.0);
        atomic_fetch_max(totals + 1, id);
        if (id % 50 < 3) atomic_fetch_add((global atomic_half *)bytes + id % 50, 1);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (get_local_id(0) == 0) atomic_fetch_add(totals + 2, atomic_load(&in_group));
      }`,
      width,
    );
    const items = 60_000;
    const [tickets, totals, halves] = [new Float32Array(items), new Float32Array(3), new Uint8Array(6)];
    await kernels.k({ global: [items], local: [70] }, tickets, totals, halves);
    expect(tickets.sort().every((ticket, index) => ticket === index / 2)).toBe(true);
    expect([...totals, ...fromBytes('half', halves)]).toEqual([items / 2, items - 1, -items / 3, 1200, 1200, 1200]);
  });

  test('copies of planes and of boxes move those elements and no others', async () => {
    const [size, count, lines, planes] = [3, 7, 4, 2];
    const kernels = await buildWithAll(
      `kernel void k(global uchar *out, global const uchar *in, uint size) {
        local uchar tile[400];
        event_t event = async_work_group_copy_3D3D(tile, 2, in, 5, size, 7, 4, 2, 11, 50, 8, 40, 0);
        wait_group_events(1, &event);
        event = async_work_group_copy_2D2D(out, 1, tile, 2, size, 7, 4, 8, 9, 0);
        async_work_group_copy_2D2D(out, 1 + 45, tile, 2 + 40, size, 7, 4, 8, 9, event);
        wait_group_events(1, &event);
      }`,
      width,
    );
    const input = Uint8Array.from({ length: 400 }, (_, index) => 1 + (index % 251));
    const [out, expected] = [new Uint8Array(300), new Uint8Array(300)];
    for (const [plane, line] of combinations([planes, lines].map((length) => [...Array(length).keys()]))) {
      const start = size * (5 + 50 * plane + 11 * line);
      expected.set(input.subarray(start, start + size * count), size * (1 + 45 * plane + 9 * line));
    }
    await kernels.k({ global: [13], local: [13] }, out, input, size);
    expect(out).toEqual(expected);
  });
});
