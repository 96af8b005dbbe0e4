// Blocks. The language's restrictions make every use of a block lead back to one literal, which its type remembers.
// The literal becomes a function that takes a struct of the captured values first, and the block's value is the address
// of that struct, or null if it captures nothing.
import { alignUp } from '../../../runtime/format/launch.ts';
import type { Location } from '../../source/location.ts';
import { constantOf } from '../constants/fold.ts';
import { type Context, type OpenBlock, fail, requireVersion2 } from '../context.ts';
import { functionReturning, resolveTypeName } from '../declarations/declarators.ts';
import { checkBody } from '../declarations/functions.ts';
import type { UserFunction } from '../scope.ts';
import type { Expression, FunctionDefinition, Place, Statement, Variable } from '../tree.ts';
import { type RecordLayout, type RecordType, type Type, VOID, alignmentOf, pointerTo, sizeOf } from '../types.ts';
import { reinterpret } from './conversions.ts';
import { type SyntaxOf, checkValue } from './index.ts';
import { addressOf, newVariable, temporary } from './places.ts';
import { fastMathIn } from './relaxed.ts';

const READ_ONLY = { space: 'private', const: true, volatile: false } as const;

export interface BlockLiteral {
  /** Its parameters are the block's own, without the captures. */
  readonly fn: UserFunction;
  readonly captures: RecordType;
  readonly definition: FunctionDefinition;
}

/** The block's own copy of a variable from outside it. */
export function capture(context: Context, block: OpenBlock, outer: Variable, at: Location): Place {
  let variable = block.captures.get(outer)?.variable;
  if (!variable) {
    const { name } = outer;
    if (outer.type.kind === 'block') fail(context, at, `a block cannot capture the block '${name}'`);
    // Reading the name outside makes the blocks around this one capture it too, and an array a pointer.
    const value = checkValue({ ...context, scope: block.scope, body: block.body }, { kind: 'identifier', name, at });
    variable = newVariable(name, value.type);
    block.captures.set(outer, { variable, value });
    if (value.kind === 'constant') context.knownValues.set(variable, value);
  }
  return { kind: 'variable', variable, type: variable.type, ...READ_ONLY, at };
}

function layOut(variables: readonly Variable[]): RecordLayout {
  let [end, alignment] = [0, 1];
  const fields = variables.map(({ name, type }) => {
    const offset = alignUp(end, alignmentOf(type));
    end = offset + sizeOf(type);
    alignment = Math.max(alignment, alignmentOf(type));
    return { name, type, offset, const: false, volatile: false };
  });
  return { fields, size: alignUp(end, alignment), alignment, hasConst: false };
}

/** Adds the struct of captures as a first parameter, from which the body starts by taking its copies. */
function takingCaptures(
  plain: FunctionDefinition,
  captures: RecordType,
  copies: readonly Variable[],
): FunctionDefinition {
  const { at } = plain;
  const parameter = newVariable('captures', captures);
  const base: Place = { kind: 'variable', variable: parameter, type: captures, ...READ_ONLY, at };
  const prologue = (captures.layout?.fields ?? []).map(({ offset, type }, index): Statement => {
    const place: Place = { kind: 'member', base, offset, type, ...READ_ONLY, at };
    const stores = [{ offset: 0, value: { kind: 'load', place, type, at } as const }];
    return { kind: 'initialize', variable: copies[index], initializer: { zeroFirst: false, stores }, at };
  });
  return {
    ...plain,
    parameters: [parameter, ...plain.parameters],
    variables: [...copies, ...plain.variables],
    body: [...prologue, ...plain.body],
  };
}

export function blockLiteral(context: Context, node: SyntaxOf<'block'>): Expression {
  const { at, body } = node;
  requireVersion2(context, at, 'a block');
  const result = node.result ? resolveTypeName(context, node.result) : { type: VOID, spelling: 'void' };
  const list = { kind: 'function', parameters: node.parameters, variadic: false, at } as const;
  const { parameters = [] } = functionReturning(context, result, list);
  const fn: UserFunction = {
    name: 'block',
    symbol: `block.${context.blocks.count++}`,
    result: result.type,
    parameters: parameters.map(({ type }) => type),
    isStatic: true,
    isKernel: false,
    overloadable: false,
    at,
    attributes: [],
    onlyInline: false,
    definedAt: at,
    calls: new Map(),
  };
  const block: OpenBlock = {
    scope: context.scope,
    body: context.body,
    captures: new Map(),
    infersResult: !node.result,
  };
  const plain = checkBody(context, { fn, parameters, body, fastMath: fastMathIn(context), at }, block)();

  const captured = [...block.captures.values()];
  const copies = captured.map(({ variable }) => variable);
  const layout = layOut(copies);
  const captures: RecordType = { kind: 'struct', name: 'captures', layout, builtIn: false };
  const definition = takingCaptures(plain, captures, copies);
  context.blocks.definitions.set(definition.symbol, definition);

  const signature = { kind: 'function', result: fn.result, parameters: fn.parameters } as const;
  const type: Type = { kind: 'block', signature };
  context.blocks.literals.set(type, { fn, captures, definition });
  if (captured.length === 0) return constantOf(type, 0, at);
  const stores = captured.map(({ value }, index) => ({ offset: layout.fields[index].offset, value }));
  return reinterpret(addressOf(context, temporary(context, captures, { zeroFirst: false, stores }, at)), type);
}

export function literalOf(context: Context, { type, at }: Expression): BlockLiteral {
  return context.blocks.literals.get(type) ?? fail(context, at, 'a block literal or block variable is needed here');
}

export function addressOfCaptures(context: Context, block: Expression): Expression {
  return reinterpret(block, pointerTo(literalOf(context, block).captures, READ_ONLY));
}
