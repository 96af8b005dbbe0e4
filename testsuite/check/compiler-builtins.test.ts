import { expect, test } from 'vitest';
import { build } from '../harness/kernels.ts';

const INPUTS = [0x00000001, 0x80000000, 0x12345678, 0xfffffff0, 0x00a00500];

const digits = (x) => x.toString(2).padStart(32, '0');
const reversed = (text, size) =>
  text
    .match(new RegExp(`.{${size}}`, 'g'))
    .reverse()
    .join('');
const bytes = (x) => [0, 8, 16, 24].map((place) => (x >>> place) % 256);
const ones = (x) => digits(x).replaceAll('0', '').length;

/** Expressions in the `uint` x, each with its meaning in terms of binary digits. */
const MEANINGS = {
  '__builtin_clz(x)': (x) => digits(x).indexOf('1'),
  '__builtin_clzl(x)': (x) => 32 + digits(x).indexOf('1'),
  '__builtin_ctz(x)': (x) => 31 - digits(x).lastIndexOf('1'),
  '__builtin_ffs(x) + __builtin_ffsl(x - x)': (x) => 32 - digits(x).lastIndexOf('1'),
  '__builtin_popcount(x)': ones,
  '__builtin_parity(x)': (x) => ones(x) % 2,
  '__builtin_bswap32(x)': (x) => parseInt(reversed(digits(x), 8), 2),
  '__builtin_bitreverse32(x)': (x) => parseInt(reversed(digits(x), 1), 2),
  '__builtin_bitreverse64(x) >> 32': (x) => parseInt(reversed(digits(x), 1), 2),
  '__builtin_bitreverse8(x)': (x) => parseInt(reversed(digits(x).slice(24), 1), 2),
  '__builtin_rotateright32(x, 5)': (x) => parseInt(digits(x).slice(-5) + digits(x).slice(0, -5), 2),
  '__builtin_rotateleft16(x, 4)': (x) => parseInt(digits(x).slice(20) + digits(x).slice(16, 20), 2),
  '__builtin_labs((int)x)': (x) => Math.abs(x | 0),
  '({ uint y = 0; __builtin_memcpy(&y, &x, 2); y; })': (x) => x % 2 ** 16,
  '({ uint y = 0; __builtin_memcpy(&y, &x, x % 2 + 3); y; })': (x) => (x % 2 ? x : x % 2 ** 24),
  '({ uint y = 0; __builtin_memset(&y, x, 3); y; })': (x) => (x % 256) * 0x010101,
  '__builtin_scalbnf(__builtin_nearbyintf(2.5f), x % 4) + __builtin_powi(3, x % 3)': (x) =>
    2 * 2 ** (x % 4) + 3 ** (x % 3),
  '__builtin_clrsb(x)': (x) => digits(x).indexOf(x >= 2 ** 31 ? '0' : '1') - 1,
  '({ uint y; __builtin_nontemporal_store(__builtin_nontemporal_load(in + get_global_id(0)), &y); y; })': (x) => x,
  '({ uint c; __builtin_addc(x, 0x7fffffff, 1, &c) ^ c; })': (x) => (((x + 2 ** 31) % 2 ** 32) ^ (x >= 2 ** 31)) >>> 0,
  '({ uchar b; __builtin_subcb(x, 0x78, 1, &b) + 256 * b; })': (x) => ((x - 0x79) & 255) + 256 * (x % 256 < 0x79),
  '({ ulong c; __builtin_addcll(~0ul, x & 1, 1, &c) + 2 * c; })': (x) => (x % 2) + 2,
  '({ int y; __builtin_smul_overflow(x, 2, &y); })': (x) => Number(Math.abs(x | 0) > 2 ** 30),
  '({ uint y; __builtin_uadd_overflow(x, 16, &y); })': (x) => Number(x + 16 >= 2 ** 32),
  '__builtin_bit_cast(uint, __builtin_bit_cast(float, x))': (x) => x,
  '__builtin_bit_cast(struct pair { ushort low, high; }, x).high': (x) => x >>> 16,
  '__builtin_bit_cast(uint, ((struct pair){x, 1}))': (x) => (x % 2 ** 16) + 2 ** 16,
  '({ uint y = x; __builtin_memmove((char *)&y + 1, &y, 3); y; })': (x) => ((x << 8) | (x % 256)) >>> 0,
  '({ uint y = x; __builtin_memmove(&y, (char *)&y + 1, 3); y; })': (x) => ((x >>> 8) | (x & 0xff000000)) >>> 0,
  '__builtin_memcmp(&x, "\\x78\\x57", 2) < 0': (x) => Number(x % 256 <= 0x78),
  '__builtin_reduce_add(convert_int4(as_uchar4(x)))': (x) => bytes(x).reduce((sum, byte) => sum + byte),
  '__builtin_reduce_xor(as_uchar4(x))': (x) => bytes(x).reduce((sum, byte) => sum ^ byte),
  '__builtin_reduce_max(as_uchar4(x))': (x) => Math.max(...bytes(x)),
  '__builtin_elementwise_abs((int2)x).y >> 31': (x) => (x === 2 ** 31 ? 2 ** 32 - 1 : 0),
  '__builtin_elementwise_min((float2)NAN, (float2)(x % 7)).x': (x) => x % 7,
  '__builtin_elementwise_add_sat(x, x)': (x) => Math.min(2 * x, 2 ** 32 - 1),
  '({ uint y = x; (y++ ?: 7) - y; })': () => 2 ** 32 - 1,
};

