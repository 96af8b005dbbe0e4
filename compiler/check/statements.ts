// Statements. Each is appended to a list, so that blocks and labels add no depth. Whatever had an error is left out,
// but the statements inside it are still checked.
import type * as Syntax from '../parse/syntax.ts';
import { checkAssembly } from './assembly.ts';
import { constantOf, integerValue } from './constants/fold.ts';
import {
  type Context,
  type NamedLabel,
  type OpenSwitch,
  type Enclosure,
  abandon,
  attempt,
  fail,
  failAgainst,
  nested,
  within,
} from './context.ts';
import { checkAssertion, checkDeclaration } from './declarations/index.ts';
import { conditionOf, convertImplicitly, promote } from './expressions/conversions.ts';
import { checkInteger, checkValue } from './expressions/index.ts';
import { compatible, isInteger, isRestricted, quote } from './relations.ts';
import type { Expression, Label, Statement } from './tree.ts';
import { VOID } from './types.ts';
import { reviewCondition, reviewEffect } from './warnings/operators.ts';

type SyntaxOf<Kind extends Syntax.Statement['kind']> = Syntax.Statement & { readonly kind: Kind };

export function checkItems(context: Context, items: readonly Syntax.BlockItem[], output: Statement[]): void {
  for (const item of items) {
    if (item.kind === 'declaration') checkDeclaration(context, item, output);
    else if (item.kind === 'static-assert') checkAssertion(context, item);
    else checkStatement(context, item, output);
  }
}

function checkStatement(context: Context, node: Syntax.Statement, output: Statement[]): void {
  const { at } = node;
  const { enclosure } = context.body;
  switch (node.kind) {
    case 'empty':
      return;
    case 'compound':
      return nested(context, () => checkItems(context, node.items, output));
    case 'expression':
      return evaluate(context, node.expression, output);
    case 'assembly':
      for (const expression of attempt(() => checkAssembly(context, node)) ?? []) {
        output.push({ kind: 'expression', expression, at });
      }
      return;
    case 'if':
      return checkIf(context, node, output);
    case 'switch':
      return checkSwitch(context, node, output);
    case 'while':
    case 'do':
    case 'for':
      return nested(context, () => checkLoop(context, node, output));
    case 'labeled':
      for (const label of node.labels) {
        attempt(() => output.push({ kind: 'label', label: defineLabel(context, label), at: label.at }));
      }
      return checkStatement(context, node.body, output);
    case 'goto': {
      const { label, jumps } = namedLabel(context, node.label);
      jumps.push({ ...enclosure, at });
      output.push({ kind: 'goto', label, at });
      return;
    }
    case 'break':
    case 'continue':
      if (node.kind === 'break' ? enclosure.canBreak : enclosure.inLoop) output.push({ kind: node.kind, at });
      else {
        context.diagnostics.error(
          at,
          `'${node.kind}' is not inside a loop${node.kind === 'break' ? ' or a switch' : ''}`,
        );
      }
      return;
    case 'return':
      output.push({ kind: 'return', value: attempt(() => returnedValue(context, node, output)), at });
  }
}

function evaluate(context: Context, node: Syntax.Expression, output: Statement[]): void {
  const expression = attempt(() => checkValue(context, node));
  if (!expression) return;
  output.push({ kind: 'expression', expression, at: node.at });
  if (!context.body.enclosure.expressions.some((each) => resultOf(each) === node)) reviewEffect(context, node);
}

function checkCondition(context: Context, node: Syntax.Expression): Expression | undefined {
  reviewCondition(context, node);
  return attempt(() => conditionOf(context, checkValue(context, node)));
}

/** The statements of one, which stands in changed enclosure. */
function checkInner(context: Context, node: Syntax.Statement, change: Partial<Enclosure>): Statement[] {
  const output: Statement[] = [];
  within(context, change, () => checkStatement(context, node, output));
  return output;
}

function checkIf(context: Context, { branches, otherwise, at }: SyntaxOf<'if'>, output: Statement[]): void {
  const arms = [];
  let isDecided = false;
  for (const branch of branches) {
    const condition = checkCondition(context, branch.condition);
    const known = condition && integerValue(condition);
    const body = checkInner(context, branch.body, { isDead: isDecided || known === 0n });
    if (condition) arms.push({ condition, body });
    isDecided ||= known === 1n;
  }
  output.push({
    kind: 'if',
    arms,
    otherwise: otherwise ? checkInner(context, otherwise, { isDead: isDecided }) : [],
    at,
  });
}

function unrollCount(context: Context, { count }: Syntax.UnrollHint): number {
  if (!count) return Infinity;
  const value = checkInteger(context, count, 'an unroll count');
  if (value < 0) fail(context, count.at, 'an unroll count cannot be negative');
  return Math.max(Number(value), 1);
}

