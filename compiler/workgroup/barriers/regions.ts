// Cuts a kernel at its barriers. A region is all code that is reachable from the entry or from one barrier, up to the
// next barriers. A group runs one region for all its work-items, and then the region at which they arrived. That covers
// barriers in loops and branches alike, at the price of copying the code that several regions reach.
import { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Scope, followsBarrier } from '../../analysis/uniformity/scopes.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import { int32, integer } from '../../ir/constants.ts';
import { reversePostorder } from '../../ir/flow/graph.ts';
import { type Block, type IrFunction, type Value, parametersOf } from '../../ir/nodes.ts';
import { I32, type Type, VOID } from '../../ir/types.ts';
import { type PassRunner, namePasses } from '../../optimize/runner.ts';
import type { Location } from '../../source/location.ts';
import { FORM_PASSES } from '../forms/index.ts';
import { copySlots } from '../prepare/slots.ts';
import { leastWidthOf } from '../prepare/sub-groups.ts';
import { type Crossing, Crossings } from './crossing.ts';
import { boundCopies, splitAtBarriers } from './cuts.ts';
import {
  RECORD_ITEMS,
  STORAGE_ADDRESSES,
  Storage,
  type StorageAddresses,
  fieldAddress,
  restore,
  save,
} from './storage.ts';

export interface Region {
  /** Runs one work-item. It takes the kernel's parameters, then the storage addresses if any, then `inputs`. */
  readonly fn: IrFunction;
  /** Values that are kept once. They are read before the first work-item runs, which may overwrite them. */
  readonly inputs: readonly { readonly offset: number; readonly type: Type }[];
  /** The regions that may come next. */
  readonly successors: readonly number[];
  readonly mayEnd: boolean;
  readonly at: Location | undefined;
}

export interface Regions {
  readonly regions: readonly Region[];
  /** Absent without barriers. Word `n` of what is kept once is set when a work-item arrives at region `n`. */
  readonly storage?: Storage;
  /**
   * Whether work-items may part before a barrier, as after `if (id >= n) return`. Each then records the region that it
   * waits for, and takes part in no other.
   */
  readonly parts: boolean;
}

/** How the kernel's parameters differ within a group, and along a row of it. */
interface ParameterShapes {
  readonly inGroup: readonly Shape[];
  readonly inRow: readonly Shape[];
}

export const BARRIER_PASSES = namePasses({
  'split-at-barriers': { run: splitAtBarriers, changes: 'flow', isRequired: true },
});

/** Changes `kernel`. */
export function cutIntoRegions(kernel: IrFunction, shapes: ParameterShapes, runner: PassRunner): Regions {
  const analyses = runner.analyses.of(kernel);
  const storage = new Storage(leastWidthOf(analyses));
  copySlots(analyses, storage.placeSlots(storage.addParameters(kernel)));
  const analyse = (scope: Scope, parameters: readonly Shape[]): Divergence =>
    new Divergence(analyses.linear, { scope, width: RECORD_ITEMS, parameters });
  const split = (): Divergence => {
    runner.run(kernel, BARRIER_PASSES['split-at-barriers'], FORM_PASSES['mask-form']);
    return analyse('group', [...shapes.inGroup, UNIFORM, 'varying', 'varying', 'varying']);
  };
  let group = split();
  if (boundCopies(group)) group = split();

  const { linear } = group;
  const resumptions = linear.order.filter(followsBarrier);
  const parts = resumptions.some((block) => group.arrival(block).waiting.length > 0);
  const inRow = parts ? undefined : analyse('row', [...shapes.inRow, ...storage.shapes]).shapeOf;

  const starts = [linear.order[0], ...resumptions];
  storage.once.place(4 * starts.length, 4);
  const crossings = new Crossings(linear, resumptions, { inGroup: group.shapeOf, inRow }, storage);
  const cut: Cut = {
    kernel,
    storage,
    crossings,
    numbers: new Map(starts.map((block, index) => [block, index])),
    stateOffset: parts ? storage.each.place(4, 1) : undefined,
  };
  const regions = starts.map((start) => ({
    ...new RegionBuilder(cut, start).build(),
    at: (followsBarrier(start) && start.instructions[0].at) || kernel.at,
  }));
  return { regions, storage, parts };
}

interface Cut {
  readonly kernel: IrFunction;
  readonly storage: Storage;
  readonly crossings: Crossings;
  /** The number of the region that starts at a block. */
  readonly numbers: ReadonlyMap<Block, number>;
  /** The field that holds the region that a work-item waits for, if work-items may part. */
  readonly stateOffset: number | undefined;
}

class RegionBuilder {
  private readonly cut: Cut;
  private readonly start: Block;
  private readonly needed: Map<Value, Crossing>;
  private readonly inputs: Region['inputs'];
  private readonly builder: Builder;
  private readonly addresses: StorageAddresses;
  private readonly blocks = new Map<Block, Block>();
  private readonly copies = new Map<Value, Value>();
  private readonly successors = new Set<number>();

