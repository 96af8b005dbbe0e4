// Calls and parameters. Engines allow a function only so many parameters, so the rest travel in globals.
import type { Instruction, InstructionOf, Parameter } from '../../ir/nodes.ts';
import { ALL_ONES, NO_RESULT, type Node, type ResultType, type ValueType, constantBits } from '../graph.ts';
import { CALL_MASK_BITS, partTypes } from './parts.ts';
import type { Values } from './values.ts';

const MAX_PARAMETERS = 1000;

const resultTypes = new Map<Instruction['type'], ResultType>();

/** Lists of types are interned, so that the calls in a function can share their locals. */
export function resultType(type: Instruction['type']): ResultType {
  const types = partTypes(type, CALL_MASK_BITS);
  const result = resultTypes.get(type) ?? (types.length === 1 ? types[0] : types);
  resultTypes.set(type, result);
  return result;
}

const overflowName = (position: number, type: ResultType): string => `argument.${position}.${String(type)}`;

/** Defines a function's parameters, and gives those of its WebAssembly type. */
export function receiveArguments(values: Values, parameters: readonly Parameter[]): readonly Node[] {
  const { graph } = values;
  let position = 0;
  const receive = (type: ValueType): Node =>
    position++ < MAX_PARAMETERS
      ? graph.parameter(type, graph.current.block)
      : graph.fixed({ op: 'global.get', type, args: [], literal: overflowName(position - 1, type), effect: 'writes' });
  for (const parameter of parameters) values.define(parameter, partTypes(parameter.type, CALL_MASK_BITS).map(receive));
  return graph.current.parameters;
}

export function selectCall(values: Values, instruction: InstructionOf<'call'>): Node[] {
  const { graph } = values;
  const type = resultType(instruction.type);
  // A full mask would be written out at each call, in 18 bytes.
  const shared = (arg: Node): Node =>
    constantBits(arg) === ALL_ONES ? graph.vector('i32x4.splat', graph.int32(-1)) : arg;
  const args = instruction.operands.flatMap((operand) => values.parts(operand)).map(shared);
  for (const [index, arg] of args.splice(MAX_PARAMETERS).entries()) {
    const literal = overflowName(MAX_PARAMETERS + index, arg.type);
    graph.fixed({ op: 'global.set', type: NO_RESULT, args: [arg], literal, effect: 'writes' });
  }
  const call = graph.fixed({ op: 'call', type, args, literal: instruction.callee, effect: 'writes' });
  return typeof type === 'string'
    ? [call]
    : type.map((part, index) => graph.pure('tuple.extract', part, [call], [index]));
}
