// Shifts and rotations. SIMD shifts take one count for all lanes, and there are no SIMD rotations.
import type { Builder } from '../../ir/builder.ts';
import { constant, floatToBits, integer, patternOf } from '../../ir/constants.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import { byteSize, typeOf } from '../../ir/types.ts';
import { isUniform, laneByLane, negate, resizeTo, signsOf, withConstant } from './notation.ts';

export function expandShift(builder: Builder, instruction: InstructionOf<'binary'>): Value | undefined {
  const { op, type, operands } = instruction;
  const [value, counts] = operands;
  if (type.lanes === 1) {
    if (type.bits >= 32) return undefined;
    const count = resizeTo(builder, modulo(builder, counts), 32, false);
    return builder.convert('trunc', builder.binary(op, resizeTo(builder, value, 32, op === 'ashr'), count), type);
  }
  if (isUniform(counts)) return undefined;
  if (type.bits === 64) return laneByLane(builder, instruction);
  if (op === 'shl' && (type.bits === 32 || counts.kind === 'constant')) {
    return builder.binary('mul', value, powersOfTwo(builder, counts));
  }
  if (type.bits < 32) {
    let shifted = value;
    for (let step = 1; step < type.bits; step *= 2) {
      const stays = builder.compare('eq', withConstant(builder, 'and', counts, step), integer(type, 0));
      shifted = builder.select(stays, shifted, withConstant(builder, op, shifted, step));
    }
    return shifted;
  }
  if (op === 'ashr') {
    const signs = signsOf(builder, value);
    return builder.binary('xor', builder.binary('lshr', builder.binary('xor', value, signs), counts), signs);
  }
  // A shift to the right by n is one to the left by 31 - n, in twice the width, and one to the right by 31.
  const complement =
    counts.kind === 'constant'
      ? constant(
          type,
          counts.lanes.map((count) => ~count),
        )
      : builder.not(counts);
  return builder.convert('trunc', withConstant(builder, 'lshr', shiftIntoLongs(builder, value, complement), 31), type);
}

export function expandRotate(builder: Builder, value: Value, counts: Value): Value | undefined {
  const { type } = value;
  if (type.lanes === 1 && type.bits >= 32) return undefined;
  const count = patternOf(counts);
  if (type.lanes > 1 && count !== undefined && count % 8n === 0n) {
    const size = type.bits / 8;
    const back = size - Number((count / 8n) % BigInt(size));
    const bytes = builder.bitcast(value, typeOf('i8', byteSize(type)));
    const picks = Array.from({ length: byteSize(type) }, (_, byte) => byte - (byte % size) + ((byte + back) % size));
    return builder.bitcast(builder.shuffle([bytes], picks), type);
  }
  if (type.bits === 32 && !isUniform(counts)) {
    const shifted = shiftIntoLongs(builder, value, counts);
    const spilled = builder.convert('trunc', withConstant(builder, 'lshr', shifted, 32), type);
    return builder.binary('or', builder.convert('trunc', shifted, type), spilled);
  }
  return builder.binary(
    'or',
    builder.binary('shl', value, counts),
    builder.binary('lshr', value, opposite(builder, counts)),
  );
}

/** The negated counts, as plainly uniform as they were. */
function opposite(builder: Builder, counts: Value): Value {
  if (counts.kind === 'constant')
    return constant(
      counts.type,
      counts.lanes.map((count) => -count),
    );
  if (!isUniform(counts)) return negate(builder, counts);
  return builder.splat(negate(builder, builder.extract(counts, 0)), counts.type.lanes);
}

function modulo(builder: Builder, counts: Value): Value {
  const { type } = counts;
  if (counts.kind !== 'constant') return withConstant(builder, 'and', counts, type.bits - 1);
  return constant(
    type,
    counts.lanes.map((count) => count % BigInt(type.bits)),
  );
}

/** For constants, or for 32-bit lanes. */
function powersOfTwo(builder: Builder, counts: Value): Value {
  const { type } = counts;
  const exponents = modulo(builder, counts);
  if (exponents.kind === 'constant')
    return constant(
      type,
      exponents.lanes.map((exponent) => 1n << exponent),
    );
  // The count goes into the exponent of -1.0, because 2^31 would saturate and -2^31 does not.
  const bits = withConstant(builder, 'add', withConstant(builder, 'shl', exponents, 23), floatToBits(-1, 32));
  return negate(builder, builder.convert('fptosi', builder.bitcast(bits, typeOf('f32', type.lanes)), type));
}

/** Shifts 32-bit lanes to the left and keeps all their bits. */
function shiftIntoLongs(builder: Builder, words: Value, counts: Value): Value {
  const [left, right] = [words, powersOfTwo(builder, counts)].map((factor) => resizeTo(builder, factor, 64, false));
  return builder.binary('mul', left, right);
}
