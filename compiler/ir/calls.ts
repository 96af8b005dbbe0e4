// Who calls whom. Linking has seen to it that there is no recursion, and that no kernel is called.
import type { Instruction, InstructionOf, IrFunction, IrModule } from './nodes.ts';
import { instructionsOf } from './uses.ts';

export type Call = InstructionOf<'call' | 'map'>;
type Functions = Pick<IrModule, 'functions'>;

export function isCall(instruction: Instruction): instruction is Call {
  return instruction.kind === 'call' || instruction.kind === 'map';
}

export function callsIn(fn: IrFunction): Call[] {
  return instructionsOf(fn).filter(isCall);
}

export function functionNamed(module: Functions, name: string): IrFunction {
  const fn = module.functions.get(name);
  if (!fn) throw new Error(`the function ${name} is missing from the module`);
  return fn;
}

/** One entry for each call of a function that the module defines. */
export function calleesOf(fn: IrFunction, module: Functions): IrFunction[] {
  return callsIn(fn).flatMap(({ callee }) => module.functions.get(callee) ?? []);
}

/** The roots and all that they reach past no barred function, each after all that it calls. */
export function calleesFirst(
  roots: readonly IrFunction[],
  module: Functions,
  isBarred?: (fn: IrFunction) => boolean,
): IrFunction[] {
  const order = new Set<IrFunction>();
  const opened = new Set<IrFunction>();
  const stack = roots.toReversed();
  for (let fn = stack.at(-1); fn; fn = stack.at(-1)) {
    if (opened.has(fn)) {
      order.add(fn);
      stack.pop();
      continue;
    }
    opened.add(fn);
    for (const callee of calleesOf(fn, module)) if (!opened.has(callee) && !isBarred?.(callee)) stack.push(callee);
  }
  return [...order];
}
