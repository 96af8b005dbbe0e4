// OpenCL's scalar types as JavaScript sees them: an integer is a bigint, and a floating value a number.
import { SCALAR_BYTES } from '../../runtime/format/launch.ts';

export const INTEGERS = ['char', 'uchar', 'short', 'ushort', 'int', 'uint', 'long', 'ulong'] as const;
export const FLOATS = ['half', 'float', 'double'] as const;
export const SCALARS = [...INTEGERS, ...FLOATS] as const;
export const ROUNDINGS = ['rte', 'rtz', 'rtp', 'rtn'] as const;

export type IntegerName = (typeof INTEGERS)[number];
export type FloatName = (typeof FLOATS)[number];
export type Scalar = IntegerName | FloatName;
export type Rounding = (typeof ROUNDINGS)[number];
export type Value = bigint | number;

/** The bits of the significand, the hidden one included, and the largest exponent. */
const FORMATS = {
  half: { precision: 11, maxExponent: 15 },
  float: { precision: 24, maxExponent: 127 },
  double: { precision: 53, maxExponent: 1023 },
} as const;

export const isFloat = (type: Scalar): type is FloatName => type in FORMATS;
export const bytesOf = (type: Scalar): number => SCALAR_BYTES[type];
export const bitsOf = (type: Scalar): number => 8 * SCALAR_BYTES[type];
/** The integer types of the same size. */
export const signedOf = (type: Scalar): IntegerName => INTEGERS[2 * Math.log2(SCALAR_BYTES[type])];
export const unsignedOf = (type: Scalar): IntegerName => INTEGERS[2 * Math.log2(SCALAR_BYTES[type]) + 1];
export const vectorName = (type: string, lanes: number): string => (lanes === 1 ? type : `${type}${lanes}`);

export function wrap(type: IntegerName, value: bigint): bigint {
  return type.startsWith('u') ? BigInt.asUintN(bitsOf(type), value) : BigInt.asIntN(bitsOf(type), value);
}

export function rangeOf(type: IntegerName): [bigint, bigint] {
  const span = 1n << BigInt(bitsOf(type));
  return type.startsWith('u') ? [0n, span - 1n] : [-span / 2n, span / 2n - 1n];
}

export function saturate(type: IntegerName, value: Value): bigint {
  const [least, largest] = rangeOf(type);
  return value < least ? least : value > largest ? largest : BigInt(value);
}

export function roundToWhole(value: number, rounding: Rounding): number {
  if (rounding !== 'rte') return { rtz: Math.trunc, rtp: Math.ceil, rtn: Math.floor }[rounding](value);
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

/** IEEE 754 rounding, in exact integer arithmetic. */
export function roundToFloat(type: FloatName, value: Value, rounding: Rounding = 'rte'): number {
  if (typeof value === 'number' && (value === 0 || !Number.isFinite(value))) return value;
  const { precision, maxExponent } = FORMATS[type];
  const negative = value < 0;
  const outward = rounding === (negative ? 'rtn' : 'rtp');
  const [whole, exponent] = typeof value === 'bigint' ? [negative ? -value : value, 0] : decompose(Math.abs(value));
  const lastPlace = Math.max(whole.toString(2).length + exponent, 2 - maxExponent) - precision;
  const dropped = BigInt(Math.max(lastPlace - exponent, 0));
  const kept = whole >> dropped;
  const twiceRest = 2n * (whole - (kept << dropped));
  const goesUp = rounding === 'rte' ? twiceRest + (kept & 1n) > 1n << dropped : outward && twiceRest > 0n;
  let magnitude = Number(goesUp ? kept + 1n : kept) * 2 ** (exponent + Number(dropped));
  if (magnitude > largestOf(type)) magnitude = rounding === 'rte' || outward ? Infinity : largestOf(type);
  return negative ? -magnitude : magnitude;
}

/** A positive number as `whole * 2 ** exponent`. */
function decompose(value: number): [bigint, number] {
  const bits = bitsOfValue('double', value);
  const biased = Number(bits >> 52n);
  return [BigInt.asUintN(52, bits) + (biased > 0 ? 1n << 52n : 0n), Math.max(biased, 1) - 1075];
}

export const largestOf = (type: FloatName): number =>
  (2 - 2 ** (1 - FORMATS[type].precision)) * 2 ** FORMATS[type].maxExponent;
export const leastNormalOf = (type: FloatName): number => 2 ** (1 - FORMATS[type].maxExponent);

export function ulpOf(type: FloatName, value: number): number {
  const exponent = Math.floor(Math.log2(Math.max(Math.abs(value), leastNormalOf(type))));
  return 2 ** (Math.min(exponent, FORMATS[type].maxExponent) + 1 - FORMATS[type].precision);
}

export const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);

