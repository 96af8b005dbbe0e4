// Finding the instruction that does the same to the same values as another.
import { type Instruction, type Value, operationName } from '../ir/nodes.ts';
import { printOperation } from '../ir/text/print.ts';
import { replacementOf } from '../ir/uses.ts';
import { commutes } from './fold/patterns.ts';

export class Equals<Entry extends { readonly value: Instruction }> {
  private readonly byHash = new Map<number, Entry[]>();

  /** The latest entry of an equal instruction. */
  find(instruction: Instruction): Entry | undefined {
    const alike = this.byHash.get(hashOf(instruction));
    return alike?.findLast(({ value }) => areEqual(value, instruction));
  }

  add(entry: Entry): void {
    const hash = hashOf(entry.value);
    if (!this.byHash.get(hash)?.push(entry)) this.byHash.set(hash, [entry]);
  }
}

/** It is the same for any order of the operands. */
function hashOf(instruction: Instruction): number {
  let hash = 0;
  for (const { id } of instruction.operands) hash += Math.imul(id, id + 0x2545_f491) >> 6;
  if (instruction.kind === 'address')
    for (const letter of instruction.symbol) hash = Math.imul(hash, 31) + letter.charCodeAt(0);
  if (instruction.kind === 'shuffle') hash += instruction.picks[0];
  return hash & 0x3fff_ffff;
}

function areEqual(one: Instruction, other: Instruction): boolean {
  if (one.type !== other.type || operationName(one) !== operationName(other)) return false;
  const [left, right] = [one.operands, other.operands];
  const isSwapped = commutes(one) && left[0] === right[1] && left[1] === right[0];
  const isAlike = isSwapped || (left.length === right.length && left.every((value, index) => value === right[index]));
  return isAlike && printOperation(one) === printOperation(other);
}

/** Brings one instruction's operands up to date, ahead of `replaceUses`. */
export function updateOperands(instruction: Instruction, replacements: ReadonlyMap<Value, Value>): Instruction {
  const { operands } = instruction;
  operands.forEach((operand, index) => (operands[index] = replacementOf(operand, replacements)));
  return instruction;
}
