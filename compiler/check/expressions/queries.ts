// Expressions that ask about types, and evaluate no operand.
import type * as Syntax from '../../parse/syntax.ts';
import { constantOf } from '../constants/fold.ts';
import { type Context, fail, unevaluated } from '../context.ts';
import { resolveTypeName } from '../declarations/declarators.ts';
import { compatible, identical, isComplete, quote, spell } from '../relations.ts';
import type { Declared } from '../scope.ts';
import type { Expression } from '../tree.ts';
import { INT, SIZE, alignmentOf, sizeOf } from '../types.ts';
import { type SyntaxOf, checkInteger, checkOperand, checkValue } from './index.ts';
import { fieldPath, isPlace } from './places.ts';

/** What `typeof` gives. */
export function typeOfOperand(context: Context, node: Syntax.Expression | Syntax.TypeName): Declared {
  if (node.kind === 'type') return resolveTypeName(context, node);
  const operand = unevaluated(context, () => checkOperand(context, node));
  const plain = { type: operand.type, spelling: spell(operand.type) };
  if (!isPlace(operand)) return plain;
  const alignment = operand.kind === 'variable' ? operand.variable.alignment : undefined;
  return {
    ...plain,
    const: operand.const,
    volatile: operand.volatile,
    borrowedSpace: operand.space,
    alignment,
  };
}

export function measure(context: Context, { operator, operand, at }: SyntaxOf<'measure'>): Expression {
  const { type, alignment } = typeOfOperand(context, operand);
  if (operator === 'vec_step') {
    if (type.kind !== 'number') fail(context, at, `vec_step needs a scalar or a vector, not ${quote(type)}`);
    return constantOf(INT, sizeOf(type) / type.laneBytes, at);
  }
  if (!isComplete(type)) fail(context, at, `cannot apply '${operator}' to the incomplete type ${quote(type)}`);
  return constantOf(SIZE, operator === 'sizeof' ? sizeOf(type) : (alignment ?? alignmentOf(type)), at);
}

export function offsetOf(context: Context, node: SyntaxOf<'offsetof'>): Expression {
  let { type } = resolveTypeName(context, node.type);
  let offset = 0;
  for (const designator of node.designators) {
    if (designator.kind === 'field') {
      for (const field of fieldPath(context, type, designator.name, designator.at)) {
        offset += field.offset;
        type = field.type;
      }
    } else {
      if (type.kind !== 'array') fail(context, designator.at, `cannot index ${quote(type)}, which is not an array`);
      type = type.element;
      offset += sizeOf(type) * Number(checkInteger(context, designator.index, 'an index in offsetof'));
    }
  }
  return constantOf(SIZE, offset, node.at);
}

export function typesCompatible(context: Context, { left, right, at }: SyntaxOf<'types-compatible'>): Expression {
  const same = identical(resolveTypeName(context, left).type, resolveTypeName(context, right).type);
  return constantOf(INT, Number(same), at);
}

/** The expression that `_Generic` picks. */
export function genericSelection(
  context: Context,
  { control, associations, at }: SyntaxOf<'generic'>,
): Syntax.Expression {
  const { type } = unevaluated(context, () => checkValue(context, control));
  const matching = (same: typeof identical): (typeof associations)[number] | undefined =>
    associations.find((association) => association.type && same(resolveTypeName(context, association.type).type, type));
  // Where nothing else is offered, `long` stands for `long long`.
  const chosen = matching(identical) ?? associations.find((association) => !association.type) ?? matching(compatible);
  return chosen?.value ?? fail(context, at, `_Generic has no association for ${quote(type)}`);
}
