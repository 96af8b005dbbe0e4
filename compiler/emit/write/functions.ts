// Turns the steps of a function into Binaryen's nested expressions.
import type binaryen from 'binaryen';
import type { Location } from '../../source/location.ts';
import { type Node, isImmediate } from '../graph.ts';
import type { ScheduledFunction } from '../schedule/index.ts';
import { type Opener, type Step, USUAL_DEPTH, isOpener } from '../schedule/steps.ts';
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

  const wrap = (opener: Opener, inside: Expression[]): Expression => {
    if (opener.kind === 'block') return module.block(opener.label, inside);
    const sequence = module.block(null, inside);
    if (opener.kind !== 'if') return module.loop(opener.label, sequence);
    return at(module.if(condition(opener.args[0], opener.negated), sequence), opener.at);
  };
  const statement = (step: Exclude<Step, Opener | { kind: 'end' }>): Expression => {
    const [first] = step.args;
    switch (step.kind) {
      case 'compute':
        return keep(step.node, compute(step.node));
      case 'assign':
        return keep(step.node, read(first));
      case 'pin':
        return instructions.setGlobal(`pin.${String(first.type)}`, first.type, read(first));
      case 'branch':
        return module.br(step.label, first && condition(first, step.negated));
      case 'return': {
        const results = step.args.map(read);
        return at(module.return(results.length > 1 ? module.tuple.make(results) : results[0]), step.at);
      }
      case 'trap':
        return at(module.unreachable(), step.at);
    }
  };

  let body: Expression[] = [];
  const open: { readonly opener: Opener; readonly outer: Expression[] }[] = [];
  for (const step of fn.steps) {
    if (isOpener(step)) {
      open.push({ opener: step, outer: body });
      // Binaryen recurses into a block unless it comes first in its parent, so a deep one takes in the code before it.
      body = step.kind === 'block' && open.length > USUAL_DEPTH ? body.splice(0) : [];
    } else if (step.kind === 'end') {
      const [{ opener, outer }] = open.splice(-1);
      outer.push(wrap(opener, body));
      body = outer;
    } else if (step.kind !== 'compute' || !inlined[step.node.id]) body.push(statement(step));
  }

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