  constructor(cut: Cut, start: Block) {
    this.cut = cut;
    this.start = start;
    this.needed = cut.crossings.at(start);
    this.inputs = [...this.needed].flatMap(([{ type }, crossing]) =>
      crossing.kind === 'once' ? [{ offset: crossing.offset, type }] : [],
    );
    const original = parametersOf(cut.kernel);
    const types = [...original, ...this.inputs].map(({ type }) => type);
    const { name, subGroupSize, lockStep } = cut.kernel;
    this.builder = new Builder({ ...newFunction(name, types, VOID), subGroupSize, lockStep });
    const parameters = parametersOf(this.builder.fn);
    original.forEach((parameter, index) => this.copies.set(parameter, parameters[index]));
    this.addresses = cut.storage.addressesIn(parameters.slice(original.length - STORAGE_ADDRESSES.length));
  }

  build(): Omit<Region, 'at'> {
    const { builder, start } = this;
    const originals = this.reachableBlocks();
    for (const block of originals) {
      const types = block === start ? [] : block.parameters.map(({ type }) => type);
      this.blocks.set(block, builder.newBlock(types));
    }
    this.resume();
    builder.jump(this.copyOfBlock(start));
    for (const block of originals) this.copyBlock(block);
    const mayEnd = originals.some((block) => block.terminator.kind === 'return');
    return { fn: builder.finish(), inputs: this.inputs, successors: [...this.successors], mayEnd };
  }

  /** With definitions before uses. */
  private reachableBlocks(): Block[] {
    return reversePostorder(this.start, (block) => this.cut.numbers.has(block));
  }

  private copyOfBlock(block: Block): Block {
    return this.blocks.get(block) ?? block;
  }

  /** What a region needs at its start it may also define anew, in a loop. Such a value is a variable of the builder. */
  private readonly read = (value: Value): Value =>
    this.needed.has(value) ? this.builder.get(value) : (this.copies.get(value) ?? value);

  private define(value: Value, copy: Value): void {
    if (this.needed.has(value)) this.builder.set(value, copy);
    else this.copies.set(value, copy);
  }

  private resume(): void {
    const { builder, addresses } = this;
    const { numbers, stateOffset, kernel } = this.cut;
    const number = numbers.get(this.start) ?? 0;
    if (stateOffset !== undefined && number > 0) {
      const state = restore(builder, fieldAddress(builder, addresses, stateOffset, I32), I32);
      builder.if(builder.compare('ne', state, int32(number)), () => builder.return());
    }
    const inputs = parametersOf(builder.fn).slice(parametersOf(kernel).length);
    for (const [value, crossing] of this.needed) {
      if (crossing.kind === 'once') this.define(value, inputs.splice(0, 1)[0]);
      else if (crossing.kind === 'each')
        this.define(value, this.restoreField(value.type, crossing.offset, crossing.stride));
      else {
        builder.at = crossing.instruction.at;
        this.define(
          value,
          builder.append(crossing.instruction, value.type, crossing.instruction.operands.map(this.read)),
        );
      }
    }
  }

  private restoreField(type: Type, offset: number, stride: bigint | undefined): Value {
    const { builder, addresses } = this;
    if (stride === undefined) return restore(builder, fieldAddress(builder, addresses, offset, type), type);
    const lane = builder.query('lane_id', 0);
    const place = builder.binary('sub', addresses.place, lane);
    const first = restore(builder, fieldAddress(builder, { ...addresses, place }, offset, type), type);
    if (stride === UNIFORM) return first;
    const distance = builder.binary('mul', builder.resize(lane, type, true), integer(type, stride));
    return builder.binary('add', first, distance);
  }

  private copyBlock(block: Block): void {
    const { builder } = this;
    const copy = this.copyOfBlock(block);
    builder.block = copy;
    copy.parameters.forEach((parameter, index) => this.define(block.parameters[index], parameter));
    for (const instruction of block.instructions.slice(Number(followsBarrier(block)))) {
      builder.at = instruction.at;
      this.define(instruction, builder.append(instruction, instruction.type, instruction.operands.map(this.read)));
    }
    const { terminator } = block;
    const next = terminator.kind === 'jump' ? terminator.edges[0].target : undefined;
    if (terminator.kind === 'return') this.leave(0);
    else if (next && this.cut.numbers.has(next)) this.suspend(next);
    else {
      const edges = terminator.edges.map(({ target, args }) => ({
        target: this.copyOfBlock(target),
        args: args.map(this.read),
      }));
      copy.terminator = { ...terminator, operands: terminator.operands.map(this.read), edges };
    }
  }

  /** Saves what the next region needs, except what this one only passes on. */
  private suspend(resumption: Block): void {
    const { builder, addresses } = this;
    const { crossings, numbers } = this.cut;
    for (const [value, crossing] of crossings.at(resumption)) {
      const home = crossings.homes.get(value);
      if (crossing.kind === 'recomputed' || !home || !this.blocks.has(home)) continue;
      const address =
        crossing.kind === 'once'
          ? builder.offset(addresses.once, crossing.offset)
          : fieldAddress(builder, addresses, crossing.offset, value.type);
      save(builder, address, this.read(value));
    }
    const number = numbers.get(resumption) ?? 0;
    this.successors.add(number);
    save(builder, builder.offset(addresses.once, 4 * number), int32(1));
    this.leave(number);
  }

  private leave(state: number): void {
    const { builder } = this;
    const { stateOffset } = this.cut;
    if (stateOffset !== undefined) save(builder, fieldAddress(builder, this.addresses, stateOffset, I32), int32(state));
    builder.return();
  }
}
