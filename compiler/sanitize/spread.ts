// Which values may depend on some others, through operations, block parameters, calls and results.
import { type Instruction, type IrFunction, type Value, parametersOf } from '../ir/nodes.ts';
import { type Subject, calleeOf } from './support.ts';

/** `passes` says whether an instruction, other than a call of the user's, depends on its operands. */
export function spread(
  subject: Subject,
  seeds: readonly Value[],
  passes: (instruction: Instruction) => boolean,
): Set<Value | IrFunction> {
  // A function stands for its result.
  const reached = new Set<Value | IrFunction>(seeds);
  if (reached.size === 0) return reached;
  const heirs = new Map<Value | IrFunction, (Value | IrFunction)[]>();
  const flow = (from: Value | IrFunction, to: Value | IrFunction): void => {
    if (!heirs.get(from)?.push(to)) heirs.set(from, [to]);
  };
  for (const fn of subject.functions) {
    for (const { instructions, terminator } of fn.blocks) {
      for (const instruction of instructions) {
        const callee = calleeOf(instruction, subject);
        if (callee) flow(callee, instruction);
        else if (!passes(instruction)) continue;
        instruction.operands.forEach((operand, index) =>
          flow(operand, callee ? parametersOf(callee)[index] : instruction),
        );
      }
      for (const { target, args } of terminator.edges)
        args.forEach((arg, index) => flow(arg, target.parameters[index]));
      if (terminator.kind === 'return') terminator.operands.forEach((result) => flow(result, fn));
    }
  }
  for (const each of reached) heirs.get(each)?.forEach((heir) => reached.add(heir));
  return reached;
}
