// Widens an exchange. Wasm picks lanes at run time only within one `v128`, so a larger sub-group goes through memory.
import { alignUp } from '../../../runtime/format/launch.ts';
import { UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { constant, int32, integer } from '../../ir/constants.ts';
import { evaluateDeeply } from '../../ir/evaluate.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import { I32, type Type, byteSize, integerType, range, withLanes } from '../../ir/types.ts';
import { type Lanes, type Wide, varying } from './lanes.ts';

const PART_BYTES = 16;

/** Gives all lanes. */
export function widenExchange(
  lanes: Lanes,
  size: number,
  { op, type }: InstructionOf<'exchange'>,
  value: Wide,
  operand: Wide,
): Value {
  const { builder, width } = lanes;
  const [table, bytes] = [lanes.vector(value), byteSize(type)];
  const numbers = (ofLane: (lane: number) => number): Value =>
    constant(withLanes(I32, width), range(width).map(ofLane).map(BigInt));
  const given = lanes.vector(operand);
  const wanted = op === 'from' ? given : builder.binary(op, given, numbers(Number));
  const within = builder.binary('and', wanted, integer(wanted.type, size - 1));
  const sources = builder.binary(
    'or',
    within,
    numbers((lane) => lane & -size),
  );

  const known = evaluateDeeply(sources);
  if (known) return pickItems(lanes, table, type, known.lanes.map(Number));
  if (type.lanes === 1 && size * bytes <= PART_BYTES) return lookUp(lanes, table, sources);

  const scratch = builder.slot(2 * width * bytes, PART_BYTES);
  /** The values of `count` work-items, from the one at an index in the scratch memory on. */
  const load = (index: Value, count: number): Value =>
    builder.load(
      withLanes(type, count * type.lanes),
      'private',
      builder.binary('add', scratch, builder.binary('mul', index, int32(bytes))),
    );
  const subGroups = range(width / size).map((subGroup) => subGroup * size);
  const start = (first: number): Value => builder.offset(builder.binary('and', operand.value, int32(size - 1)), first);

  if (operand.shape === UNIFORM && op === 'add') {
    // With each sub-group stored twice, a rotation is one load.
    const twice = subGroups.flatMap((first) => range(2 * size).map((lane) => first + (lane % size)));
    builder.store('private', scratch, pickItems(lanes, table, type, twice));
    return builder.join(subGroups.map((first) => load(start(2 * first), size)));
  }
  builder.store('private', scratch, table);
  if (operand.shape === UNIFORM && op === 'from') {
    const chosen = builder.join(subGroups.map((first) => load(start(first), 1)));
    return pickItems(
      lanes,
      chosen,
      type,
      range(width).map((lane) => Math.floor(lane / size)),
    );
  }
  if (type.lanes > 1) return builder.join(range(width).map((lane) => load(lanes.item(varying(sources), lane), 1)));
  if (operand.shape === UNIFORM) {
    // The lanes of a part stay together under `xor`.
    const length = PART_BYTES / bytes;
    const moved = builder.binary('and', operand.value, int32((size - 1) & -length));
    const parts = range(width / length).map((part) => load(builder.binary('xor', moved, int32(part * length)), length));
    return lookUp(lanes, builder.join(parts), sources);
  }
  const offsets = builder.binary('mul', sources, integer(sources.type, bytes));
  return builder.append({ kind: 'gather', space: 'private' }, table.type, [scratch, offsets]);
}

/** `table` holds values of `type`, and `items` are their indices. */
function pickItems({ builder }: Lanes, table: Value, type: Type, items: readonly number[]): Value {
  return builder.shuffle(
    [table],
    items.flatMap((item) => range(type.lanes).map((lane) => item * type.lanes + lane)),
  );
}

/** Each lane picks from its own part. */
function lookUp({ builder, width }: Lanes, table: Value, sources: Value): Value {
  const { bits } = table.type;
  const padded = builder.shuffle(
    [table],
    range(alignUp(width, (8 * PART_BYTES) / bits)).map((lane) => lane % width),
  );
  return builder.append({ kind: 'lookup' }, table.type, [
    padded,
    builder.resize(sources, integerType(bits, width), false),
  ]);
}
