// Turns what a function asks about its work-item, such as ids, sizes and the addresses of local variables, into further
// parameters. After this only the entry point knows where they come from.
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import {
  type Instruction,
  type InstructionOf,
  type IrFunction,
  type IrModule,
  type Parameter,
  newParameter,
  parametersOf,
} from '../../ir/nodes.ts';
import { STEP_QUERIES, isAmong } from '../../ir/opcodes.ts';
import { rewriteInstructions } from '../../ir/rewrite.ts';
import { printOperation } from '../../ir/text/print.ts';
import { I32 } from '../../ir/types.ts';

/** What the parameter holds. */
export type ImplicitParameter = InstructionOf<'query' | 'address'>;

/** Has each call pass on what its callee asks for. `implicitOf` gives the further parameters of a callee. */
export function passImplicitArguments(
  fn: IrFunction,
  implicitOf: (callee: string) => readonly ImplicitParameter[],
): void {
  rewriteInstructions(fn, (call, builder) => {
    if (call.kind === 'call')
      call.operands.push(...implicitOf(call.callee).map((request) => builder.append(request, I32, [])));
    return undefined;
  });
}

/** Gives what the function's new last parameters hold. */
export function addImplicitParameters(fn: IrFunction, module: IrModule): ImplicitParameter[] {
  const implicit: ImplicitParameter[] = [];
  const parameters = new Map<string, Parameter>();
  rewriteInstructions(fn, (request) => {
    if (!isImplicit(request, module)) return undefined;
    const key = printOperation(request);
    const parameter = parameters.get(key) ?? newParameter(I32);
    if (!parameters.has(key)) implicit.push(request);
    parameters.set(key, parameter);
    return parameter;
  });
  parametersOf(fn).push(...parameters.values());
  return implicit;
}

function isImplicit(instruction: Instruction, module: IrModule): instruction is ImplicitParameter {
  if (instruction.kind === 'address') return module.variables.get(instruction.symbol)?.space === 'local';
  return instruction.kind === 'query' && !isAmong(STEP_QUERIES, instruction.name);
}

export function isId(request: ImplicitParameter | undefined): request is ImplicitParameter & { kind: 'query' } {
  return request?.kind === 'query' && ['global_id', 'local_id', 'local_linear_id'].includes(request.name);
}

export function isLocalIdAlong(request: ImplicitParameter | undefined, laneDimension: number): boolean {
  return isId(request) && request.name !== 'global_id' && request.dimension === laneDimension;
}

export function shapeInRow(request: ImplicitParameter, laneDimension: number): Shape {
  return isId(request) && request.dimension === laneDimension ? 1n : UNIFORM;
}

/** Whether a kernel can tell by it how its work-items are grouped. */
export function revealsGroups(request: ImplicitParameter): boolean {
  return request.kind === 'address' || !request.name.startsWith('global_');
}
