// What the functions of the extensions give, written from their specifications, and calls of them to compare with that.
import { Random } from '../ir/random.ts';
import type { Call } from './calls.ts';
import {
  type FloatName,
  roundToFloat,
  INTEGERS,
  type IntegerName,
  bitsOf,
  edgesOf,
  saturate,
  signedOf,
  unsignedOf,
  wrap,
} from './numbers.ts';

type Definition = (...args: bigint[]) => bigint;

const random = new Random(31);

function anyOf(type: IntegerName): bigint {
  if (random.oneIn(4)) return BigInt(random.pick(edgesOf(type)));
  const bytes = Array.from({ length: 8 }, () =>
    random.oneIn(3) ? random.pick([0, 127, 128, 255]) : random.below(256),
  );
  return wrap(
    type,
    bytes.reduce((high, byte) => (high << 8n) | BigInt(byte), 0n),
  );
}

function call(name: string, parameters: IntegerName[], result: IntegerName, definition: Definition): Call {
  const samples = Array.from({ length: 300 }, () => parameters.map(anyOf));
  return { name, parameters, result, samples, reference: (args) => wrap(result, definition(...args.map(BigInt))) };
}

function bitOperationsOn(type: IntegerName): Call[] {
  const bits = bitsOf(type);
  const digitsOf = (x: bigint): string[] => [...BigInt.asUintN(bits, x).toString(2).padStart(bits, '0')].reverse();
  const numberOf = (digits: string[]): bigint => BigInt(`0b0${digits.toReversed().join('')}`);
  const field = (x: bigint, offset: bigint, count: bigint): string[] =>
    digitsOf(x).slice(Number(offset), Number(offset + count));
  const fields = Array.from({ length: bits + 1 }, (_, offset) =>
    Array.from({ length: bits + 1 - offset }, (_, count) => [BigInt(offset), BigInt(count)]),
  ).flat();
  const onEveryField = (name: string, values: IntegerName[], result: IntegerName, definition: Definition): Call => ({
    ...call(name, [...values, 'uint', 'uint'], result, definition),
    samples: fields.map((each) => [...values.map(anyOf), ...each]),
  });
  return [
    call('bit_reverse', [type], type, (x) => numberOf(digitsOf(x).reverse())),
    onEveryField('bitfield_insert', [type, type], type, (base, insert, offset, count) =>
      numberOf(digitsOf(base).toSpliced(Number(offset), Number(count), ...field(insert, 0n, count))),
    ),
    onEveryField('bitfield_extract_unsigned', [type], unsignedOf(type), (x, offset, count) =>
      numberOf(field(x, offset, count)),
    ),
    onEveryField('bitfield_extract_signed', [type], signedOf(type), (x, offset, count) =>
      BigInt.asIntN(Number(count), numberOf(field(x, offset, count))),
    ),
  ];
}

export const BIT_OPERATIONS = INTEGERS.flatMap(bitOperationsOn);

const piecesOf = (x: bigint, bits = 8, count = 4): bigint[] =>
  Array.from({ length: count }, (_, place) => BigInt.asUintN(bits, x >> BigInt(bits * place)));
const joined = (pieces: bigint[], bits = 8): bigint =>
  pieces.reduceRight((high, piece) => (high << BigInt(bits)) | BigInt.asUintN(bits, piece), 0n);
const total = (terms: bigint[]): bigint => terms.reduce((sum, term) => sum + term);

/** `signs` has an `s` or a `u` for each operand. */
function dotProduct(signs: string, a: bigint, b: bigint): bigint {
  const [left, right] = [a, b].map((x, side) =>
    piecesOf(x).map((byte) => wrap(signs[side] === 's' ? 'char' : 'uchar', byte)),
  );
  return total(left.map((byte, place) => byte * right[place]));
}

/** These have no vector forms. The ones on vectors of bytes are called through macros. */
export const DOT_PRODUCTS = ['uu', 'ss', 'us', 'su'].flatMap((signs) => {
  const type = signs === 'uu' ? 'uint' : 'int';
  const [a, b] = [...signs].map((sign) => (sign === 's' ? 'as_char4' : 'as_uchar4'));
  const prelude = `#define dot_${signs}(a, b) dot(${a}(a), ${b}(b))
    #define dot_acc_sat_${signs}(a, b, sum) dot_acc_sat(${a}(a), ${b}(b), sum)`;
  const accumulate: Definition = (a, b, sum) => saturate(type, dotProduct(signs, a, b) + sum);
  return [`4x8packed_${signs}_${type}`, signs].flatMap((suffix) => [
    { ...call(`dot_${suffix}`, ['uint', 'uint'], type, (a, b) => dotProduct(signs, a, b)), prelude },
    call(`dot_acc_sat_${suffix}`, ['uint', 'uint', type], type, accumulate),
  ]);
});

type Update = (old: number, x: number) => number | undefined;

