// Who calls whom. There is no recursion.
import type { Instruction, IrFunction, IrModule } from '../ir/nodes.ts';

export function instructionsOf(fn: IrFunction): Instruction[] {
  return fn.blocks.flatMap((block) => block.instructions);
}

export function functionNamed(module: Pick<IrModule, 'functions'>, name: string): IrFunction {
  const fn = module.functions.get(name);
  if (!fn) throw new Error(`the function ${name} is missing from the module`);
  return fn;
}

export function calleesOf(fn: IrFunction, module: Pick<IrModule, 'functions'>): IrFunction[] {
  const names = instructionsOf(fn).flatMap((instruction) => ('callee' in instruction ? [instruction.callee] : []));
  return [...new Set(names)].map((name) => functionNamed(module, name));
}

/** The roots and all that they reach, each after its callees. */
export function bottomUp(roots: Iterable<IrFunction>, module: Pick<IrModule, 'functions'>): IrFunction[] {
  const order = new Set<IrFunction>();
  const opened = new Set<IrFunction>();
  const stack = [...roots].reverse();
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    if (opened.has(top)) {
      order.add(top);
      stack.pop();
    } else {
      opened.add(top);
      stack.push(...calleesOf(top, module).filter((callee) => !opened.has(callee)));
    }
  }
  return [...order];
}
