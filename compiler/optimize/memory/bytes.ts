// Taking values apart and putting them together by their bytes, as memory would.
import type { Builder } from '../../ir/builder.ts';
import { integer } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { I8, type Type, byteSize, integerType, withLanes } from '../../ir/types.ts';

/** The value's bytes as lanes like those of `unit`. */
function recut(builder: Builder, value: Value, unit: Type): Value {
  return builder.bitcast(value, withLanes(unit, (byteSize(value.type) * 8) / unit.bits));
}

/** What a load of `type` would read at `offset` from where `value` is stored. */
export function sliceBytes(builder: Builder, value: Value, offset: number, type: Type): Value {
  const size = byteSize(type);
  const laneSize = value.type.bits / 8;
  const inLane = offset % laneSize;
  if (size < laneSize && inLane + size <= laneSize && Number.isInteger(Math.log2(size))) {
    const word = builder.bitcast(builder.extract(value, (offset - inLane) / laneSize), integerType(value.type.bits));
    const shifted = builder.binary('lshr', word, integer(word.type, inLane * 8));
    return builder.bitcast(builder.convert('trunc', shifted, integerType(size * 8)), type);
  }
  const whole = inLane === 0 && size % laneSize === 0 ? value : recut(builder, value, I8);
  const step = whole.type.bits / 8;
  const picks = Array.from({ length: size / step }, (_, lane) => offset / step + lane);
  return builder.bitcast(builder.shuffle([whole], picks), type);
}

/** What a load of `type` would read where `parts` are stored one after another. */
export function joinBytes(builder: Builder, parts: readonly Value[], type: Type): Value {
  const sizes = parts.map((part) => byteSize(part.type) * 8);
  const fillLanes = sizes.every((bits) => bits % type.bits === 0);
  if (fillLanes || type.lanes > 1 || !sizes.every((bits) => Number.isInteger(Math.log2(bits)))) {
    return builder.bitcast(builder.join(parts.map((part) => recut(builder, part, fillLanes ? type : I8))), type);
  }
  const word = integerType(type.bits);
  let position = 0;
  const fields = parts.map((part, index) => {
    const field = builder.convert('zext', builder.bitcast(part, integerType(sizes[index])), word);
    position += sizes[index];
    return builder.binary('shl', field, integer(word, position - sizes[index]));
  });
  return builder.bitcast(
    fields.reduce((low, high) => builder.binary('or', low, high)),
    type,
  );
}