/** Which of two zeros is the lesser is left open. */
const extremum =
  (choose: Update): Update =>
  (old, x) =>
    Number.isNaN(old) ? x : Number.isNaN(x) ? old : old === 0 && x === 0 ? undefined : choose(old, x);

const UPDATES: Record<string, readonly [expression: string, update: Update]> = {
  add: ['atomic_fetch_add(p, x)', (old, x) => old + x],
  sub: ['atomic_fetch_sub_explicit(p, x, memory_order_relaxed)', (old, x) => old - x],
  min: ['atomic_fetch_min_explicit(p, x, memory_order_relaxed, memory_scope_device)', extremum(Math.min)],
  max: ['atomic_fetch_max(p, x)', extremum(Math.max)],
  exchange: ['atomic_exchange(p, x)', (_, x) => x],
};

/** Each gives what it leaves in memory, or 42 if its own result was not the old value. These have no vector forms. */
export function floatAtomics(type: FloatName, space: 'global' | 'local'): Call[] {
  const cell =
    space === 'global' ? '(global T *)out + get_global_id(0)' : '({ local T cells[256]; cells; }) + get_local_id(0)';
  return Object.entries(UPDATES).map(([key, [expression, update]]) => ({
    name: `${space}_${key}_${type}`,
    prelude: `#define ${space}_${key}_${type}(start, operand) ({ \\
      typedef ${type} T; T x = operand; ${space} atomic_${type} *p = (${space} atomic_${type} *)(${cell}); \\
      atomic_store(p, start); as_${signedOf(type)}(${expression}) == as_${signedOf(type)}(start) ? atomic_load(p) : 42; })`,
    parameters: [type, type],
    result: type,
    reference([old, x]) {
      const exact = update(Number(old), Number(x));
      return exact === undefined ? undefined : roundToFloat(type, exact);
    },
  }));
}

const distance = (x: bigint, y: bigint): bigint => (x < y ? y - x : x - y);
const differences = (x: bigint, y: bigint, bits = 8): bigint[] =>
  piecesOf(x, bits, 32 / bits).map((piece, place) => distance(piece, piecesOf(y, bits)[place]));
const sad: Definition = (x, y, sum) => sum + total(differences(x, y));
const maskedSad: Definition = (x, y, sum) =>
  sum + total(differences(x, y).map((each, place) => (piecesOf(y)[place] ? each : 0n)));
const sliding =
  (each: Definition): Definition =>
  (row, y, sums) =>
    joined(
      piecesOf(sums, 16).map((sum, place) => each(row >> BigInt(8 * place), y, sum)),
      16,
    );

const ON_THREE_WORDS: Record<string, Definition> = {
  amd_bitalign: (high, low, count) => ((high << 32n) | low) >> (count % 32n),
  amd_bytealign: (high, low, count) => ((high << 32n) | low) >> ((count % 4n) * 8n),
  amd_lerp: (x, y, z) =>
    joined(piecesOf(x).map((byte, place) => (byte + piecesOf(y)[place] + (piecesOf(z)[place] % 2n)) / 2n)),
  amd_sad: sad,
  amd_msad: maskedSad,
  amd_sadhi: (x, y, sum) => sum + (sad(x, y, 0n) << 16n),
  amd_sadw: (x, y, sum) => sum + total(differences(x, y, 16)),
  amd_sadd: (x, y, sum) => sum + distance(x, y),
};

export const MEDIA_OPERATIONS: Call[] = [
  ...Object.entries(ON_THREE_WORDS).map(([name, definition]) =>
    call(name, ['uint', 'uint', 'uint'], 'uint', definition),
  ),
  call('amd_qsad', ['ulong', 'uint', 'ulong'], 'ulong', sliding(sad)),
  call('amd_mqsad', ['ulong', 'uint', 'ulong'], 'ulong', sliding(maskedSad)),
  call('amd_bfm', ['uint', 'uint'], 'uint', (width, offset) => (2n ** (width % 32n) - 1n) << (offset % 32n)),
  ...(['int', 'uint'] as const).map((type) =>
    call('amd_bfe', [type, 'uint', 'uint'], type, (x, offset, width) =>
      (type === 'int' ? BigInt.asIntN : BigInt.asUintN)(Number(width % 32n), x >> (offset % 32n)),
    ),
  ),
  ...[0, 1, 2, 3].map((place): Call => ({
    name: `amd_unpack${place}`,
    parameters: ['uint'],
    result: 'float',
    samples: [[0xfe803f01n], [0x00ff00ffn]],
    reference: ([x]) => Number(piecesOf(BigInt(x))[place]),
  })),
  ...(['int', 'uint', 'float'] as const).flatMap((type) =>
    ['min', 'median', 'max'].map((name, rank): Call => ({
      name: `amd_${name}3`,
      parameters: [type, type, type],
      result: type,
      reference(args) {
        if (args.some((x) => Number.isNaN(x) || Object.is(x, -0))) return undefined;
        return args.toSorted((x, y) => (x < y ? -1 : 1))[rank];
      },
    })),
  ),
];
