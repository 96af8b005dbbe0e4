// From the syntax of an expression to its typed form. This file dispatches; the rules are in its neighbours.
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { isHidden } from '../builtins.ts';
import { call } from '../calls/index.ts';
import { irCast } from '../calls/intrinsics.ts';
import { placeOf, stringLiteral } from '../constants/data.ts';
import { encodeFloat } from '../constants/floats.ts';
import { constantOf, integerValue } from '../constants/fold.ts';
import { type Context, abandon, fail, noteHalf, requireVersion2, within } from '../context.ts';
import { resolveTypeName } from '../declarations/declarators.ts';
import { compoundLiteral, vectorOf } from '../declarations/initializers.ts';
import { PREDECLARED_CONSTANTS } from '../predeclared.ts';
import { isRestricted, isVector, quote } from '../relations.ts';
import { lookUp, visibleNames } from '../scope.ts';
import { statementExpression } from '../statements.ts';
import { suggest } from '../suggest.ts';
import type { Expression } from '../tree.ts';
import { HALF, INT, numberType, withAlias } from '../types.ts';
import { reviewBinary, reviewPrecision } from '../warnings/operators.ts';
import { noteAssignment, noteMention } from '../warnings/variables.ts';
import { blockLiteral, capture } from './blocks.ts';
import { cast, convertImplicitly, convertVector, reinterpretBits } from './conversions.ts';
import { binary, conditional, unary } from './operators.ts';
import {
  type Operand,
  addressOf,
  bitCast,
  dereference,
  isPlace,
  member,
  read,
  shared,
  subscript,
  writable,
} from './places.ts';
import { genericSelection, measure, offsetOf, typesCompatible } from './queries.ts';
import { castAcrossSpaces } from './spaces.ts';

export type SyntaxOf<Kind extends Syntax.Expression['kind']> = Syntax.Expression & { readonly kind: Kind };

export function checkValue(context: Context, node: Syntax.Expression): Expression {
  return read(context, checkOperand(context, node));
}

/** `what` opens the message: "the size of an array". */
export function checkInteger(context: Context, node: Syntax.Expression, what: string): bigint {
  return (
    integerValue(checkValue(context, node)) ?? fail(context, node.at, `${what} must be an integer constant expression`)
  );
}

export function checkOperand(context: Context, node: Syntax.Expression): Operand {
  const { at } = node;
  switch (node.kind) {
    case 'identifier':
      return identifier(context, node.name, at);
    case 'integer':
      return constantOf(node.isLongLong ? withAlias(numberType(node.type)) : numberType(node.type), node.value, at);
    case 'float': {
      const type = numberType(node.type);
      if (type === HALF) noteHalf(context, at, "a 'half' constant");
      return { kind: 'constant', type, at, lanes: [encodeFloat(node.value, type.laneBytes)] };
    }
    case 'string':
      return stringLiteral(context, node.bytes, at);
    case 'unary':
      return prefix(context, node);
    case 'postfix':
      return step(context, node.operator, checkOperand(context, node.operand), 'old', at);
    case 'binary':
      return chain(context, node);
    case 'assign':
      return assignment(context, node);
    case 'conditional':
      return choice(context, node);
    case 'call':
      return call(context, node);
    case 'index':
      return subscript(context, checkOperand(context, node.base), checkValue(context, node.index), at);
    case 'member':
      return member(context, node.arrow ? pointee(context, node) : checkOperand(context, node.base), node.name, at);
    case 'cast': {
      const declared = resolveTypeName(context, node.type);
      const value = checkValue(context, node.operand);
      return castAcrossSpaces(context, value, declared, at) ?? cast(context, value, declared.type, at);
    }
    case 'reinterpret':
    case 'convert-vector':
    case 'bit-cast':
    case 'ir-cast': {
      const { type } = resolveTypeName(context, node.type);
      const perform = {
        reinterpret: reinterpretBits,
        'convert-vector': convertVector,
        'bit-cast': bitCast,
        'ir-cast': irCast,
      };
      return perform[node.kind](context, checkValue(context, node.operand), type, at);
    }
    case 'vector-literal':
      return vectorLiteral(context, node);
    case 'compound-literal':
      return compoundLiteral(context, resolveTypeName(context, node.type), node.initializer);
    case 'measure':
      return measure(context, node);
    case 'offsetof':
      return offsetOf(context, node);
    case 'types-compatible':
      return typesCompatible(context, node);
    case 'generic':
      return checkOperand(context, genericSelection(context, node));
    case 'statements':
      return statementExpression(context, node.body);
    case 'block':
      return blockLiteral(context, node);
  }
}

