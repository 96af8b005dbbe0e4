import { describe, expect, test } from 'vitest';
import { buildWithAll } from './dialect.ts';
import { combinations } from './lanewise.ts';
import * as numbers from './numbers.ts';
import { bytesOf, fromBytes, roundToFloat, toBytes, vectorName } from './numbers.ts';

const ITEMS = 11;
const UNTOUCHED = 0xee;
const counting = (length: number) => Uint8Array.from({ length }, (_, index) => index % 199);

describe.each([1, 8] as const)('at width %i', (width) => {
  test('vload and vstore move exactly their lanes, from and to addresses aligned only as an element is', async () => {
    const forms = (['uchar', 'half', 'float', 'long'] as const).flatMap((type) =>
      [2, 3, 4, 8, 16].map((lanes) => ({ type, lanes })),
    );
    const source = forms.map(
      ({ type, lanes }) => `
      kernel void ${type}_${lanes}(global uchar *out, constant uchar *in) {
        ${type} staged[2 * ${lanes}];
        vstore${lanes}(vload${lanes}(get_global_id(0), (constant ${type} *)in + 1), 1, staged);
        vstore${lanes}(vload${lanes}(0, staged + ${lanes}), 2 * get_global_id(0), (global ${type} *)out + 1);
      }`,
    );
    const kernels = await buildWithAll(source.join(''), width);
    for (const { type, lanes } of forms) {
      const [skip, size] = [bytesOf(type), bytesOf(type) * lanes];
      const input = counting(skip + ITEMS * size);
      const out = new Uint8Array(2 * input.length).fill(UNTOUCHED);
      const expected = out.slice();
      for (let i = 0; i < ITEMS; i++) expected.set(input.subarray(skip + i * size).slice(0, size), skip + 2 * i * size);
      await kernels[`${type}_${lanes}`]({ global: [ITEMS] }, out, input);
      expect(out, `${type}${lanes}`).toEqual(expected);
    }
  });

  test('half loads and stores round as asked, and the aligned forms give three lanes the room of four', async () => {
    const forms = ['', 'a'].flatMap((aligned) =>
      [1, 2, 3, 4, 8, 16].map((lanes, index) => ({
        lanes,
        stride: aligned && lanes === 3 ? 4 : lanes,
        name: `${aligned}_${vectorName('half', lanes)}`,
        rounding: numbers.ROUNDINGS.at(index),
        type: aligned ? 'double' : 'float',
      })),
    );
    const source = forms.map(
      ({ lanes, name, rounding, type }) => `
      kernel void scale${name}(global ushort *out, global const ushort *in) {
        size_t i = get_global_id(0);
        ${vectorName(type, lanes)} x = convert_${vectorName(type, lanes)}(vload${name}(i, (global const half *)in));
        vstore${name}${rounding ? `_${rounding}` : ''}(x * 3, i, (global half *)out);
      }`,
    );
    const kernels = await buildWithAll(source.join(''), width);
    for (const { lanes, stride, name, rounding } of forms) {
      const values = Array.from({ length: ITEMS * stride }, (_, i) => roundToFloat('half', (-1.07) ** i / 5.1));
      const out = new Uint16Array(values.length);
      await kernels[`scale${name}`]({ global: [ITEMS] }, out, new Uint16Array(toBytes('half', values).buffer));
      const expected = values.map((x, i) => (i % stride < lanes ? roundToFloat('half', x * 3, rounding) : 0));
      expect(fromBytes('half', new Uint8Array(out.buffer)), name).toEqual(expected);
    }
  });

  test('shuffle and shuffle2 pick by the low bits of a mask, whether it is constant or not', async () => {
    const types = ['uchar', 'half', 'float', 'long'] as const;
    const forms = combinations([
      [2, 4, 8, 16],
      [2, 4, 8, 16],
    ]).map(([from, to], index) => {
      const type = types[(index + (index >> 2)) % 4];
      return { from, to, type, mask: `${numbers.unsignedOf(type)}${to}` };
    });
    const picks = Array.from({ length: ITEMS * 16 }, (_, index) => (index * index * 7 + index * 30 + 3) % 251);
    const source = forms.map(
      ({ from, to, type, mask }, index) => `
      kernel void case${index}(global uchar *bytes, global const uchar *in, global const uchar *masks) {
        size_t i = get_global_id(0);
        global ${type}${to} *out = (global ${type}${to} *)bytes + 3 * i;
        ${type}${from} x = ((global ${type}${from} *)in)[2 * i], y = ((global ${type}${from} *)in)[2 * i + 1];
        out[0] = shuffle(x, convert_${mask}(vload${to}(i, masks)));
        out[1] = shuffle2(x, y, convert_${mask}(vload${to}(i, masks)));
        out[2] = shuffle2(x, y, (${mask})(${picks.slice(0, to).join(', ')}));
      }`,
    );
    const kernels = await buildWithAll(source.join(''), width);
    for (const [index, { from, to, type }] of forms.entries()) {
      const values = Array.from({ length: ITEMS * 2 * from }, (_, i) => i % 256);
      const expected = Array.from({ length: ITEMS }, (_, i) => {
        const pick = (start: number, modulus: number) =>
          picks.slice(start, start + to).map((lane) => values[2 * from * i + (lane % modulus)]);
        return [pick(i * to, from), pick(i * to, 2 * from), pick(0, 2 * from)];
      }).flat(2);
      const out = new Uint8Array(expected.length * bytesOf(type));
      await kernels[`case${index}`]({ global: [ITEMS] }, out, toBytes(type, values), Uint8Array.from(picks));
      expect(fromBytes(type, out).map(Number), `${type}${from} to ${to}`).toEqual(expected);
    }
  });

  test.each([
    { type: 'uchar', size: 1 },
    { type: 'short3', size: 8 },
    { type: 'float8', size: 32 },
  ])('asynchronous copies of $type are complete for every work-item once it has waited', async ({ type, size }) => {
    const [count, groups] = [23, 3];
    const kernels = await buildWithAll(
      `kernel void relay(global uchar *out_bytes, global const uchar *in_bytes) {
        local ${type} gathered[${count}], plain[${count}], reversed[${count}];
        global const ${type} *in = (global const ${type} *)in_bytes + get_group_id(1) * 3 * ${count};
        global ${type} *out = (global ${type} *)out_bytes + get_group_id(1) * 3 * ${count};
        prefetch(in, ${count});
        event_t events[2];
        events[0] = async_work_group_strided_copy(gathered, in, ${count}, 3, 0);
        events[0] = async_work_group_copy(plain, in, ${count}, events[0]);
        wait_group_events(1, events);
        for (int i = get_local_id(1) * 5 + get_local_id(0); i < ${count}; i += 10) {
          reversed[i] = plain[${count - 1} - i];
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        events[0] = async_work_group_copy(out, gathered, ${count}, 0);
        events[1] = async_work_group_strided_copy(out + ${count}, reversed, ${count}, 2, 0);
        wait_group_events(2, events);
      }`,
      width,
    );
    const input = counting(groups * 3 * count * size);
    const out = new Uint8Array(input.length).fill(UNTOUCHED);
    const expected = out.slice();
    const move = (to: number, from: number) => expected.set(input.subarray(from * size, (from + 1) * size), to * size);
    for (let start = 0; start < groups * 3 * count; start += 3 * count) {
      for (let i = 0; i < count; i++) {
        move(start + i, start + 3 * i);
        move(start + count + 2 * i, start + count - 1 - i);
      }
    }
    await kernels.relay({ global: [5, 2 * groups], local: [5, 2] }, out, input);
    const withoutPadding = (bytes: Uint8Array) => bytes.filter((_, index) => type !== 'short3' || index % 8 < 6);
    expect(withoutPadding(out)).toEqual(withoutPadding(expected));
  });
});

test.each([1, 8] as const)('a generic pointer casts to its own space and no other, at width %i', async (width) => {
  const { classify } = await buildWithAll(
    `int spaces(int *p) {
      return (to_global(p) ? *to_global(p) : 0) + (to_local(p) ? 10 * *to_local(p) : 0) +
             (to_private(p) ? 100 * *to_private(p) : 0);
    }
    kernel void classify(global int *out, local int *given) {
      local int declared[${ITEMS}];
      int i = get_global_id(0), own = 4;
      out[i] = 1, declared[i] = 2, given[i] = 3;
      int *pointers[] = {out + i, declared + i, given + i, &own, NULL};
      int *p = pointers[i % 5];
      out[i] = spaces(p) + (to_local(p) && !(get_fence(p) & CLK_LOCAL_MEM_FENCE) ? 1000 : 0);
    }`,
    width,
  );
  const out = new Int32Array(ITEMS);
  await classify({ global: [ITEMS], local: [ITEMS] }, out, { localSize: 4 * ITEMS });
  expect([...out]).toEqual([...out.keys()].map((i) => [1, 20, 30, 400, 0][i % 5]));
});
