// Builds a kernel's entry point: for each group, for each region that the group reaches, for each row.
import { MAX_ALIGNMENT } from '../../../runtime/format/launch.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import { makeReducible } from '../../ir/flow/reducible.ts';
import { type Block, type IrFunction, type Value, parametersOf } from '../../ir/nodes.ts';
import { I32, type Type, VOID } from '../../ir/types.ts';
import { UNIFORM } from '../analysis/shapes.ts';
import { STORAGE_SHAPES } from '../barriers/regions.ts';
import { RECORD_ITEMS, restore } from '../barriers/storage.ts';
import type { KernelPlan } from '../kernel.ts';
import { Extent } from '../memory/layout.ts';
import type { Version } from '../plan/forms.ts';
import type { Question } from '../surroundings.ts';
import type { Calls } from '../widen/calls.ts';
import { type Wide, uniform } from '../widen/lanes.ts';
import { busyLength } from './busy.ts';
import { type Answers, DIMENSIONS, describeGroup, forEachGroup, forEachIndex, readArguments } from './group.ts';
import { runRow } from './row.ts';

export interface EntryPoint {
  readonly fn: IrFunction;
  readonly localBytes: number;
  /** The slot at which the records of the work-items start. It has no size, and must end the frame. */
  readonly records: Value;
}

export function buildEntryPoint(plan: KernelPlan, calls: Calls): EntryPoint {
  return new EntryBuilder(plan, calls).build();
}

class EntryBuilder {
  private readonly plan: KernelPlan;
  private readonly calls: Calls;
  private readonly builder: Builder;
  private readonly locals = new Extent();
  private readonly localAddresses = new Map<string, Value>();
  private readonly args: Wide[];
  private readonly once: Value;
  private readonly records: Value;

  constructor(plan: KernelPlan, calls: Calls) {
    this.plan = plan;
    this.calls = calls;
    const { kernel, signature, storage } = plan;
    const builder = new Builder(newFunction(signature.name, new Array<Type>(7).fill(I32), VOID, kernel.at));
    this.builder = builder;
    builder.at = kernel.at;
    this.args = readArguments(
      builder,
      signature,
      parametersOf(kernel).map(({ type }) => type),
    ).map(uniform);
    for (const { name, size, alignment } of plan.locals) {
      this.localAddresses.set(name, builder.offset(builder.base('local'), this.locals.place(size, alignment)));
    }
    this.once = builder.slot(storage?.once.size ?? 0, 16);
    this.records = builder.slot(0, MAX_ALIGNMENT);
  }

  build(): EntryPoint {
    const { builder } = this;
    const { signature, observesGroups, laneDimension } = this.plan;
    const [, , , x, y, z, count] = parametersOf(builder.fn);
    forEachGroup(builder, [x, y, z], count, (ids) => {
      const group = DIMENSIONS.map((dimension) => {
        const ungrouped = dimension === laneDimension ? undefined : 1;
        const size = observesGroups ? signature.requiredGroupSize?.[dimension] : ungrouped;
        return describeGroup(builder, dimension, ids[dimension], size, observesGroups && signature.uniformGroups);
      });
      this.runGroup(group);
    });
    builder.return();
    makeReducible(builder.finish());
    return { fn: builder.fn, localBytes: this.locals.size, records: this.records };
  }