const FUNCTION_NAMES = ['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__'];

export function failUndeclared(context: Context, name: string, at: Location, what: string): never {
  const builtins = context.builtins.names().filter((builtin) => context.isLibrary || !isHidden(builtin));
  const known = [...visibleNames(context.scope), ...builtins, ...PREDECLARED_CONSTANTS.keys()];
  // A name is reported once in a function, however often it is used.
  let scope = context.scope;
  while (scope.parent?.parent) scope = scope.parent;
  scope.names.set(name, { kind: 'broken', at });
  return fail(context, at, `use of undeclared ${what} '${name}'${suggest(name, known)}`);
}

function identifier(context: Context, name: string, at: Location): Operand {
  const binding = lookUp(context.scope, name);
  noteMention(context, binding);
  switch (binding?.kind) {
    case 'variable': {
      const { block } = context.body;
      if (block && lookUp(block.scope, name) === binding) return capture(context, block, binding.variable, at);
      const { variable, qualifiers } = binding;
      // Names are the commonest operands, and a spread takes several times as long.
      const { space, const: isConst, volatile } = qualifiers;
      return { kind: 'variable', variable, type: variable.type, space, const: isConst, volatile, at };
    }
    case 'static':
      return placeOf(binding.object, at);
    case 'constant':
      return { ...binding.value, at };
    case 'typedef':
      return fail(context, at, `'${name}' is a type, but a value is needed here`);
    case 'broken':
      return abandon();
    default:
  }
  if (binding || context.builtins.overloads(name).length > 0) {
    fail(context, at, `the function '${name}' can only be called: OpenCL C has no function pointers`);
  }
  if (FUNCTION_NAMES.includes(name)) {
    return stringLiteral(context, new TextEncoder().encode(context.body.owner?.name ?? ''), at);
  }
  const value = PREDECLARED_CONSTANTS.get(name) ?? failUndeclared(context, name, at, 'identifier');
  requireVersion2(context, at, `'${name}'`);
  return constantOf(INT, value, at);
}

function pointee(context: Context, { base, at }: SyntaxOf<'member'>): Operand {
  const pointer = checkValue(context, base);
  if (pointer.type.kind !== 'pointer') fail(context, at, `${quote(pointer.type)} is not a pointer; did you mean '.'?`);
  return dereference(context, pointer, at);
}

function prefix(context: Context, { operator, operand: node, at }: SyntaxOf<'unary'>): Operand {
  const operand = checkOperand(context, node);
  switch (operator) {
    case '*':
      return dereference(context, read(context, operand), at);
    case '&':
      if (!isPlace(operand)) {
        fail(context, at, `cannot take the address of a temporary value of type ${quote(operand.type)}`);
      }
      if (isRestricted(operand.type)) {
        fail(context, at, `cannot take the address of ${quote(operand.type)}`);
      }
      return addressOf(context, operand);
    case '++':
    case '--':
      return step(context, operator, operand, 'new', at);
    default:
      return unary(context, operator, read(context, operand), at);
  }
}

