// Expressions whose value is no aggregate, and expressions that run only for their effects.
import type { Expression, ExpressionOf } from '../check/tree.ts';
import { type NumberType, type Type, elementSizeOf, isAggregate, isRecord, sizeOf } from '../check/types.ts';
import type { Builder } from '../ir/builder.ts';
import { constant, int32 } from '../ir/constants.ts';
import type { Value } from '../ir/nodes.ts';
import { lowerAggregate } from './aggregates.ts';
import { lowerCall, lowerIntrinsic, lowerPrintf } from './calls.ts';
import { lowerArms, lowerLogical } from './conditions.ts';
import { type Context, present } from './context.ts';
import { arithmetic, compare, convert, negate, reinterpret, swizzle } from './numbers.ts';
import { locate, memoryOf, read, write } from './places.ts';
import { valueType } from './representation.ts';
import { lowerStatements } from './statements.ts';

const LINKS = ['convert', 'reinterpret', 'swizzle', 'unary', 'arithmetic', 'compare', 'offset', 'select'] as const;

/** An operation that needs the value of its operand. A chain of them can be as long as the source. */
type Link = ExpressionOf<(typeof LINKS)[number]>;

function isLink(expression: Expression): expression is Link {
  return LINKS.some((kind) => kind === expression.kind);
}

export function lowerValue(context: Context, expression: Expression): Value {
  const chain: Link[] = [];
  let first = expression;
  for (; isLink(first); first = first.operand) chain.push(first);
  return chain.reduceRight((operand, link) => lowerLink(context, link, operand), lowerPrimary(context, first));
}

export function lowerEffect(context: Context, expression: Expression): void {
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'comma') {
      pending.push(next.right, next.operand);
    } else if (next.kind === 'discard') {
      pending.push(next.operand);
    } else if (next.kind === 'statements') {
      lowerStatements(context, next.statements);
      if (next.result) pending.push(next.result);
    } else if (next.kind === 'conditional') {
      lowerArms(context, next, [], (arm) => {
        lowerEffect(context, arm);
        return [];
      });
    } else if (isAggregate(next.type)) {
      lowerAggregate(context, next);
    } else {
      lowerValue(context, next);
    }
  }
}

function asNumber(type: Type): NumberType {
  return present(type.kind === 'number' ? type : undefined, 'a number');
}

function lowerLink(context: Context, link: Link, operand: Value): Value {
  const { builder } = context;
  const part = (expression: Expression): Value => lowerPart(context, link, expression);
  builder.at = link.at;
  switch (link.kind) {
    case 'convert':
      return convert(builder, asNumber(link.operand.type), asNumber(link.type), operand);
    case 'reinterpret':
      return noteCast(builder, link, reinterpret(builder, operand, valueType(link.type)));
    case 'swizzle':
      return swizzle(builder, operand, link.lanes);
    case 'unary':
      return link.operator === '~' ? builder.not(operand) : negate(builder, asNumber(link.type), operand);
    case 'arithmetic':
      return arithmetic(builder, link.operator, asNumber(link.type), operand, part(link.right));
    case 'compare':
      return compare(builder, link.operator, asNumber(link.operand.type), operand, part(link.right));
    case 'offset': {
      const index = part(link.index);
      const bytes = link.stride === 1 ? index : builder.binary('mul', index, int32(link.stride));
      const address = builder.binary('add', operand, bytes);
      if (!link.array) return address;
      const { name, type } = link.array;
      return builder.note('member', [address], sizeOf(type), { name, elementBytes: elementSizeOf(type) });
    }
    case 'select':
      return builder.select(operand, part(link.ifTrue), part(link.ifFalse));
  }
}

/** A pointer to another kind of struct may lead from a member back to what holds it. */
function noteCast(
  builder: Builder,
  { exposes, type, operand: { type: from } }: ExpressionOf<'reinterpret'>,
  value: Value,
): Value {
  if (exposes) return builder.note('exposed', [value]);
  const isToOtherRecord =
    type.kind === 'pointer' && isRecord(type.target) && from.kind === 'pointer' && from.target !== type.target;
  return isToOtherRecord ? builder.note('member', [value]) : value;
}

/** Lowers a part of `whole`, and leaves the builder at the location of the whole. */
export function lowerPart(context: Context, whole: Expression, part: Expression): Value {
  const value = lowerValue(context, part);
  context.builder.at = whole.at;
  return value;
}

function lowerPrimary(context: Context, expression: Expression): Value {
  const { builder } = context;
  switch (expression.kind) {
    case 'constant':
      return constant(valueType(expression.type), expression.lanes);
    case 'load': {
      const place = locate(context, expression.place);
      builder.at = expression.at;
      return read(builder, place);
    }
    case 'address':
      return memoryOf(context, expression.place).address;
    case 'assign': {
      const value = lowerValue(context, expression.value);
      const place = locate(context, expression.place);
      builder.at = expression.at;
      write(builder, place, value);
      return value;
    }
    case 'update':
      return lowerUpdate(context, expression);
    case 'input':
      return present(context.inputs, 'an update around an input')[expression.which];
    case 'vector':
      return builder.join(expression.parts.map((part) => lowerPart(context, expression, part)));
    case 'logical':
      return lowerLogical(context, expression);
    case 'conditional':
      return lowerArms(context, expression, [valueType(expression.type)], (arm) => [lowerValue(context, arm)])[0];
    case 'comma':
      lowerEffect(context, expression.operand);
      return lowerValue(context, expression.right);
    case 'statements':
      lowerStatements(context, expression.statements);
      return lowerValue(context, present(expression.result, 'a result'));
    case 'call':
      return lowerCall(context, expression);
    case 'intrinsic':
      return lowerIntrinsic(context, expression);
    case 'printf':
      return lowerPrintf(context, expression);
    default:
      throw new Error(`'${expression.kind}' gives no value of its own`);
  }
}

function lowerUpdate(context: Context, update: ExpressionOf<'update'>): Value {
  const { builder } = context;
  const right = lowerValue(context, update.right);
  const place = locate(context, update.place);
  builder.at = update.at;
  const old = read(builder, place);
  const updated = lowerPart({ ...context, inputs: { old, right } }, update, update.value);
  write(builder, place, updated);
  return update.gives === 'old' ? old : updated;
}
