// Constant expressions. Every operation is built by `apply`, which computes it on the spot if its operands are
// constants. So an expression is constant exactly if its node is, and no later walk over it is needed.
import type { Location } from '../../source/location.ts';
import type { ArithmeticOperator, ComparisonOperator, Expression, ExpressionOf, Operation } from '../tree.ts';
import { type NumberType, type Type, UINT, sizeOf } from '../types.ts';
import { decodeFloat, encodeFloat, roundRatio, signBit } from './floats.ts';

type Lanes = readonly bigint[];

/** Pointers and opaque values are stored as a `uint`. */
function storageOf(type: Type): NumberType {
  return type.kind === 'number' ? type : UINT;
}

function wrap(value: bigint, type: NumberType): bigint {
  return BigInt.asUintN(8 * type.laneBytes, value);
}

function valueOf(pattern: bigint, type: NumberType): bigint {
  return type.family === 'signed' ? BigInt.asIntN(8 * type.laneBytes, pattern) : pattern;
}

function fromInteger(value: bigint, type: NumberType): bigint {
  return type.family === 'float' ? roundRatio(value, 1n, type.laneBytes) : wrap(value, type);
}

/** The same whole number in every lane of a number, pointer or opaque value. */
export function constantOf(type: Type, value: bigint | number, at: Location): Expression {
  const storage = storageOf(type);
  return { kind: 'constant', type, at, lanes: new Array(storage.lanes).fill(fromInteger(BigInt(value), storage)) };
}

/** The value of an integer constant expression. */
export function integerValue(expression: Expression): bigint | undefined {
  const { type } = expression;
  if (expression.kind !== 'constant' || type.kind !== 'number') return undefined;
  return type.lanes === 1 && type.family !== 'float' ? valueOf(expression.lanes[0], type) : undefined;
}

export function writeLanes({ type, lanes }: ExpressionOf<'constant'>, bytes: Uint8Array, offset: number): void {
  const { laneBytes } = storageOf(type);
  for (let lane of lanes) {
    for (let byte = 0; byte < laneBytes; byte++, lane >>= 8n) bytes[offset++] = Number(lane & 0xffn);
  }
}

/** Bytes past the end of `bytes` are zero. */
export function readLanes(type: Type, bytes: Uint8Array, offset: number): bigint[] {
  const { lanes, laneBytes } = storageOf(type);
  return Array.from({ length: lanes }, (_, lane) => {
    let pattern = 0n;
    for (let byte = laneBytes - 1; byte >= 0; byte--) {
      pattern = (pattern << 8n) | BigInt(bytes[offset + lane * laneBytes + byte] ?? 0);
    }
    return pattern;
  });
}

/** Saturates as the generated code does, which reaches the narrow types through `int`. */
function truncateFloat(value: number, type: NumberType): bigint {
  if (Number.isNaN(value)) return 0n;
  const range = 1n << (type.laneBytes === 8 ? 64n : 32n);
  const lowest = type.family === 'signed' || type.laneBytes < 4 ? -range / 2n : 0n;
  const highest = lowest + range - 1n;
  return wrap(value <= lowest ? lowest : value >= highest ? highest : BigInt(Math.trunc(value)), type);
}

function convertLane(pattern: bigint, from: NumberType, to: NumberType): bigint {
  if (from.scalar === 'bool' && from.lanes > 1) return wrap(-pattern, to);
  if (from.family !== 'float') return fromInteger(valueOf(pattern, from), to);
  const value = decodeFloat(pattern, from.laneBytes);
  return to.family === 'float' ? encodeFloat(value, to.laneBytes) : truncateFloat(value, to);
}

function unaryLane(operator: '-' | '~', pattern: bigint, type: NumberType): bigint {
  if (type.scalar === 'bool') return pattern ^ 1n;
  if (type.family === 'float') return pattern ^ signBit(type.laneBytes);
  return wrap(operator === '-' ? -pattern : ~pattern, type);
}

