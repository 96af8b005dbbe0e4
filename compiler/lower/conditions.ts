// Expressions that branch: the scalar `&&`, `||` and `?:`.
import type { Expression, ExpressionOf } from '../check/tree.ts';
import { boolean } from '../ir/constants.ts';
import type { Block, Value } from '../ir/nodes.ts';
import { I1, type Type as IrType } from '../ir/types.ts';
import type { Context } from './context.ts';
import { lowerValue } from './expressions.ts';

/** Ends the current block. The parts of `&&`, `||` and `!` go straight to the targets, without making a value. */
export function lowerCondition(context: Context, whole: Expression, whenTrue: Block, whenFalse: Block): void {
  const { builder } = context;
  const pending = [{ block: builder.block, condition: whole, ifTrue: whenTrue, ifFalse: whenFalse }];
  for (let test = pending.pop(); test; test = pending.pop()) {
    const { block, condition, ifTrue, ifFalse } = test;
    if (condition.kind === 'unary') {
      pending.push({ block, condition: condition.operand, ifTrue: ifFalse, ifFalse: ifTrue });
    } else if (condition.kind === 'logical') {
      const right = builder.newBlock();
      const targets = condition.operator === '&&' ? { ifTrue: right, ifFalse } : { ifTrue, ifFalse: right };
      pending.push({ block: right, condition: condition.right, ifTrue, ifFalse });
      pending.push({ block, condition: condition.operand, ...targets });
    } else {
      builder.block = block;
      const value = lowerValue(context, condition);
      builder.at = condition.at;
      if (value.kind === 'constant') builder.jump(value === boolean(true) ? ifTrue : ifFalse);
      else builder.branch(value, ifTrue, ifFalse);
    }
  }
}

/** The value of a chain of one operator is that of its last part, unless an earlier part decides it. */
export function lowerLogical(context: Context, { operator, operand, right, at }: ExpressionOf<'logical'>): Value {
  const { builder } = context;
  const [undecided, decided, after] = [builder.newBlock(), builder.newBlock(), builder.newBlock([I1])];
  if (operator === '&&') lowerCondition(context, operand, undecided, decided);
  else lowerCondition(context, operand, decided, undecided);
  builder.block = undecided;
  const last = lowerValue(context, right);
  builder.at = at;
  builder.jump(after, [last]);
  builder.block = decided;
  builder.jump(after, [boolean(operator === '||')]);
  builder.block = after;
  return after.parameters[0];
}

/** Runs one arm of a chain of `?:`. Each arm gives values of the `types`, and the result is those of the arm taken. */
export function lowerArms(
  context: Context,
  conditional: ExpressionOf<'conditional'>,
  types: readonly IrType[],
  lowerArm: (arm: Expression) => Value[],
): Value[] {
  const { builder } = context;
  const after = builder.newBlock(types);
  let rest: Expression = conditional;
  for (; rest.kind === 'conditional'; rest = rest.ifFalse) {
    const [taken, passed] = [builder.newBlock(), builder.newBlock()];
    lowerCondition(context, rest.condition, taken, passed);
    builder.block = taken;
    builder.jump(after, lowerArm(rest.ifTrue));
    builder.block = passed;
  }
  builder.jump(after, lowerArm(rest));
  builder.block = after;
  return after.parameters;
}
