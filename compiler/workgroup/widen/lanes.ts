// Values as a step of several work-items holds them. A varying `T` becomes one vector with each work-item's lanes after
// its neighbour's, so a `float4` for two work-items is an `f32x8`, laid out as an array of `float4` is in memory.
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import type { Builder } from '../../ir/builder.ts';
import { boolean, constant, integer } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { I64, type Type, range, withLanes } from '../../ir/types.ts';

export interface Wide {
  readonly shape: Shape;
  /** All lanes of a varying value. Of the others, that of the first work-item. */
  readonly value: Value;
  /** Only if `stepped`. */
  readonly stride?: Value;
}

export function uniform(value: Value): Wide {
  return { shape: UNIFORM, value };
}

/** The result of an instruction that has none. */
export const NOTHING = uniform(boolean(false));

export function varying(value: Value): Wide {
  return { shape: 'varying', value };
}

/** The inverse of `Lanes.parts`. */
export function fromParts(shape: Shape, [value, stride]: readonly Value[]): Wide {
  return { shape, value, stride };
}

export class Lanes {
  readonly builder: Builder;
  readonly width: number;

  constructor(builder: Builder, width: number) {
    this.builder = builder;
    this.width = width;
  }

  wideType(type: Type): Type {
    return withLanes(type, type.lanes * this.width);
  }

  /** The types of the plain values that make up a wide one, in a variable or an argument. */
  partTypes(type: Type, shape: Shape): Type[] {
    return shape === 'varying' ? [this.wideType(type)] : shape === 'stepped' ? [type, type] : [type];
  }

  /** The plain values that hold `wide` in a shape that is at least as general as its own. */
  parts(wide: Wide, shape: Shape): Value[] {
    return shape === 'varying'
      ? [this.vector(wide)]
      : shape === 'stepped'
        ? [wide.value, this.stride(wide)]
        : [wide.value];
  }

  stride({ shape, value, stride }: Wide): Value {
    if (typeof shape === 'bigint') return integer(value.type, shape);
    if (!stride) throw new Error('a varying value has no stride');
    return stride;
  }

  /** All lanes, whatever the shape. */
  vector(wide: Wide): Value {
    const { builder, width } = this;
    const { shape, value } = wide;
    if (shape === 'varying' || width === 1) return value;
    const { lanes } = value.type;
    const type = this.wideType(value.type);
    const picks = range(type.lanes).map((lane) => lane % lanes);
    const repeated =
      value.kind === 'constant'
        ? constant(
            type,
            picks.map((lane) => value.lanes[lane]),
          )
        : builder.shuffle([value], picks);
    if (shape === UNIFORM) return repeated;
    const multiples = (factor: bigint): Value =>
      constant(
        type,
        range(width).map((lane) => BigInt(lane) * factor),
      );
    const offsets =
      shape === 'stepped'
        ? builder.binary('mul', builder.splat(this.stride(wide), width), multiples(1n))
        : multiples(shape);
    return builder.binary('add', repeated, offsets);
  }

  /** The value of one work-item. */
  item(wide: Wide, index: number): Value {
    return this.slice(wide, index, 1).value;
  }

  /** The values of `count` work-items. Those past the last repeat it. */
  slice(wide: Wide, first: number, count: number): Wide {
    const { builder, width } = this;
    const { shape, value } = wide;
    if (shape === 'varying') {
      if (count === width) return wide;
      const lanes = value.type.lanes / width;
      const pick = (lane: number): number =>
        Math.min(first + Math.floor(lane / lanes), width - 1) * lanes + (lane % lanes);
      return varying(builder.shuffle([value], range(count * lanes).map(pick)));
    }
    if (shape === UNIFORM || first === 0) return wide;
    const offset =
      shape === 'stepped'
        ? builder.binary('mul', this.stride(wide), integer(value.type, first))
        : integer(value.type, shape * BigInt(first));
    return { ...wide, value: builder.binary('add', value, offset) };
  }

  /** Chooses for each work-item, however many lanes of the two vectors it has. */
  blend(mask: Value, ifOn: Value, ifOff: Value): Value {
    const { lanes } = ifOn.type;
    const each = lanes / this.width;
    const repeated =
      each === 1
        ? mask
        : this.builder.shuffle(
            [mask],
            range(lanes).map((lane) => Math.floor(lane / each)),
          );
    return this.builder.select(repeated, ifOn, ifOff);
  }

  /** An integer with a bit for each lane of a mask: an `i64` if there are more than 32. */
  bits(mask: Value): Value {
    const { builder } = this;
    if (this.width <= 32) return builder.reduce('bitmask', mask);
    const [low, high] = [0, 32].map((first) => builder.reduce('bitmask', this.slice(varying(mask), first, 32).value));
    return builder.binary(
      'or',
      builder.resize(low, I64, false),
      builder.binary('shl', builder.resize(high, I64, false), integer(I64, 32)),
    );
  }

  /** Builds a choice between two ways of computing one value. */
  either(condition: Value, type: Type, ifTrue: () => Value, ifFalse: () => Value, isUsual = false): Value {
    const result = { type };
    const { builder } = this;
    builder.if(
      condition,
      () => builder.set(result, ifTrue()),
      () => builder.set(result, ifFalse()),
      isUsual,
    );
    return builder.get(result);
  }
}
