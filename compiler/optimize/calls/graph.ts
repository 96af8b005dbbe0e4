// Who calls whom. Linking has seen to it that there is no recursion, and that no kernel is called.
import type { Instruction, InstructionOf, IrFunction, IrModule } from '../../ir/nodes.ts';

export type Call = InstructionOf<'call' | 'map'>;

export function isCall(instruction: Instruction): instruction is Call {
  return instruction.kind === 'call' || instruction.kind === 'map';
}

function callsIn(fn: IrFunction): Call[] {
  return fn.blocks.flatMap(({ instructions }) => instructions.filter(isCall));
}

/** One entry for each call of a function that the module defines. */
export function calleesOf(fn: IrFunction, module: IrModule): IrFunction[] {
  return callsIn(fn).flatMap(({ callee }) => module.functions.get(callee) ?? []);
}

/** The calls that a function makes of any of `callees`. */
export function callsOf(callees: ReadonlySet<IrFunction>, fn: IrFunction, module: IrModule): Map<Call, IrFunction> {
  const calls = new Map<Call, IrFunction>();
  for (const call of callsIn(fn)) {
    const callee = module.functions.get(call.callee);
    if (callee && callees.has(callee)) calls.set(call, callee);
  }
  return calls;
}

/** What can be used from outside: the kernels, or in a module without any, all that is not internal. */
function isExposed(module: IrModule): (symbol: { internal?: boolean; kernel?: unknown }) => boolean {
  const hasKernels = [...module.functions.values()].some(({ kernel }) => kernel);
  return ({ internal, kernel }) => (hasKernels ? kernel !== undefined : !internal);
}

/** The functions that can be reached from outside, each after all that it calls. */
export function bottomUp(module: IrModule): IrFunction[] {
  const order = new Set<IrFunction>();
  const opened = new Set<IrFunction>();
  const stack = [...module.functions.values()].filter(isExposed(module)).reverse();
  for (let fn = stack.at(-1); fn; fn = stack.at(-1)) {
    if (opened.has(fn)) {
      order.add(fn);
      stack.pop();
      continue;
    }
    opened.add(fn);
    for (const callee of calleesOf(fn, module)) if (!opened.has(callee)) stack.push(callee);
  }
  return [...order];
}

export function dropUnused(module: IrModule): void {
  const functions = new Set(bottomUp(module));
  const symbols = new Set([...module.variables.values()].filter(isExposed(module)).map(({ name }) => name));
  for (const fn of module.functions.values()) {
    if (!functions.has(fn)) module.functions.delete(fn.name);
  }
  for (const { instructions } of [...functions].flatMap(({ blocks }) => blocks)) {
    for (const instruction of instructions) if (instruction.kind === 'address') symbols.add(instruction.symbol);
  }
  for (const name of symbols) {
    for (const { symbol } of module.variables.get(name)?.relocations ?? []) symbols.add(symbol);
  }
  for (const name of module.variables.keys()) if (!symbols.has(name)) module.variables.delete(name);
}
