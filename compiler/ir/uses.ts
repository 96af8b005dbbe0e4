// Visiting and rewriting the places where values are used.
import { Marks } from './marks.ts';
import type { Block, Instruction, IrFunction, Value } from './nodes.ts';

/** Of a function or a loop. */
export function instructionsOf({ blocks }: { readonly blocks: Iterable<Block> }): Instruction[] {
  const all: Instruction[] = [];
  for (const block of blocks) for (const instruction of block.instructions) all.push(instruction);
  return all;
}

export function forEachUse(
  { instructions, terminator }: Pick<Block, 'instructions' | 'terminator'>,
  visit: (value: Value) => void,
): void {
  for (const { operands } of instructions) for (const operand of operands) visit(operand);
  for (const operand of terminator.operands) visit(operand);
  for (const { args } of terminator.edges) for (const arg of args) visit(arg);
}

export function rewriteUses({ instructions, terminator }: Block, rewrite: (value: Value) => Value): void {
  for (const { operands } of instructions) rewriteEach(operands, rewrite);
  rewriteEach(terminator.operands, rewrite);
  for (const { args } of terminator.edges) rewriteEach(args, rewrite);
}

function rewriteEach(values: Value[], rewrite: (value: Value) => Value): void {
  for (let index = 0; index < values.length; index++) values[index] = rewrite(values[index]);
}

/** The end of the chain of replacements that starts at `value`. */
export function replacementOf(value: Value, replacements: Pick<Marks<Value>, 'get'>): Value {
  for (let next = replacements.get(value); next; next = replacements.get(value)) value = next;
  return value;
}

/** Replaces values throughout a function. A replacement may itself be replaced. */
export function replaceUses(fn: IrFunction, replacements: ReadonlyMap<Value, Value>): void {
  if (replacements.size === 0) return;
  const marks = new Marks<Value>();
  replacements.forEach((replacement, value) => marks.set(value, replacement));
  const replace = (value: Value): Value => replacementOf(value, marks);
  for (const block of fn.blocks) rewriteUses(block, replace);
}

/** The block that defines each parameter and instruction. */
export function definingBlocks(fn: IrFunction): Map<Value, Block> {
  const homes = new Map<Value, Block>();
  for (const block of fn.blocks) {
    for (const parameter of block.parameters) homes.set(parameter, block);
    for (const instruction of block.instructions) homes.set(instruction, block);
  }
  return homes;
}
