// Builds a kernel's entry point: for each group, for each region that the group reaches, a sweep over its work-items.
import { MAX_ALIGNMENT, subGroupSizeOf } from '../../../runtime/format/launch.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import { Extent } from '../../ir/extent.ts';
import { makeReducible } from '../../ir/flow/reducible.ts';
import { type Block, type IrFunction, type Value, parametersOf } from '../../ir/nodes.ts';
import { I32, type Type, VOID } from '../../ir/types.ts';
import { restore } from '../barriers/storage.ts';
import type { KernelPlan } from '../plan/kernel.ts';
import type { Calls } from '../widen/calls.ts';
import { DIMENSIONS, describeGroup, forEachGroup, readArguments, splitsSubGroups } from './group.ts';
import { type Group, sweep } from './sweep.ts';

interface EntryPoint {
  readonly fn: IrFunction;
  readonly localBytes: number;
  /** The slot at which the records of the work-items start. It has no size, and must end the frame. */
  readonly records: Value;
  /** Takes over the launches that need joined rows. Its frame and its records lie over those of this one. */
  readonly joined?: EntryPoint;
}

export function buildEntryPoint(plan: KernelPlan, calls: Calls, name = plan.signature.name): EntryPoint {
  const { kernel, signature, storage, observesGroups, laneDimension } = plan;
  const builder = new Builder(newFunction(name, new Array<Type>(7).fill(I32), VOID, kernel.at));
  builder.at = kernel.at;
  const joined = plan.joined && buildEntryPoint(plan.joined, calls, plan.joined.kernel.name);
  if (joined) {
    builder.if(splitsSubGroups(builder, subGroupSizeOf(signature)), () => {
      builder.call(joined.fn.name, VOID, [...parametersOf(builder.fn)]);
      builder.return();
    });
  }
  const args = readArguments(builder, signature, parametersOf(kernel));
  const locals = new Extent();
  const localAddresses = new Map<string, Value>();
  for (const { name, size, alignment } of plan.locals) {
    localAddresses.set(name, builder.offset(builder.base('local'), locals.place(size, alignment)));
  }
  const once = builder.slot(storage?.once.size ?? 0, 16);
  const records = builder.slot(0, MAX_ALIGNMENT);

  const [, , , x, y, z, count] = parametersOf(builder.fn);
  forEachGroup(builder, [x, y, z], count, (ids) => {
    const dimensions = DIMENSIONS.map((dimension) => {
      const ungrouped = dimension === laneDimension ? undefined : 1;
      const size = observesGroups ? signature.requiredGroupSize?.[dimension] : ungrouped;
      return describeGroup(builder, dimension, ids[dimension], size, observesGroups && signature.uniformGroups);
    });
    runRegions({ builder, plan, calls, args, dimensions, localAddresses, once, records });
  });
  builder.return();
  makeReducible(builder.finish());
  return { fn: builder.fn, localBytes: Math.max(locals.size, joined?.localBytes ?? 0), records, joined };
}

/** A work-item that arrives at a barrier raises the flag of the region after it. */
function runRegions(group: Group): void {
  const { builder, once } = group;
  const { regions, parts } = group.plan;
  const starts = regions.map(() => builder.newBlock());
  const done = builder.newBlock();
  const flag = (region: number): Value => builder.offset(once, 4 * region);
  const lower = (region: number): void => builder.store('private', flag(region), int32(0));
  const goToRaised = (candidates: readonly number[], otherwise: Block): void => {
    for (const region of candidates) {
      const next = builder.newBlock();
      builder.branch(builder.compare('ne', restore(builder, flag(region), I32), int32(0)), starts[region], next);
      builder.block = next;
    }
    builder.jump(otherwise);
  };

  const afterBarriers = regions.map((_, index) => index).slice(1);
  const anyRaised = builder.newBlock();
  if (parts) afterBarriers.forEach(lower);
  builder.jump(starts[0]);
  regions.forEach(({ successors, mayEnd }, index) => {
    builder.block = starts[index];
    if (parts) {
      lower(index);
      sweep(group, index);
      return builder.jump(anyRaised);
    }
    const tested = mayEnd ? successors : successors.slice(0, -1);
    tested.forEach(lower);
    sweep(group, index);
    goToRaised(tested, starts[successors[tested.length]] ?? done);
  });
  builder.block = anyRaised;
  goToRaised(afterBarriers, done);
  builder.block = done;
}
