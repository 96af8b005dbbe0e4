// The other direction of pointers.ts: the values that become addresses, found by working back from the accesses through
// sums, choices, calls and private memory. Checks that follow a pointer at run time need only follow these.
//
// Contract: `written` holds the instructions that are as a front end made them, with the pointer first in each sum.
import { type Access, accessedType, isAddressing } from '../../ir/accesses.ts';
import {
  type Instruction,
  type IrFunction,
  type IrModule,
  type Value,
  isInstruction,
  parametersOf,
} from '../../ir/nodes.ts';
import { I32 } from '../../ir/types.ts';
import { addressOperands } from './pointers.ts';

export interface Followed {
  readonly module: IrModule;
  /** The functions to look into, callees first. */
  readonly functions: ReadonlySet<IrFunction>;
  readonly written: ReadonlySet<Value>;
}

export interface Addresses {
  readonly values: ReadonlySet<Value>;
  /** The functions that return one. */
  readonly givers: ReadonlySet<IrFunction>;
  /** The loads and stores by which one may pass through memory. */
  readonly carriers: ReadonlySet<Instruction>;
}

/** The operands from which an instruction's result may take its object. */
export function parentsOf(instruction: Instruction, { written }: Followed): Value[] {
  if (instruction.kind === 'binary' && instruction.op === 'sub') return [];
  const operands = addressOperands(instruction);
  return instruction.kind === 'binary' && written.has(instruction) ? operands.slice(0, 1) : operands;
}

export function findAddresses(subject: Followed): Addresses {
  const { module, functions, written } = subject;
  const values = new Set<Value>();
  const incoming = new Map<Value, Value[]>();
  const calls = new Map<Value, IrFunction>();
  const pass = (args: readonly Value[], parameters: readonly Value[]): void =>
    parameters.forEach((parameter, index) => {
      const sources = incoming.get(parameter) ?? [];
      incoming.set(parameter, sources);
      sources.push(args[index]);
    });
  const mayCarry = (access: Access): boolean =>
    written.has(access) && accessedType(access) === I32 && (access.space === 'private' || access.space === 'generic');

  const stores: Instruction[] = [];
  for (const { instructions, terminator } of [...functions].flatMap(({ blocks }) => blocks)) {
    for (const { target, args } of terminator.edges) pass(args, target.parameters);
    for (const instruction of instructions) {
      if (isAddressing(instruction)) values.add(instruction.operands[0]);
      if (instruction.kind === 'store' && mayCarry(instruction)) stores.push(instruction);
      const callee = instruction.kind === 'call' && module.functions.get(instruction.callee);
      if (!callee || !functions.has(callee)) continue;
      calls.set(instruction, callee);
      pass(instruction.operands, parametersOf(callee));
    }
  }

  const givers = new Set<IrFunction>();
  const carriers = new Set<Instruction>();
  // The loop also visits the values that it adds.
  for (const value of values) {
    const callee = calls.get(value);
    if (callee && !givers.has(callee)) {
      givers.add(callee);
      for (const { terminator } of callee.blocks) if (terminator.kind === 'return') values.add(terminator.operands[0]);
    } else if (value.kind === 'load' && mayCarry(value)) {
      carriers.add(value);
      for (const store of stores.splice(0)) {
        carriers.add(store);
        values.add(store.operands[1]);
      }
    }
    for (const source of (isInstruction(value) ? parentsOf(value, subject) : incoming.get(value)) ?? [])
      values.add(source);
  }
  return { values, givers, carriers };
}
