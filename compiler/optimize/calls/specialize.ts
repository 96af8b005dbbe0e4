// Gives a call with constant arguments a copy of its callee in which they are folded, if that is much smaller: reading
// an image through a known sampler, say. The copy serves all calls with those constants, and may be inlined in turn.
import { cloneFunction } from '../../ir/clone.ts';
import { type IrFunction, type IrModule, type Value, parametersOf } from '../../ir/nodes.ts';
import { replaceUses } from '../../ir/uses.ts';
import { sizeOfBlocks } from '../analysis/costs.ts';
import { rewriteInstructions } from '../rewrite.ts';

/** A smaller function is simply inlined. */
const MIN_SIZE = 60;
const MAX_SHARE_LEFT = 0.7;
/** For each callee. */
const MAX_TRIALS = 12;

export class Specializer {
  private readonly module: IrModule;
  private readonly improve: (fn: IrFunction) => void;
  private readonly excluded: ReadonlySet<IrFunction>;
  /** For each callee and list of constants that was tried, the copy if it was worth keeping. */
  private readonly trials = new Map<IrFunction, Map<string, IrFunction | undefined>>();

  constructor(module: IrModule, improve: (fn: IrFunction) => void, excluded: ReadonlySet<IrFunction>) {
    this.excluded = excluded;
    this.module = module;
    this.improve = improve;
  }

  redirectCalls(fn: IrFunction): void {
    rewriteInstructions(fn, (call, builder) => {
      if (call.kind !== 'call' || !call.operands.some(isConstant)) return undefined;
      const callee = this.module.functions.get(call.callee);
      const copy = callee && !callee.inline && !this.excluded.has(callee) && this.copyFor(callee, call.operands);
      if (!copy) return undefined;
      const args = call.operands.filter((operand) => !isConstant(operand));
      return builder.call(copy.name, call.type, args);
    });
  }

  private copyFor(callee: IrFunction, args: readonly Value[]): IrFunction | undefined {
    const trials = this.trials.get(callee) ?? new Map<string, IrFunction | undefined>();
    this.trials.set(callee, trials);
    // Constants are interned weakly, so their ids could change from one call to the next.
    const key = args.map((arg) => (arg.kind === 'constant' ? arg.lanes.join() : '')).join(' ');
    if (!trials.has(key) && trials.size < MAX_TRIALS) trials.set(key, this.makeCopy(callee, args, trials.size));
    return trials.get(key);
  }

  private makeCopy(callee: IrFunction, args: readonly Value[], serial: number): IrFunction | undefined {
    const size = sizeOfBlocks(callee.blocks);
    if (size < MIN_SIZE) return undefined;
    let name = `${callee.name}.${serial}`;
    while (this.module.functions.has(name)) name += '.';
    const copy = { ...cloneFunction(callee, name), internal: true };
    const pairs = parametersOf(copy).map((parameter, index) => [parameter, args[index]] as const);
    replaceUses(copy, new Map(pairs.filter(([, arg]) => isConstant(arg))));
    copy.blocks[0].parameters = parametersOf(copy).filter((_, index) => !isConstant(args[index]));
    this.improve(copy);
    if (sizeOfBlocks(copy.blocks) > size * MAX_SHARE_LEFT) return undefined;
    this.module.functions.set(name, copy);
    return copy;
  }
}

function isConstant(value: Value): boolean {
  return value.kind === 'constant';
}
