// The values that a user gives to specialisation constants, as the bits of the constants' types.
import { floatToBits } from '../ir/constants.ts';
import { Refusal } from './refusal.ts';
import { type Type, expectKind, sizeOf } from './types.ts';

/** Text is read as a value of the constant's type. Bytes are the value as it lies in memory. */
export type SpecValue = number | bigint | boolean | string | Uint8Array;

/** By the id in a constant's `SpecId` decoration. */
export type SpecConstants = Readonly<Record<number, SpecValue>>;

const WORDS: Partial<Record<string, boolean | number>> = {
  true: true,
  false: false,
  inf: Infinity,
  '-inf': -Infinity,
  nan: NaN,
};

function parse(text: string): number | bigint | boolean | undefined {
  const [, minus, digits] = /^(-?)(0x[\da-f]+|\d+)$/i.exec(text) ?? [];
  if (digits && text !== '-0') return minus ? -BigInt(digits) : BigInt(digits);
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  return Object.hasOwn(WORDS, text) ? WORDS[text] : undefined;
}

function halfBits(value: number): bigint {
  const magnitude = Math.abs(value);
  const exponent = Math.max(Number(floatToBits(magnitude, 64) >> 52n) - 1023, -14);
  // Adding 2^52 rounds to a whole number, ties to even. The leading bit, and a carry out of it, add to the exponent.
  const significand = magnitude * 2 ** (10 - exponent) + 2 ** 52 - 2 ** 52;
  const bits = magnitude < 2 ** 16 ? (exponent + 14) * 1024 + significand : Number.isNaN(value) ? 0x7e00 : 0x7c00;
  return ((floatToBits(value, 64) >> 63n) << 15n) | BigInt(bits);
}

function convert(given: SpecValue, type: Type): bigint | undefined {
  const { family, scalar, laneBytes } = expectKind(type, 'number').stored;
  const bits = 8 * laneBytes;
  if (given instanceof Uint8Array) {
    const pattern = given.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    return given.length !== laneBytes ? undefined : scalar === 'bool' ? BigInt(pattern !== 0n) : pattern;
  }
  const value = typeof given === 'string' ? parse(given) : given;
  if (typeof value === 'boolean') return scalar === 'bool' ? BigInt(value) : undefined;
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  if (family === 'float') return bits === 16 ? halfBits(Number(value)) : floatToBits(Number(value), bits);
  if (typeof value === 'number' && !Number.isInteger(value)) return undefined;
  const [low, high] = scalar === 'bool' ? [0, 2] : [-(2 ** (bits - 1)), 2 ** bits];
  return value >= low && value < high ? BigInt(value) : undefined;
}

export function specializedBits(specId: number, given: SpecValue, type: Type): bigint {
  const bits = convert(given, type);
  if (bits !== undefined) return bits;
  const { scalar, family } = expectKind(type, 'number').stored;
  const expected = family === 'signed' ? `an integer of ${8 * sizeOf(type)} bits` : `a ${scalar}`;
  const found = given instanceof Uint8Array ? `${given.length} bytes` : `'${String(given)}'`;
  throw new Refusal(`the specialisation constant ${specId} is ${expected}, and cannot take ${found}`);
}
