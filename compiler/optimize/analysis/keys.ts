// Keys that are equal for two instructions if they do the same to the same values.
import type { Instruction, Value } from '../../ir/nodes.ts';
import { printOperation } from '../../ir/text/print.ts';
import { replacementOf } from '../../ir/uses.ts';
import { commutes } from '../fold/patterns.ts';

export function keyOf(instruction: Instruction): string {
  const { operands } = instruction;
  let key = `${printOperation(instruction)} ${instruction.type.name}`;
  if (commutes(instruction) && operands[0].id > operands[1].id) return `${key} ${operands[1].id} ${operands[0].id}`;
  for (const { id } of operands) key += ` ${id}`;
  return key;
}

/** First brings the instruction's operands up to date. */
export function currentKey(instruction: Instruction, replacements: ReadonlyMap<Value, Value>): string {
  instruction.operands = instruction.operands.map((operand) => replacementOf(operand, replacements));
  return keyOf(instruction);
}
