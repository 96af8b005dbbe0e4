// The text of types, constants and symbols, both ways.
//
// `true`, `7` and `1.5` are an `i1`, an `i32` and an `f32`. Other constants name their type, as in `7:i64`, `0.0:f32x4`
// (every lane) and `[1 2]:i8x2`. A NaN is written as its bits: `0x7fc00000:f32`.
import { bitsToFloat, constant, floatToBits, integer, patternOf } from '../constants.ts';
import type { Constant } from '../nodes.ts';
import { type Element, F32, I1, I32, type Type, VOID, typeOf } from '../types.ts';

export function readType(text: string): Type {
  if (text === 'void') return VOID;
  const match = /^(i1|i8|i16|i32|i64|f32|f64)(?:x([1-9]\d*))?$/.exec(text);
  if (!match) throw new Error(`'${text}' is not a type`);
  return typeOf(match[1] as Element, Number(match[2] ?? 1));
}

export function printSymbol(name: string): string {
  return /^[\w.$]+$/.test(name) ? `@${name}` : `@${JSON.stringify(name)}`;
}

export function readSymbol(text: string): string {
  if (!text.startsWith('@')) throw new Error(`'${text}' is not a symbol`);
  return text[1] === '"' ? (JSON.parse(text.slice(1)) as string) : text.slice(1);
}

export function printConstant(value: Constant): string {
  const { type } = value;
  const shared = patternOf(value);
  if (shared === undefined) return `[${value.lanes.map((lane) => printLane(lane, type)).join(' ')}]:${type.name}`;
  const text = printLane(shared, type);
  return impliedType(text) === type ? text : `${text}:${type.name}`;
}

export function readConstant(text: string): Constant {
  const [body, typeName] = text.split(':');
  const type = typeName ? readType(typeName) : impliedType(body);
  if (!body.startsWith('[')) return integer(type, readLane(body, type));
  const lanes = body.slice(1, -1).split(' ');
  if (lanes.length !== type.lanes) throw new Error(`${text} has ${lanes.length} lanes`);
  return constant(
    type,
    lanes.map((lane) => readLane(lane, type)),
  );
}

function impliedType(text: string): Type {
  if (text === 'true' || text === 'false') return I1;
  return /^(-?\d+|0x[\da-f]+)$/.test(text) ? I32 : F32;
}

function printLane(pattern: bigint, { bits, isFloat }: Type): string {
  if (bits === 1) return pattern ? 'true' : 'false';
  if (!isFloat) return String(BigInt.asIntN(bits, pattern));
  const value = bitsToFloat(pattern, bits);
  if (Number.isNaN(value)) return `0x${pattern.toString(16)}`;
  const text = Object.is(value, -0) ? '-0' : String(bits === 32 ? shortestSingle(value) : value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/** The number with the fewest digits that rounds to the same `f32`. */
function shortestSingle(value: number): number {
  for (let digits = 1; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
}

function readLane(text: string, { bits, isFloat }: Type): bigint {
  if (text === 'true' || text === 'false') return BigInt(text === 'true');
  const value = Number(text);
  if (Number.isNaN(value)) throw new Error(`'${text}' is not a value`);
  return isFloat && !text.startsWith('0x') ? floatToBits(value, bits) : BigInt(text);
}
