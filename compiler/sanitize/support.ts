// What the checkers share: the program as they see it, and ways to call their halves in stdlib/sanitize.
import type { Followed } from '../analysis/memory/carriers.ts';
import type { Builder } from '../ir/builder.ts';
import type { Instruction, InstructionOf, IrFunction, Value } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { I1, VOID } from '../ir/types.ts';
import { sourceName } from '../link/symbols.ts';
import type { Sites } from './sites.ts';
import type { Texts } from './texts.ts';

/** The user's functions, and their instructions apart from those that came from built-ins and checkers. */
export interface Subject extends Followed {
  readonly texts: Texts;
  readonly sites: Sites;
}

/** The instructions whose accesses are checked. */
export type Checked = InstructionOf<'load' | 'store' | 'atomic'>;

export function isChecked(instruction: Instruction): instruction is Checked {
  return instruction.kind === 'load' || instruction.kind === 'store' || instruction.kind === 'atomic';
}

export function writes(access: Checked): boolean {
  return access.kind === 'atomic' ? access.op !== 'load' : access.kind === 'store';
}

/** The function of the user's that an instruction calls, if it calls one. */
export function calleeOf(instruction: Instruction, { module, functions }: Subject): IrFunction | undefined {
  const callee = instruction.kind === 'call' ? module.functions.get(instruction.callee) : undefined;
  return callee && functions.has(callee) ? callee : undefined;
}

/** The name in the source of the built-in that an instruction calls, if it calls one. */
export function builtinOf(instruction: Instruction, { module, functions }: Subject): string | undefined {
  const callee = instruction.kind === 'call' ? module.functions.get(instruction.callee) : undefined;
  return callee && !functions.has(callee) ? sourceName(callee.name) : undefined;
}

/** Visits the user's functions' instructions, with a builder that stands just before each. */
export function beforeEach({ functions }: Subject, visit: (instruction: Instruction, builder: Builder) => void): void {
  for (const fn of functions) rewriteInstructions(fn, (instruction, builder) => void visit(instruction, builder));
}

/** A check is always a call, and the optimiser inlines the small ones as far as its budget goes. So code grows linearly. */
export function callChecker(builder: Builder, name: string, args: Value[], result = VOID): Value {
  const types = args.map(({ type }) => (type === I1 ? 'bool' : type.lanes === 1 ? 'uint' : `uint${type.lanes}`));
  return builder.call(`__sanitize_${name}.${types.join('.') || 'void'}`, result, args);
}