function checkLoop(context: Context, node: SyntaxOf<'while' | 'do' | 'for'>, output: Statement[]): void {
  const { initial, step: stepNode } = node.kind === 'for' ? node : {};
  if (initial?.kind === 'declaration') checkDeclaration(context, initial, output);
  else if (initial) evaluate(context, initial, output);
  const { unroll: hint, at } = node;
  const unroll = hint && attempt(() => unrollCount(context, hint));
  const checkBody = (): Statement[] => checkInner(context, node.body, { inLoop: true, canBreak: true });
  const bodyFirst = node.kind === 'do' ? checkBody() : undefined;
  const condition = node.condition && checkCondition(context, node.condition);
  const step = stepNode && attempt(() => checkValue(context, stepNode));
  if (step) reviewEffect(context, stepNode);
  output.push({ kind: 'loop', testsFirst: !bodyFirst, condition, body: bodyFirst ?? checkBody(), step, unroll, at });
}

function checkSwitch(context: Context, node: SyntaxOf<'switch'>, output: Statement[]): void {
  const value = attempt(() => {
    const given = checkValue(context, node.value);
    if (!isInteger(given.type)) fail(context, given.at, `a switch needs an integer, not ${quote(given.type)}`);
    return promote(given);
  });
  const openSwitch: OpenSwitch = { type: value?.type, cases: [] };
  const body = checkInner(context, node.body, { canBreak: true, openSwitch });
  const { cases, otherwise } = openSwitch;
  const sorted = cases.toSorted((a, b) => Number(a.low - b.low));
  for (const [index, later] of sorted.slice(1).entries()) {
    const earlier = sorted[index];
    if (later.low <= earlier.high) {
      attempt(() => failAgainst(context, later.at, `duplicate case value ${later.low}`, earlier.at));
    }
  }
  if (value) output.push({ kind: 'switch', value, cases, otherwise, body, at: node.at });
}

function namedLabel({ body: { labels } }: Context, name: string): NamedLabel {
  const named = labels.get(name) ?? { label: { name }, jumps: [] };
  labels.set(name, named);
  return named;
}

function defineLabel(context: Context, node: Syntax.Label): Label {
  const { at } = node;
  const { enclosure } = context.body;
  if (node.kind === 'named') {
    const named = namedLabel(context, node.name);
    if (named.definition) failAgainst(context, at, `redefinition of the label '${node.name}'`, named.definition.at);
    named.definition = { ...enclosure, at };
    return named.label;
  }
  const open = enclosure.openSwitch ?? fail(context, at, `'${node.kind}' is not inside a switch`);
  const label = { name: node.kind };
  if (node.kind === 'default') {
    if (open.otherwise) fail(context, at, "the switch already has a 'default'");
    return (open.otherwise = label);
  }
  const [low, high] = [node.value, node.last ?? node.value].map((bound) => {
    const given = checkInteger(context, bound, 'a case value');
    return integerValue(constantOf(open.type ?? abandon(), given, at)) ?? given;
  });
  if (low <= high) open.cases.push({ low, high, label, at });
  return label;
}

/** A function without a result may return a call of another such, which goes to `output`. */
function returnedValue(
  context: Context,
  { value: node, at }: SyntaxOf<'return'>,
  output: Statement[],
): Expression | undefined {
  const owner = context.body.owner ?? abandon();
  const value = node && checkValue(context, node);
  const { block } = context.body;
  if (block?.infersResult) {
    const type = value?.type ?? VOID;
    if (isRestricted(type)) fail(context, at, `a block cannot return ${quote(type)}`);
    if (block.hasReturned && !compatible(type, owner.result)) {
      fail(
        context,
        at,
        `the block returns ${quote(type)} here, but ${quote(owner.result)} before; state its result type`,
      );
    }
    [owner.result, block.hasReturned] = [type, true];
  }
  const { name, result } = owner;
  if (result.kind !== 'void') {
    if (!value) fail(context, at, `'${name}' must return a value of type ${quote(result)}`);
    return convertImplicitly(context, value, result, 'in a return');
  }
  if (value && value.type.kind !== 'void') fail(context, at, `the void function '${name}' cannot return a value`);
  if (value) output.push({ kind: 'expression', expression: value, at });
  return undefined;
}

/** What gives a statement expression its value. */
function resultOf({ items }: Syntax.Compound): Syntax.Expression | undefined {
  const last = items.at(-1);
  const statement = last?.kind === 'labeled' ? last.body : last;
  return statement?.kind === 'expression' ? statement.expression : undefined;
}

export function statementExpression(context: Context, node: Syntax.Compound): Expression {
  const { at } = node;
  if (!context.body.owner) fail(context, at, 'a statement expression is allowed only inside a function');
  const errorsBefore = context.diagnostics.errorCount;
  const expressions = [...context.body.enclosure.expressions, node];
  const statements = checkInner(context, node, { openSwitch: undefined, expressions });
  const result = resultOf(node);
  if (!result) return { kind: 'statements', statements, result: undefined, type: VOID, at };
  const last = statements.at(-1);
  if (last?.kind !== 'expression' || last.at !== result.at || context.diagnostics.errorCount > errorsBefore) {
    abandon();
  }
  const { type } = last.expression;
  if (type.kind === 'void') return { kind: 'statements', statements, result: undefined, type, at };
  return { kind: 'statements', statements: statements.slice(0, -1), result: last.expression, type, at };
}
