// Turns the steps of a function into Binaryen's nested expressions.
import type binaryen from 'binaryen';
import type { Location } from '../../source/location.ts';
import { type Node, isImmediate } from '../graph.ts';
import type { ScheduledFunction } from '../schedule/index.ts';
import { type Step, USUAL_DEPTH } from '../schedule/steps.ts';
import { type Expression, type Instructions, binaryenType } from './instructions.ts';

/** What functions need of the module that they go into. */
export interface Target {
  readonly module: binaryen.Module;
  readonly instructions: Instructions;
  /** Present if source locations are wanted. */
  readonly locate: ((fn: binaryen.FunctionRef, expression: Expression, at: Location) => void) | undefined;
}

export function writeFunction(target: Target, fn: ScheduledFunction): void {
  const { module, instructions } = target;
  const { inlined, locals } = fn.storage;
  const types = fn.storage.types.map(binaryenType);
  const located: [Expression, Location][] = [];

  const at = (expression: Expression, location: Location | undefined): Expression => {
    if (target.locate && location) located.push([expression, location]);
    return expression;
  };
  const compute = (node: Node): Expression => {
    const expression = instructions.make(node, node.args.map(read));
    return isImmediate(node) ? expression : at(expression, node.at);
  };
  const read = (node: Node): Expression => {
    const local = locals[node.id];
    return local < 0 ? compute(node) : module.local.get(local, types[local]);
  };
  const condition = (node: Node, negated: boolean): Expression => (negated ? module.i32.eqz(read(node)) : read(node));
  const keep = (node: Node, value: Expression): Expression => {
    if (locals[node.id] >= 0) return module.local.set(locals[node.id], value);
    return node.type.length === 0 ? value : module.drop(value);
  };

  let body: Expression[] = [];
  const open: { readonly outer: Expression[]; readonly wrap: (inside: Expression[]) => Expression }[] = [];
  const enter = (wrap: (inside: Expression[]) => Expression, start: Expression[] = []): void => {
    open.push({ outer: body, wrap });
    body = start;
  };
  const write = (step: Step): unknown => {
    const [first] = step.args;
    switch (step.kind) {
      case 'compute':
        return inlined[step.node.id] || body.push(keep(step.node, compute(step.node)));
      case 'assign':
        return body.push(keep(step.node, read(first)));
      case 'pin':
        return body.push(instructions.setGlobal(`pin.${String(first.type)}`, first.type, read(first)));
      case 'block':
        // Binaryen recurses into a block unless it comes first in its parent, so a deep one takes in the code before it.
        return enter((inside) => module.block(step.label, inside), open.length > USUAL_DEPTH ? body.splice(0) : []);
      case 'loop':
        return enter((inside) => module.loop(step.label, module.block(null, inside)));
      case 'if':
        return enter((inside) => at(module.if(condition(first, step.negated), module.block(null, inside)), step.at));
      case 'end': {
        const [{ outer, wrap }] = open.splice(-1);
        outer.push(wrap(body));
        return (body = outer);
      }
      case 'branch':
        return body.push(module.br(step.label, first && condition(first, step.negated)));
      case 'return': {
        const results = step.args.map(read);
        return body.push(at(module.return(results.length > 1 ? module.tuple.make(results) : results[0]), step.at));
      }
      case 'trap':
        return body.push(at(module.unreachable(), step.at));
    }
  };
  fn.steps.forEach(write);

  // Validation takes it that control may pass the end of a loop, and then wants a result.
  if (fn.steps.at(-1)?.kind === 'end') body.push(module.unreachable());
  const parameters = binaryenType(fn.parameters);
  const result = binaryenType(fn.result);
  const added = module.addFunction(
    fn.name,
    parameters,
    result,
    types.slice(fn.parameters.length),
    module.block(null, body, result),
  );
  for (const [expression, location] of located) target.locate?.(added, expression, location);
}
