// Calls the library's overload that fits an instruction's operands. SPIR-V's integers have no sign, so the instruction
// says which one it means; where the library has only the other, the sign makes no difference.
import { builtins } from '#builtins';
import { type Overload, RELAXED_PREFIX, readIndex } from '../check/builtins.ts';
import { isAddressSized } from '../check/relations.ts';
import type * as source from '../check/types.ts';
import { int32, zero } from '../ir/constants.ts';
import type { Value } from '../ir/nodes.ts';
import { I32, VOID } from '../ir/types.ts';
import { valueType } from '../lower/representation.ts';
import { invalid, unsupported } from './refusal.ts';
import type { Operand, Scope, Site } from './site.ts';
import { INT, type Type, expectKind } from './types.ts';

/** An integer that the library takes in 32 bits, as it does a `size_t`. */
export function word({ builder }: Scope | Site, operand: Operand | number): Operand {
  if (typeof operand === 'number') return { type: INT, value: int32(operand) };
  expectKind(operand.type, 'number');
  const { value } = operand;
  return { type: INT, value: value.kind === 'constant' ? int32(value.lanes[0]) : builder.resize(value, I32, false) };
}

function fits(parameter: source.Type, type: Type): boolean {
  switch (parameter.kind) {
    case 'number': {
      if (type.kind !== 'number') return false;
      return (
        valueType(parameter) === valueType(type.stored) &&
        (parameter.family === 'float') === (type.stored.family === 'float')
      );
    }
    case 'pointer': {
      if (type.kind !== 'pointer') return false;
      const reaches = parameter.space === type.space || (parameter.space === 'generic' && type.space !== 'constant');
      return reaches && (parameter.target.kind === 'void' || fits(parameter.target, type.target));
    }
    case 'atomic':
      return fits(parameter.value, type);
    case 'image':
      return type.kind === 'image' && type.shape === parameter.shape && type.access === parameter.access;
    case 'handle':
      return type.kind === 'handle' && type.name === parameter.name;
    default:
      return parameter.kind === type.kind;
  }
}

function isUnsigned({ parameters }: Overload): boolean {
  return parameters[0]?.kind === 'number' && parameters[0].family === 'unsigned';
}

function describe(type: Type): string {
  if (type.kind === 'pointer')
    return `${type.space} ${type.target.kind === 'pointer' ? 'void' : describe(type.target)} *`;
  if (type.kind === 'image') return `${type.access} image${type.shape}_t`;
  if (type.kind === 'handle') return type.name;
  return type.kind === 'number' ? type.stored.scalar + laneSuffix(type) : type.kind;
}

/** As in `vload4` and `convert_int`. */
export function laneSuffix(type: Type): string {
  const { lanes } = expectKind(type, 'number').stored;
  return lanes > 1 ? String(lanes) : '';
}

/** `signed` is about the first operand. The result is as the library gives it. */
export function callLibrary(
  { module, builder }: Scope | Site,
  name: string,
  operands: readonly Operand[],
  signed = true,
): Value {
  const library = readIndex(builtins);
  const names = module.options.unsafeMathOptimizations ? [RELAXED_PREFIX + name, name] : [name];
  const overloads = names.flatMap((each) => library.overloads(each));
  if (overloads.length === 0) unsupported(`the built-in function ${name}`);
  const fitting = overloads.filter(
    ({ parameters }) =>
      parameters.length === operands.length &&
      parameters.every((parameter, index) => fits(parameter, operands[index].type)),
  );
  const overload = fitting.find((candidate) => isUnsigned(candidate) !== signed) ?? fitting.at(0);
  if (!overload) invalid(`${name} cannot take (${operands.map(({ type }) => describe(type)).join(', ')})`);
  const values = operands.map(({ value }) => value);
  return builder.append(
    { kind: overload.lanes ? 'map' : 'call', callee: overload.symbol },
    valueType(overload.result),
    values,
  );
}

/**
 * Calls the function of an extension that an import's mangled name stands for, if it does. Some of these have no
 * instruction, and LLVM's translator leaves others as calls.
 */
export function callExtension(site: Site, mangled: string, operands: readonly Operand[]): Value | undefined {
  const [, length, rest = ''] = /^_Z(\d+)(.*)/.exec(mangled) ?? [];
  const [name, parameters] = [rest.slice(0, Number(length)), rest.slice(Number(length))];
  const model = readIndex(builtins)
    .overloads(name)
    .find((overload) => overload.yields && overload.parameters.length === operands.length);
  if (!model) return undefined;
  const given = operands.map((operand, index) =>
    isAddressSized(model.parameters[index]) ? word(site, operand) : operand,
  );
  return callLibrary(site, name, given, !/^(Dv\d+_)?[htjm]/.test(parameters));
}

/** As `callLibrary`, for the result of the instruction: where that is a truth, the library gives an integer. */
export function callFor(site: Site, name: string, operands: readonly Operand[], signed = true): Value | undefined {
  const { builder, irType } = site;
  const value = callLibrary(site, name, operands, signed);
  if (irType === VOID) return undefined;
  if (irType.bits === 1 && value.type.bits > 1) return builder.compare('ne', value, zero(value.type));
  return value;
}
