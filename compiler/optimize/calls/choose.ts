// Decides which calls to inline. Callees are optimised first, so their sizes are true. All the calls of one callee are
// taken or left together, those that add least for what they gain first, until the caller's budget is spent.
import { type Call, calleesOf, isCall } from '../../ir/calls.ts';
import type { Instruction, IrFunction, IrModule } from '../../ir/nodes.ts';
import { sizeOf, sizeOfBlocks } from '../analysis/costs.ts';
import { Nest } from '../analysis/nest.ts';
import { splitAddress } from '../analysis/places.ts';
import { bottomUp } from './graph.ts';
import { worksOnVectors } from './inline.ts';

/** A body this small is no more than the call. */
const TINY = 16;
const BUDGET = 1000;
/** Beyond these sizes, of callee and caller, a call costs nothing by comparison. */
const MAX_CALLEE = 3000;
const MAX_CALLER = 20_000;
/** What a call's growth is divided by. Inlining lets a private variable whose address is passed live in registers. */
const DISCOUNT = { passesSlot: 4, inLoop: 2 };

/** Each inlined copy has slots of its own, where calls would share theirs. */
const SLOT_BYTES_PER_UNIT = 16;

export class InliningPolicy {
  private readonly module: IrModule;
  private readonly required: ReadonlySet<IrFunction>;
  private readonly callCounts = new Map<IrFunction, number>();
  private readonly sizes = new Map<IrFunction, number>();
  private readonly spent = new Map<IrFunction, number>();

  constructor(module: IrModule, required: ReadonlySet<IrFunction>) {
    this.module = module;
    this.required = required;
    for (const callee of bottomUp(module).flatMap((fn) => calleesOf(fn, module))) {
      this.callCounts.set(callee, (this.callCounts.get(callee) ?? 0) + 1);
    }
  }

  choose(fn: IrFunction): Map<Instruction, IrFunction> {
    const chosen = new Map<Instruction, IrFunction>();
    let size = sizeOfBlocks(fn.blocks);
    let spent = this.spent.get(fn) ?? 0;
    for (const { callee, calls, growth, price } of this.candidates(fn)) {
      const isFree = this.required.has(callee) || this.sizeOf(callee) <= TINY;
      const isAffordable = callee.inline === 'always' || (this.sizeOf(callee) <= MAX_CALLEE && spent + price <= BUDGET);
      if (!isFree && !(isAffordable && size + growth <= MAX_CALLER)) continue;
      if (!isFree && callee.inline !== 'always') spent += price;
      size += growth;
      for (const call of calls) chosen.set(call, callee);
    }
    this.spent.set(fn, spent);
    return chosen;
  }

  private sizeOf(callee: IrFunction): number {
    const size = this.sizes.get(callee) ?? sizeOfBlocks(callee.blocks) + frameBytes(callee) / SLOT_BYTES_PER_UNIT;
    this.sizes.set(callee, size);
    return size;
  }

  /** Cheapest first. */
  private candidates(fn: IrFunction): Candidate[] {
    const groups = new Map<IrFunction, Candidate>();
    let nest: Nest | undefined;
    for (const block of fn.blocks) {
      for (const call of block.instructions.filter(isCall)) {
        const callee = this.module.functions.get(call.callee);
        if (!callee || (callee.inline === 'never' && !this.required.has(callee))) continue;
        if (call.kind === 'map' && !worksOnVectors(callee)) continue;
        const growth = this.sizeOf(callee) * (call.kind === 'map' ? sizeOf(call) : 1);
        const isInLoop = fn.blocks.length > 1 && (nest ??= new Nest(fn)).loops.depth(block) > 0;
        const group = groups.get(callee) ?? { callee, calls: [], growth: 0, price: 0 };
        groups.set(callee, group);
        group.calls.push(call);
        group.growth += growth;
        group.price += growth / (passesSlot(call) ? DISCOUNT.passesSlot : 1) / (isInLoop ? DISCOUNT.inLoop : 1);
      }
    }
    for (const group of groups.values()) {
      // If no other call is left, the first copy only moves the code.
      const count = group.calls.length;
      if (count === this.callCounts.get(group.callee)) group.price *= (count - 1) / count;
    }
    return [...groups.values()].sort((one, other) => one.price - other.price);
  }
}

interface Candidate {
  readonly callee: IrFunction;
  readonly calls: Call[];
  growth: number;
  /** The growth, less discounts. */
  price: number;
}

function frameBytes({ blocks: [entry] }: IrFunction): number {
  return entry.instructions.reduce((bytes, value) => bytes + (value.kind === 'slot' ? value.size : 0), 0);
}

function passesSlot({ operands }: Call): boolean {
  return operands.some((operand) => splitAddress(operand).base.kind === 'slot');
}