const ON_INTEGERS: Record<ArithmeticOperator, (left: bigint, right: bigint, bits: bigint) => bigint> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '<<': (left, right, bits) => left << (right & (bits - 1n)),
  '>>': (left, right, bits) => left >> (right & (bits - 1n)),
};

function arithmeticLane(operator: ArithmeticOperator, left: bigint, right: bigint, type: NumberType): bigint {
  const bytes = type.laneBytes;
  if (type.family !== 'float') {
    return wrap(ON_INTEGERS[operator](valueOf(left, type), valueOf(right, type), BigInt(8 * bytes)), type);
  }
  // A double has more than twice the digits of the narrower types, so that rounding twice does no harm here.
  const [a, b] = [decodeFloat(left, bytes), decodeFloat(right, bytes)];
  return encodeFloat(operator === '+' ? a + b : operator === '-' ? a - b : operator === '*' ? a * b : a / b, bytes);
}

export const COMPARISONS: Record<ComparisonOperator, (left: bigint | number, right: bigint | number) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

function compareLane(operator: ComparisonOperator, left: bigint, right: bigint, type: NumberType): bigint {
  const read = (pattern: bigint): bigint | number =>
    type.family === 'float' ? decodeFloat(pattern, type.laneBytes) : valueOf(pattern, type);
  return COMPARISONS[operator](read(left), read(right)) ? 1n : 0n;
}

export function dividesByZero(operator: ArithmeticOperator, right: Expression): boolean {
  if (operator !== '/' && operator !== '%') return false;
  return right.kind === 'constant' && storageOf(right.type).family !== 'float' && right.lanes.includes(0n);
}

function lanesOf(expression: Expression): Lanes | undefined {
  return expression.kind === 'constant' ? expression.lanes : undefined;
}

function fold(operation: Operation, operand: ExpressionOf<'constant'>, type: Type): Lanes | undefined {
  const { lanes } = operand;
  const from = storageOf(operand.type);
  switch (operation.kind) {
    case 'convert':
      return lanes.map((lane) => convertLane(lane, from, storageOf(type)));
    case 'reinterpret': {
      const bytes = new Uint8Array(sizeOf(type));
      writeLanes(operand, bytes, 0);
      return readLanes(type, bytes, 0);
    }
    case 'swizzle':
      return operation.lanes.map((lane) => lanes[lane] ?? 0n);
    case 'unary':
      return lanes.map((lane) => unaryLane(operation.operator, lane, from));
    case 'arithmetic':
      if (dividesByZero(operation.operator, operation.right)) return undefined;
      return lanesOf(operation.right)?.map((right, lane) =>
        arithmeticLane(operation.operator, lanes[lane], right, from),
      );
    case 'compare':
      return lanesOf(operation.right)?.map((right, lane) => compareLane(operation.operator, lanes[lane], right, from));
    case 'logical':
      return lanes[0] === (operation.operator === '||' ? 1n : 0n) ? lanes : lanesOf(operation.right);
    case 'offset':
      return lanesOf(operation.index)?.map((index) => wrap(lanes[0] + index * BigInt(operation.stride), UINT));
    case 'select': {
      const [ifTrue, ifFalse] = [lanesOf(operation.ifTrue), lanesOf(operation.ifFalse)];
      return ifTrue && ifFalse && lanes.map((taken, lane) => (taken ? ifTrue : ifFalse)[lane]);
    }
    case 'comma':
      return lanesOf(operation.right);
    case 'discard':
      return undefined;
  }
}

export function apply(operation: Operation, operand: Expression, type: Type, at = operand.at): Expression {
  const lanes = operand.kind === 'constant' ? fold(operation, operand, type) : undefined;
  return lanes ? { kind: 'constant', type, at, lanes } : { operand, type, at, ...operation };
}

/** The vector whose lanes are those of `parts`. */
export function join(parts: readonly Expression[], type: NumberType, at: Location): Expression {
  if (parts.every((part) => part.kind === 'constant')) {
    return { kind: 'constant', type, at, lanes: parts.flatMap((part) => part.lanes) };
  }
  return { kind: 'vector', type, at, parts };
}