function halfBits(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const magnitude = Math.abs(value);
  const step = ulpOf('half', magnitude);
  const bits = magnitude === Infinity ? 0x7c00 : (Math.log2(step) + 24) * 1024 + magnitude / step;
  return bits + (isNegative(value) ? 0x8000 : 0);
}

function halfValue(bits: number): number {
  const [biased, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = biased === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (biased - 25);
  return (biased < 31 ? finite : fraction === 0 ? Infinity : NaN) * (bits & 0x8000 ? -1 : 1);
}

const scratch = new DataView(new ArrayBuffer(8));

/** The bit pattern of a value that the type can hold. */
export function bitsOfValue(type: Scalar, value: Value): bigint {
  if (!isFloat(type)) return wrap(unsignedOf(type), BigInt(value));
  if (type === 'half') return BigInt(halfBits(Number(value)));
  scratch[type === 'float' ? 'setFloat32' : 'setFloat64'](0, Number(value), true);
  return wrap(unsignedOf(type), scratch.getBigUint64(0, true));
}

export function valueOfBits(type: Scalar, bits: bigint): Value {
  if (!isFloat(type)) return wrap(type, bits);
  if (type === 'half') return halfValue(Number(bits & 0xffffn));
  scratch.setBigUint64(0, bits, true);
  return scratch[type === 'float' ? 'getFloat32' : 'getFloat64'](0, true);
}

export function toBytes(type: Scalar, values: readonly Value[]): Uint8Array {
  const size = bytesOf(type);
  const view = new DataView(new ArrayBuffer(values.length * size + 8));
  values.forEach((value, index) => view.setBigUint64(index * size, bitsOfValue(type, value), true));
  return new Uint8Array(view.buffer.slice(0, values.length * size));
}

export function fromBytes(type: Scalar, bytes: Uint8Array): Value[] {
  const size = bytesOf(type);
  const view = new DataView(new ArrayBuffer(bytes.length + 8));
  new Uint8Array(view.buffer).set(bytes);
  return Array.from({ length: bytes.length / size }, (_, i) => valueOfBits(type, view.getBigUint64(i * size, true)));
}

/** A seeded stream of 64-bit patterns. */
export function randomBits(seed: number): () => bigint {
  let state = BigInt(seed);
  const step = (): bigint => (state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n)) >> 32n;
  return () => (step() << 32n) | step();
}

/** Values at which the arithmetic of a type changes its ways. */
export function edgesOf(type: Scalar): Value[] {
  if (isFloat(type)) {
    const magnitudes = [0, ulpOf(type, 0), leastNormalOf(type), 0.5, 1, 2.5, largestOf(type), Infinity];
    return [NaN, ...magnitudes.flatMap((magnitude) => [magnitude, -magnitude])];
  }
  const bits = BigInt(bitsOf(type));
  const [root, top] = [1n << (bits / 2n), 1n << (bits - 1n)];
  const values = [0n, 1n, 2n, -1n, -2n, bits - 1n, bits, bits + 1n, root - 1n, root, -root, top - 1n, top, top + 1n];
  return [...values, 0x5a3c96e1d2b4870fn].map((value) => wrap(type, value));
}
