// Turns what a function asks of its surroundings, such as ids, sizes and the addresses of local variables, into extra
// parameters. After this only the entry point knows where they come from.
import { functionNamed } from '../ir/calls.ts';
import {
  type Instruction,
  type InstructionOf,
  type IrFunction,
  type IrModule,
  type Value,
  newParameter,
  parametersOf,
} from '../ir/nodes.ts';
import { I32 } from '../ir/types.ts';
import { replaceUses } from '../ir/uses.ts';

export type Question = InstructionOf<'query' | 'address'>;

/** `functions` lists callees first. Gives, for each, the questions that its new last parameters answer. */
export function passSurroundings(functions: readonly IrFunction[], module: IrModule): Map<IrFunction, Question[]> {
  const asked = new Map<IrFunction, Question[]>();
  for (const fn of functions) {
    const questions: Question[] = [];
    const parameters = new Map<string, Value>();
    const answer = (question: Question): Value => {
      const key = question.kind === 'query' ? `${question.name} ${question.dimension}` : `&${question.symbol}`;
      let parameter = parameters.get(key);
      if (!parameter) {
        const added = newParameter(I32);
        parametersOf(fn).push(added);
        questions.push(question);
        parameters.set(key, (parameter = added));
      }
      return parameter;
    };

    const answers = new Map<Value, Value>();
    for (const block of fn.blocks) {
      for (const instruction of block.instructions) {
        if (isQuestion(instruction, module)) answers.set(instruction, answer(instruction));
        if (instruction.kind !== 'call') continue;
        instruction.operands.push(...(asked.get(functionNamed(module, instruction.callee)) ?? []).map(answer));
      }
      block.instructions = block.instructions.filter((instruction) => !answers.has(instruction));
    }
    replaceUses(fn, answers);
    asked.set(fn, questions);
  }
  return asked;
}

function isQuestion(instruction: Instruction, module: IrModule): instruction is Question {
  if (instruction.kind === 'address') return module.variables.get(instruction.symbol)?.space === 'local';
  return instruction.kind === 'query' && instruction.name !== 'lane_id' && instruction.name !== 'lane_count';
}
