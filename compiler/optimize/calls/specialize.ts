// Gives a call with constant arguments a copy of its callee in which they are folded, if that is much smaller: reading
// an image through a known sampler, say. The copy serves all calls with those constants, and may be inlined in turn.
import { type Call, isCall } from '../../ir/calls.ts';
import { cloneFunction } from '../../ir/clone.ts';
import { constant, patternOf } from '../../ir/constants.ts';
import { type Constant, type IrFunction, type IrModule, type Value, parametersOf } from '../../ir/nodes.ts';
import { scalarOf } from '../../ir/types.ts';
import { replaceUses } from '../../ir/uses.ts';
import { sizeOfBlocks } from '../analysis/costs.ts';
import { rewriteInstructions } from '../rewrite.ts';

/** A smaller function is simply inlined. */
const MIN_SIZE = 60;
const MAX_SHARE_LEFT = 0.8;
/** For each callee. */
const MAX_TRIALS = 12;

export class Specializer {
  private readonly module: IrModule;
  private readonly improve: (fn: IrFunction) => void;
  private readonly excluded: ReadonlySet<IrFunction>;
  /** For each callee and list of constants that was tried, the copy if it was worth keeping. */
  private readonly trials = new Map<IrFunction, Map<string, IrFunction | undefined>>();

  constructor(module: IrModule, excluded: ReadonlySet<IrFunction>, improve: (fn: IrFunction) => void) {
    this.excluded = excluded;
    this.module = module;
    this.improve = improve;
  }

  redirectCalls(fn: IrFunction): void {
    rewriteInstructions(fn, (call, builder) => {
      if (!isCall(call)) return undefined;
      const args = call.operands.map((operand) => fixedArgument(call, operand));
      const callee = args.some(Boolean) ? this.module.functions.get(call.callee) : undefined;
      const copy = callee && !callee.inline && !this.excluded.has(callee) && this.copyFor(callee, args);
      if (!copy) return undefined;
      const operands = call.operands.filter((_, index) => !args[index]);
      return builder.append({ kind: call.kind, callee: copy.name }, call.type, operands);
    });
  }

  private copyFor(callee: IrFunction, args: readonly (Constant | undefined)[]): IrFunction | undefined {
    const trials = this.trials.get(callee) ?? new Map<string, IrFunction | undefined>();
    this.trials.set(callee, trials);
    const key = args.map((arg) => arg?.lanes.join()).join(' ');
    if (!trials.has(key) && trials.size < MAX_TRIALS) trials.set(key, this.makeCopy(callee, args, trials.size));
    return trials.get(key);
  }

  private makeCopy(
    callee: IrFunction,
    args: readonly (Constant | undefined)[],
    serial: number,
  ): IrFunction | undefined {
    const size = sizeOfBlocks(callee.blocks);
    if (size < MIN_SIZE) return undefined;
    let name = `${callee.name}.${serial}`;
    while (this.module.functions.has(name)) name += '.';
    const copy = { ...cloneFunction(callee, name), internal: true };
    replaceUses(
      copy,
      new Map(parametersOf(copy).flatMap((parameter, index) => (args[index] ? [[parameter, args[index]]] : []))),
    );
    copy.blocks[0].parameters = parametersOf(copy).filter((_, index) => !args[index]);
    this.improve(copy);
    if (sizeOfBlocks(copy.blocks) > size * MAX_SHARE_LEFT) return undefined;
    this.module.functions.set(name, copy);
    return copy;
  }
}

/** The constant that the callee gets for an operand, in every lane of a `map`. */
function fixedArgument({ kind }: Call, operand: Value): Constant | undefined {
  if (operand.kind !== 'constant') return undefined;
  if (kind === 'call') return operand;
  return patternOf(operand) === undefined ? undefined : constant(scalarOf(operand.type), [operand.lanes[0]]);
}