  private runGroup(group: readonly Answers[]): void {
    const { builder } = this;
    const { regions, parts } = this.plan;
    const starts = regions.map(() => builder.newBlock());
    const done = builder.newBlock();
    const flag = (region: number): Value => builder.offset(this.once, 4 * region);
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
        this.runRegion(index, group);
        return builder.jump(anyRaised);
      }
      const tested = mayEnd ? successors : successors.slice(0, -1);
      tested.forEach(lower);
      this.runRegion(index, group);
      goToRaised(tested, starts[successors[tested.length]] ?? done);
    });
    builder.block = anyRaised;
    goToRaised(afterBarriers, done);
    builder.block = done;
  }

  private runRegion(index: number, group: readonly Answers[]): void {
    const { builder } = this;
    const { regions, plans, questions, laneDimension, storage } = this.plan;
    const inputs = regions[index].inputs.map(({ offset, type }) =>
      uniform(restore(builder, builder.offset(this.once, offset), type)),
    );
    const [inner, outer] = DIMENSIONS.filter((dimension) => dimension !== laneDimension);
    const length = group[laneDimension].local_size;
    const pitch = this.rowPitch(length);
    forEachIndex(builder, group[outer].local_size, (slice) => {
      forEachIndex(builder, group[inner].local_size, (row) => {
        const rowsBefore = builder.binary('add', builder.binary('mul', slice, group[inner].local_size), row);
        const firstItem = builder.binary('mul', rowsBefore, pitch);
        const argumentsAt = (id: Value): Wide[] => {
          const ids = { [laneDimension]: id, [inner]: row, [outer]: slice };
          const answers = questions.map((question) => this.answer(question, group, ids));
          const addresses = storage
            ? this.storageAddresses(builder.binary('add', firstItem, id), storage.itemBytes)
            : [];
          return [...this.args, ...answers, ...addresses, ...inputs];
        };
        const { versions } = plans[index];
        runRow(builder, versions, this.shortened(length, versions, argumentsAt(int32(0))), this.calls, argumentsAt);
      });
    });
  }

  /** The length of a row without the idle work-items at its end. The first always runs, for what is kept once. */
  private shortened(length: Value, versions: readonly Version[], args: readonly Wide[]): Value {
    const { builder } = this;
    const { questions, laneDimension, storage } = this.plan;
    const { body, width } = versions[versions.length - 1].divergence;
    const parameters = parametersOf(body.fn);
    const answers = parameters.slice(this.args.length, this.args.length + questions.length);
    const id =
      answers[
        questions.findIndex(
          (each) => each.kind === 'query' && each.name === 'local_id' && each.dimension === laneDimension,
        )
      ];
    if (!id) return length;
    const storageStart = this.args.length + questions.length;
    const known = new Map<Value, Value>();
    args.forEach(({ shape, value }, index) => {
      // The address of a record changes along the row.
      const isStorage = storage && index >= storageStart && index < storageStart + STORAGE_SHAPES.length;
      if (shape === UNIFORM && !isStorage) known.set(parameters[index], value);
    });
    const busy = busyLength(builder, body, { id, known, once: storage && parameters[storageStart] });
    const needed = builder.binary('umin', length, builder.binary('umax', busy, int32(1)));
    return builder.binary('and', builder.offset(needed, width - 1), int32(-width));
  }

  /**
   * The places in records that a row takes: its length, rounded up to a multiple of the widest step that fits in it.
   * So steps are aligned within records, and less than half the room is wasted.
   */
  private rowPitch(length: Value): Value {
    const { builder } = this;
    const fitting = builder.binary('umin', length, int32(RECORD_ITEMS));
    const spare = builder.binary('lshr', int32(0x7fff_ffff), builder.unary('clz', fitting));
    return builder.binary('and', builder.binary('add', length, spare), builder.not(spare));
  }

  private storageAddresses(item: Value, itemBytes: number): Wide[] {
    const { builder } = this;
    const first = builder.binary('and', item, int32(-RECORD_ITEMS));
    const record = builder.binary('add', this.records, builder.binary('mul', first, int32(itemBytes)));
    return [
      uniform(this.once),
      uniform(record),
      { shape: 1n, value: builder.binary('and', item, int32(RECORD_ITEMS - 1)) },
    ];
  }

  private answer(question: Question, group: readonly Answers[], localIds: Record<number, Value>): Wide {
    if (question.kind === 'address') return uniform(this.localAddresses.get(question.symbol) ?? int32(0));
    const { name, dimension } = question;
    const shape = dimension === this.plan.laneDimension ? 1n : UNIFORM;
    switch (name) {
      case 'local_id':
        return { shape, value: localIds[dimension] };
      case 'global_id':
        return { shape, value: this.builder.binary('add', group[dimension].origin, localIds[dimension]) };
      case 'lane_id':
      case 'lane_count':
        throw new Error('the widener answers questions about lanes');
      default:
        return uniform(group[dimension][name]);
    }
  }
}
