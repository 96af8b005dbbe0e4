// Reading the instructions that touch memory.
import { signedOf } from './constants.ts';
import {
  type Addressing,
  type Instruction,
  type InstructionOf,
  type IrFunction,
  type Terminator,
  type Value,
  isInstruction,
} from './nodes.ts';
import { type Type, VOID } from './types.ts';

export type Access = InstructionOf<'load' | 'store'>;
export type Slot = InstructionOf<'slot'>;

export function isAccess(instruction: Instruction): instruction is Access {
  return instruction.kind === 'load' || instruction.kind === 'store';
}

/** Loads and stores of every kind, and atomic operations. The address, or its base, is the first operand. */
export function isAddressing(instruction: Instruction | Terminator): instruction is Instruction & Addressing {
  return (instruction as Partial<Addressing>).space !== undefined;
}

/** Of a load, a store or an atomic operation. */
export function accessedType({ type, operands }: Instruction): Type {
  return type === VOID ? operands[1].type : type;
}

/** Folding leaves at most one constant in a sum, outermost and on the right. */
export function splitAddress(address: Value): { base: Value; offset: number } {
  const offset = address.kind === 'binary' && address.op === 'add' ? signedOf(address.operands[1]) : undefined;
  return offset !== undefined && isInstruction(address)
    ? { base: address.operands[0], offset: Number(offset) }
    : { base: address, offset: 0 };
}

export function slotsOf(fn: IrFunction): Slot[] {
  return fn.blocks[0].instructions.filter((instruction): instruction is Slot => instruction.kind === 'slot');
}

export function slotBytes(fn: IrFunction): number {
  return slotsOf(fn).reduce((bytes, { size }) => bytes + size, 0);
}