test('the extensions of GCC and clang compute what they mean', async () => {
  const expressions = Object.keys(MEANINGS);
  const kernels = await build(`kernel void k(global const uint *in, global uint *out) {
    uint x = in[get_global_id(0)];
    out += get_global_id(0) * ${expressions.length};
    ${expressions.map((expression) => `*out++ = ${expression};`).join('\n')}
  }`);
  const out = new Uint32Array(INPUTS.length * expressions.length);
  await kernels.k({ global: [INPUTS.length] }, Uint32Array.from(INPUTS), out);
  expect([...out]).toEqual(INPUTS.flatMap((x) => Object.values(MEANINGS).map((meaning) => meaning(x))));
});

const RANGES = { char: [8, true], uint: [32, false], long: [64, true], ulong: [64, false] };
const EDGES = [0n, 1n, 2n, -1n, 127n, -128n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 63n - 1n, -(2n ** 63n)];
const cut = (value, type) => (RANGES[type][1] ? BigInt.asIntN : BigInt.asUintN)(RANGES[type][0], value);
const EXACT = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };

test.each([
  ['uint', 'uint', 'uint'],
  ['long', 'long', 'long'],
  ['ulong', 'ulong', 'long'],
  ['long', 'ulong', 'ulong'],
  ['ulong', 'char', 'char'],
])('arithmetic on %s and %s tells whether the exact result fits %s', async (left, right, result) => {
  const steps = Object.keys(EXACT).map((op) => `*out++ = __builtin_${op}_overflow(a, b, &r); *out++ = r;`);
  const kernels = await build(`kernel void k(global const long *in, global long *out) {
    ${left} a = in[get_global_id(0) / ${EDGES.length}];
    ${right} b = in[get_global_id(0) % ${EDGES.length}];
    ${result} r;
    out += 6 * get_global_id(0);
    ${steps.join('')}
  }`);
  const out = new BigInt64Array(6 * EDGES.length ** 2);
  await kernels.k({ global: [EDGES.length ** 2] }, BigInt64Array.from(EDGES), out);
  const exact = EDGES.flatMap((a) =>
    EDGES.flatMap((b) => Object.values(EXACT).map((op) => op(cut(a, left), cut(b, right)))),
  );
  expect([...out]).toEqual(exact.flatMap((x) => [BigInt(cut(x, result) !== x), cut(cut(x, result), 'long')]));
});
