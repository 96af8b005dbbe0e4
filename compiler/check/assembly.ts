// Inline assembly without instructions, which programs use to restrain an optimiser. It means the same on any processor.
import type { AssemblyOperand, Statement } from '../parse/syntax.ts';
import { intrinsicNode } from './calls/intrinsics.ts';
import { type Context, fail } from './context.ts';
import { convertImplicitly } from './expressions/conversions.ts';
import { checkOperand, checkValue } from './expressions/index.ts';
import { read, writable } from './expressions/places.ts';
import type { Expression } from './tree.ts';
import { VOID } from './types.ts';

const NO_INSTRUCTION = /[\s;]|\/\/.*|\/\*[^]*?\*\//g;

const textOf = ({ bytes }: Pick<AssemblyOperand, 'bytes'>): string => new TextDecoder().decode(bytes);

/** What is left to evaluate, in order. An input whose constraint is the number of an output shares its register. */
export function checkAssembly(context: Context, node: Statement & { kind: 'assembly' }): Expression[] {
  const { lists, at } = node;
  if (textOf(node).replace(NO_INSTRUCTION, ''))
    fail(context, at, 'inline assembly is not supported, unless it is empty');
  const [outputs = [], inputs = [], clobbers = []] = lists;
  const valueOf = (operand: AssemblyOperand): NonNullable<AssemblyOperand['value']> =>
    operand.value ?? fail(context, operand.at, 'expected an operand in parentheses after the constraint');
  const tied = outputs.map((_, index) => inputs.find((input) => textOf(input) === `${index}`));
  if (tied.filter(Boolean).length > 1) fail(context, at, 'inline assembly can tie only one input to an output');

  const effects = inputs.filter((input) => !tied.includes(input)).map((input) => checkValue(context, valueOf(input)));
  for (const [index, output] of outputs.entries()) {
    const operand = checkOperand(context, valueOf(output));
    const input = tied[index];
    if (!input) effects.push(read(context, operand));
    else {
      const place = writable(context, operand, output.at);
      const value = convertImplicitly(context, checkValue(context, valueOf(input)), place.type, 'in inline assembly');
      effects.push({ kind: 'assign', place, value, type: place.type, at });
    }
  }
  // A loop that waits for another work-item relies on this to read memory again.
  if (clobbers.map(textOf).includes('memory')) effects.push(intrinsicNode({ kind: 'fence' }, [], VOID, at));
  context.diagnostics.warning(at, 'inline assembly is not standard OpenCL C; this is accepted because it is empty');
  return effects;
}