/** A long sum is deep on its left, so that side is walked in a loop. */
function chain(context: Context, node: SyntaxOf<'binary'>): Expression {
  const links: SyntaxOf<'binary'>[] = [];
  let first: Syntax.Expression = node;
  for (; first.kind === 'binary'; first = first.left) links.push(first);
  let value = checkValue(context, first);
  for (const link of links.reverse()) {
    const [left, right] = [value, checkValue(context, link.right)];
    value = binary(context, link.operator, left, right, link.at);
    reviewBinary(context, link, left, right, value);
  }
  return value;
}

function update(
  context: Context,
  operator: Syntax.BinaryOperator,
  target: Operand,
  right: Expression,
  gives: 'old' | 'new',
  at: Location,
): Expression {
  const place = writable(context, target, at);
  const old: Expression = { kind: 'input', which: 'old', type: place.type, at };
  const operand: Expression =
    right.kind === 'constant' ? right : { kind: 'input', which: 'right', type: right.type, at };
  const value = convertImplicitly(context, binary(context, operator, old, operand, at), place.type, 'in an assignment');
  return { kind: 'update', place, right, value, gives, type: place.type, at };
}

function step(
  context: Context,
  operator: '++' | '--',
  target: Operand,
  gives: 'old' | 'new',
  at: Location,
): Expression {
  const { type } = target;
  if (
    type.kind === 'number'
      ? isVector(type) && type.family === 'float'
      : type.kind !== 'pointer' && type.kind !== 'atomic'
  ) {
    fail(context, at, `invalid operand to '${operator}' (${quote(type)})`);
  }
  return update(
    context,
    operator === '++' ? '+' : '-',
    target,
    constantOf(isVector(type) ? type : INT, 1, at),
    gives,
    at,
  );
}

function assignment(context: Context, { operator, target, value, at }: SyntaxOf<'assign'>): Expression {
  const operand = checkOperand(context, target);
  const right = checkValue(context, value);
  // Every compound operator is a binary one and an equals sign.
  if (operator !== '=') {
    reviewPrecision(context, operand, right, value);
    return update(context, operator.slice(0, -1) as Syntax.BinaryOperator, operand, right, 'new', at);
  }
  noteAssignment(context, target);
  const place = writable(context, operand, at);
  const converted = convertImplicitly(context, right, place.type, 'in an assignment');
  return { kind: 'assign', place, value: converted, type: place.type, at };
}

/** `a ? b : c ? d : …` is deep on its last side, which is walked in a loop. */
function choice(context: Context, node: SyntaxOf<'conditional'>): Expression {
  const arm = (value: Syntax.Expression, isDead: boolean): Expression =>
    within(context, { isDead }, () => checkValue(context, value));
  const links: { tested: Expression; ifTrue: Expression; at: Location }[] = [];
  let isDecided = false;
  let rest: Syntax.Expression = node;
  for (; rest.kind === 'conditional'; rest = rest.whenFalse) {
    const condition = arm(rest.condition, isDecided);
    const known = integerValue(condition);
    // In `a ?: b` the condition is also a result.
    const [tested, ifTrue] = rest.whenTrue
      ? [condition, arm(rest.whenTrue, isDecided || known === 0n)]
      : shared(context, condition);
    links.push({ tested, ifTrue, at: rest.at });
    isDecided ||= !!known;
  }
  return links.reduceRight(
    (ifFalse, { tested, ifTrue, at }) => conditional(context, tested, ifTrue, ifFalse, at),
    arm(rest, isDecided),
  );
}

/** With a type that is no vector, this is a cast of a comma expression. */
function vectorLiteral(context: Context, { type: name, elements, at }: SyntaxOf<'vector-literal'>): Expression {
  const { type } = resolveTypeName(context, name);
  const parts = elements.map((element) => checkValue(context, element));
  if (isVector(type)) return vectorOf(context, type, parts, at);
  return cast(
    context,
    parts.reduce((left, right) => binary(context, ',', left, right, at)),
    type,
    at,
  );
}
