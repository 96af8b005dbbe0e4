// What an entry point knows: the launch block, and the group that it is running.
import { LAUNCH, argumentLayout } from '../../../runtime/format/launch.ts';
import type { KernelSignature } from '../../../runtime/format/manifest.ts';
import type { Builder } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import type { QueryName, STEP_QUERIES } from '../../ir/opcodes.ts';
import { I32, type Type } from '../../ir/types.ts';

export const DIMENSIONS = [0, 1, 2] as const;

function launchField(builder: Builder, offset: number, type: Type = I32): Value {
  return builder.load(type, 'constant', builder.offset(builder.base('launch'), offset));
}

/** Reads the kernel's arguments. `receivers` are its function's parameters. */
export function readArguments(builder: Builder, { parameters }: KernelSignature, receivers: readonly Value[]): Value[] {
  const { offsets } = argumentLayout(parameters);
  return parameters.map((parameter, index) => {
    if (parameter.kind === 'value' && parameter.type.kind !== 'number')
      return builder.offset(builder.base('launch'), offsets[index]);
    const value = launchField(builder, offsets[index], receivers[index].type);
    return parameter.kind === 'local' ? builder.binary('add', builder.base('local'), value) : value;
  });
}

export type Answers = Record<
  Exclude<QueryName, 'global_id' | 'local_id' | 'local_linear_id' | 'sub_group_size' | (typeof STEP_QUERIES)[number]>,
  Value
> & {
  /** The global id of the group's first work-item. */
  readonly origin: Value;
};

/** The answers for one dimension that all work-items of a group share. `size` is the local size, if it is known. */
export function describeGroup(
  builder: Builder,
  dimension: number,
  id: Value,
  size: number | undefined,
  isWhole: boolean,
): Answers {
  const field = (offset: number): Value => launchField(builder, offset + 4 * dimension);
  const enqueued = size === undefined ? field(LAUNCH.localSize) : int32(size);
  const globalSize = field(LAUNCH.globalSize);
  const globalOffset = field(LAUNCH.globalOffset);
  const before = builder.binary('mul', id, enqueued);
  return {
    group_id: id,
    num_groups: field(LAUNCH.groupCount),
    global_size: globalSize,
    global_offset: globalOffset,
    enqueued_local_size: enqueued,
    local_size:
      isWhole || size === 1 ? enqueued : builder.binary('umin', enqueued, builder.binary('sub', globalSize, before)),
    origin: builder.binary('add', globalOffset, before),
  };
}

/** Whether a row of some group of the launch may end within a sub-group that goes on in the next. */
export function splitsSubGroups(builder: Builder, subGroupSize: number): Value {
  const [x, y, z] = DIMENSIONS.map((dimension) => launchField(builder, LAUNCH.localSize + 4 * dimension));
  const lengths = builder.binary('or', x, launchField(builder, LAUNCH.globalSize));
  return builder.binary(
    'and',
    builder.compare('ne', builder.binary('and', lengths, int32(subGroupSize - 1)), int32(0)),
    builder.compare('ne', builder.binary('mul', y, z), int32(1)),
  );
}

/** Builds a loop over `count` groups from the one with the ids `first`, x counting fastest. */
export function forEachGroup(
  builder: Builder,
  first: readonly Value[],
  count: Value,
  run: (ids: Value[]) => void,
): void {
  const remaining = { type: I32 };
  const ids = first.map((id) => {
    const variable = { type: I32 };
    builder.set(variable, id);
    return variable;
  });
  builder.set(remaining, count);
  builder.doWhile(() => {
    run(ids.map((id) => builder.get(id)));
    const advance = (dimension: number): void => {
      const next = builder.offset(builder.get(ids[dimension]), 1);
      builder.set(ids[dimension], next);
      if (dimension === 2) return;
      builder.if(builder.compare('eq', next, launchField(builder, LAUNCH.groupCount + 4 * dimension)), () => {
        builder.set(ids[dimension], int32(0));
        advance(dimension + 1);
      });
    };
    advance(0);
    builder.set(remaining, builder.offset(builder.get(remaining), -1));
    return builder.compare('ne', builder.get(remaining), int32(0));
  });
}

/** Builds a loop from 0 up to `count`, which is at least 1. */
export function forEachIndex(builder: Builder, count: Value, run: (index: Value) => void): void {
  if (count === int32(1)) return run(int32(0));
  const index = { type: I32 };
  builder.set(index, int32(0));
  builder.doWhile(() => {
    const current = builder.get(index);
    run(current);
    builder.set(index, builder.offset(current, 1));
    return builder.compare('ult', builder.get(index), count);
  });
}
