// From the typed tree to the IR. A variable that needs no address becomes SSA values, and any other gets a slot.
// An aggregate is passed as an address, and returned through a hidden first parameter.
import type { FunctionDefinition, TranslationUnit, Variable } from '../check/tree.ts';
import { isAggregate } from '../check/types.ts';
import { Builder, newFunction } from '../ir/builder.ts';
import { zero } from '../ir/constants.ts';
import { type IrFunction, type IrModule, type Value, parametersOf } from '../ir/nodes.ts';
import { I32, VOID } from '../ir/types.ts';
import { type Received, settleCopies } from './by-value.ts';
import type { Context, Home } from './context.ts';
import { type WrittenLoop, keepExitsInLoops } from './convergence.ts';
import { type Memory, allocate, privateMemory } from './memory.ts';
import { write } from './places.ts';
import { resultType, valueType } from './representation.ts';
import { lowerStatements } from './statements.ts';

export function lower(checked: TranslationUnit, takesNotes = false): IrModule {
  const lowered = new Map(checked.functions.map((definition) => lowerFunction(definition, takesNotes)));
  keepExitsInLoops(lowered);
  return {
    functions: new Map([...lowered.keys()].map((fn) => [fn.name, fn])),
    variables: new Map(checked.variables.map((variable) => [variable.name, variable])),
  };
}

function lowerFunction(definition: FunctionDefinition, takesNotes: boolean): [IrFunction, WrittenLoop[]] {
  const { symbol, result, parameters, internal, inline, elementwise, kernel, at } = definition;
  const hidden = isAggregate(result) ? [I32] : [];
  const types = [...hidden, ...parameters.map(({ type }) => valueType(type))];
  const fn = { ...newFunction(symbol, types, resultType(result), at), internal, inline, elementwise, kernel };
  const builder = new Builder(Object.assign(fn, { takesNotes }));
  builder.at = at;
  builder.fastMath = definition.fastMath;
  const received: Received[] = [];
  const incoming = parametersOf(fn);

  const receive = (parameter: Variable, value: Value): Home => {
    const { type, alignment } = parameter;
    if (!isAggregate(type)) {
      const home = newHome(builder, parameter);
      write(builder, { home, type }, value);
      return home;
    }
    const passed: Memory = { address: value, space: kernel ? 'constant' : 'private', volatile: false };
    const home = allocate(builder, type, alignment, parameter.name);
    received.push({ home, passed, type });
    return home;
  };

  const context: Context = {
    builder,
    homes: new Map([
      ...definition.variables.map((variable) => [variable, newHome(builder, variable)] as const),
      ...parameters.map(
        (parameter, index) => [parameter, receive(parameter, incoming[hidden.length + index])] as const,
      ),
    ]),
    lent: [],
    labels: new Map(),
    loops: [],
    result: isAggregate(result) ? privateMemory(incoming[0]) : undefined,
  };
  lowerStatements(context, definition.body);
  builder.return(fn.result === VOID ? undefined : zero(fn.result));
  settleCopies(builder.finish(), received, context.lent);
  return [fn, context.loops];
}

function newHome(builder: Builder, { name, type, alignment, inMemory, mayBeReadUnset }: Variable): Home {
  // The sanitizer knows what is unwritten only of memory.
  return inMemory || (mayBeReadUnset && builder.fn.takesNotes)
    ? allocate(builder, type, alignment, name)
    : { register: { type: valueType(type) } };
}
