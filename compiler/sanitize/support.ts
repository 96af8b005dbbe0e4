// What the checkers share: the program as they see it, and ways to call their halves in stdlib/sanitize.
import type { Builder } from '../ir/builder.ts';
import type { Instruction, InstructionOf, IrFunction, IrModule, Value } from '../ir/nodes.ts';
import { I1, type Type, VOID } from '../ir/types.ts';
import { sourceName } from '../library/symbols.ts';
import { rewriteInstructions } from '../optimize/rewrite.ts';
import type { Texts } from './texts.ts';

export interface Subject {
  readonly module: IrModule;
  /** The user's functions, callees first. */
  readonly functions: ReadonlySet<IrFunction>;
  /** Their instructions, apart from those that came from built-ins and checkers. */
  readonly written: ReadonlySet<Value>;
  readonly texts: Texts;
}

export type Access = InstructionOf<'load' | 'store' | 'atomic'>;

export function isAccess(instruction: Instruction): instruction is Access {
  return instruction.kind === 'load' || instruction.kind === 'store' || instruction.kind === 'atomic';
}

export function writes(access: Access): boolean {
  return access.kind === 'atomic' ? access.op !== 'load' : access.kind === 'store';
}

export function accessedType({ type, operands }: Access): Type {
  return type === VOID ? operands[1].type : type;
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

export function callChecker(builder: Builder, name: string, args: Value[], result = VOID): Value {
  const types = args.map(({ type }) => (type === I1 ? 'bool' : type.lanes === 1 ? 'uint' : `uint${type.lanes}`));
  return builder.call(`__sanitize_${name}.${types.join('.') || 'void'}`, result, args);
}

/** As `Builder.if`, in a block that has its terminator already. */
export function when(builder: Builder, condition: Value, build: () => void): void {
  const { terminator } = builder.block;
  builder.if(condition, build);
  builder.block.terminator = terminator;
}

/** The checker does not return. The trap says so to the optimiser, which then keeps what follows behind the test. */
export function reportIf(builder: Builder, condition: Value, checker: string, args: () => Value[]): void {
  when(builder, condition, () => {
    callChecker(builder, checker, args());
    builder.trap();
  });
}
