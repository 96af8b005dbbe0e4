// Runs one region for all work-items of a group, row by row.
import { UNIFORM } from '../../analysis/uniformity/shapes.ts';
import type { Builder } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import { type Value, parametersOf } from '../../ir/nodes.ts';
import { RECORD_ITEMS, STORAGE_ADDRESSES, type Storage, restore } from '../barriers/storage.ts';
import type { KernelPlan } from '../plan/kernel.ts';
import type { Plan } from '../plan/region.ts';
import { type ImplicitParameter, isLocalIdAlong, shapeInRow } from '../prepare/implicit-parameters.ts';
import type { Calls } from '../widen/calls.ts';
import { type Wide, uniform } from '../widen/lanes.ts';
import { busyLength } from './busy.ts';
import { type Answers, DIMENSIONS, forEachIndex } from './group.ts';
import { runRow } from './row.ts';

/** What an entry point has at hand while it runs a group. */
export interface Group {
  readonly builder: Builder;
  readonly plan: KernelPlan;
  readonly calls: Calls;
  readonly args: readonly Value[];
  readonly dimensions: readonly Answers[];
  readonly localAddresses: ReadonlyMap<string, Value>;
  /** The addresses of what is kept once, and of the records. */
  readonly once: Value;
  readonly records: Value;
}

/** The first work-item of a step. */
interface StepStart {
  readonly localIds: Readonly<Record<number, Value>>;
  readonly linearId: Value;
}

export function sweep(group: Group, region: number): void {
  const { builder, plan, dimensions } = group;
  const { laneDimension, storage } = plan;
  const inputs = plan.regions[region].inputs.map(({ offset, type }) =>
    restore(builder, builder.offset(group.once, offset), type),
  );
  const sizes = dimensions.map(({ local_size }) => local_size);
  const volume = sizes.reduce((product, size) => builder.binary('mul', product, size));
  const extents = plan.isOneRow ? [volume, int32(1), int32(1)] : sizes;
  const [inner, outer] = DIMENSIONS.filter((dimension) => dimension !== laneDimension);
  const length = extents[laneDimension];
  const pitch = rowPitch(builder, length, storage?.items ?? RECORD_ITEMS);
  const places = builder.binary('mul', builder.binary('mul', extents[inner], extents[outer]), pitch);
  const addressesAt = storage && addressesIn(group, storage, places);

  forEachIndex(builder, extents[outer], (slice) => {
    forEachIndex(builder, extents[inner], (row) => {
      const rowsBefore = builder.binary('add', builder.binary('mul', slice, extents[inner]), row);
      const startAt = (distance: Value): Value => builder.binary('mul', rowsBefore, distance);
      const [firstItem, firstId] = [startAt(pitch), startAt(length)];
      const argumentsAt = (id: Value): Wide[] => {
        const localIds = { [laneDimension]: id, [inner]: row, [outer]: slice };
        const place = { localIds, linearId: builder.binary('add', firstId, id) };
        return [
          ...group.args.map(uniform),
          ...plan.implicit.map((request) => ({
            shape: shapeInRow(request, laneDimension),
            value: implicitArgument(group, request, place),
          })),
          ...(addressesAt?.(builder.binary('add', firstItem, id), place.linearId) ?? []),
          ...inputs.map(uniform),
        ];
      };
      const busy = shortened(group, plan.plans[region], length, argumentsAt(int32(0)));
      runRow(
        builder,
        plan.plans[region],
        busy,
        { calls: group.calls, name: `${plan.kernel.name}.region${region}` },
        argumentsAt,
      );
    });
  });
}

/** The length of a row without the idle work-items at its end. The first always runs, for what is kept once. */
function shortened({ builder, plan, args }: Group, { versions }: Plan, length: Value, first: readonly Wide[]): Value {
  const { linear, width } = versions[versions.length - 1].divergence;
  const parameters = parametersOf(linear.fn);
  const ids = parameters
    .slice(args.length)
    .filter((_, index) => isLocalIdAlong(plan.implicit[index], plan.laneDimension));
  if (ids.length === 0) return length;
  const [once, ...elsewhere] = plan.storage
    ? parameters.slice(args.length + plan.implicit.length).slice(0, STORAGE_ADDRESSES.length)
    : [];
  const known = new Map<Value, Value>();
  first.forEach(({ shape, value }, index) => {
    if (shape === UNIFORM && !elsewhere.includes(parameters[index])) known.set(parameters[index], value);
  });
  const needed = builder.binary(
    'umin',
    length,
    builder.binary('umax', busyLength(builder, linear, { ids, known, once }), int32(1)),
  );
  return builder.binary('umin', length, builder.binary('and', builder.offset(needed, width - 1), int32(-width)));
}

/**
 * The places in records that a row takes: its length, rounded up to a multiple of the widest step that fits in it.
 * So steps are aligned within records, and less than half the room is wasted.
 */
function rowPitch(builder: Builder, length: Value, recordItems: number): Value {
  const fitting = builder.binary('umin', length, int32(recordItems));
  const spare = builder.binary('lshr', int32(0x7fff_ffff), builder.unary('clz', fitting));
  return builder.binary('and', builder.binary('add', length, spare), builder.not(spare));
}

/** Gives the storage addresses of a step, from its place among the `places` in records and its first linear id. */
function addressesIn(
  { builder, once, records }: Group,
  storage: Storage,
  places: Value,
): (item: Value, linearId: Value) => Wide[] {
  const times = (count: Value, bytes: number): Value => builder.binary('mul', count, int32(bytes));
  const recordOf = (item: Value): Value =>
    builder.binary('add', records, times(builder.binary('and', item, int32(-storage.items)), storage.recordItemBytes));
  const afterRecords = recordOf(builder.offset(places, storage.items - 1));
  return (item, linearId) => {
    const own = builder.binary('add', afterRecords, times(linearId, storage.ownBytes));
    const values = [once, recordOf(item), builder.binary('and', item, int32(storage.items - 1)), own];
    return storage.shapes.map((shape, index) => ({ shape, value: values[index] }));
  };
}

function implicitArgument(
  { builder, dimensions, localAddresses }: Group,
  request: ImplicitParameter,
  { localIds, linearId }: StepStart,
): Value {
  if (request.kind === 'address') return localAddresses.get(request.symbol) ?? int32(0);
  const { name, dimension } = request;
  switch (name) {
    case 'local_id':
      return localIds[dimension];
    case 'local_linear_id':
      return linearId;
    case 'global_id':
      return builder.binary('add', dimensions[dimension].origin, localIds[dimension]);
    case 'lane_id':
    case 'lane_count':
    case 'whole_sub_groups':
    case 'sub_group_size':
      throw new Error(`the entry point is asked for ${name}`);
    default:
      return dimensions[dimension][name];
  }
}
