// Statements. After a jump the builder stands in a block that nothing reaches, so dead code needs no special care.
import type { Label, Statement } from '../check/tree.ts';
import { type Block, type Value, newBlock } from '../ir/nodes.ts';
import { lowerInto } from './aggregates.ts';
import { lowerCondition } from './conditions.ts';
import { type Context, present } from './context.ts';
import { lowerEffect, lowerValue } from './expressions.ts';
import { declare, initialize } from './places.ts';
import { appendSwitch } from './switches.ts';

type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

export function lowerStatements(context: Context, statements: readonly Statement[]): void {
  for (const statement of statements) lowerStatement(context, statement);
}

function lowerStatement(context: Context, statement: Statement): void {
  const { builder } = context;
  builder.at = statement.at;
  switch (statement.kind) {
    case 'expression':
      return lowerEffect(context, statement.expression);
    case 'declare':
      return declare(context, statement.variable, statement.inLoop);
    case 'initialize':
      return initialize(context, statement.variable, statement.initializer);
    case 'if':
      return lowerIf(context, statement);
    case 'loop':
      return lowerLoop(context, statement);
    case 'switch':
      return lowerSwitch(context, statement);
    case 'label':
      builder.fn.blocks.push(blockOf(context, statement.label));
      return fallInto(context, blockOf(context, statement.label));
    case 'goto':
      return builder.jump(blockOf(context, statement.label));
    case 'break':
      return builder.jump(present(context.breakTo, "a target for 'break'"));
    case 'continue':
      return builder.jump(present(context.continueTo, "a target for 'continue'"));
    case 'return':
      return lowerReturn(context, statement);
  }
}

function fallInto({ builder }: Context, block: Block): void {
  builder.jump(block);
  builder.block = block;
}

/** It joins the function where its label stands, so that the blocks of a loop are listed together. */
function blockOf({ labels }: Context, label: Label): Block {
  let block = labels.get(label);
  if (!block) labels.set(label, (block = newBlock()));
  return block;
}

function lowerIf(context: Context, { arms, otherwise }: StatementOf<'if'>): void {
  const { builder } = context;
  const after = builder.newBlock();
  for (const { condition, body } of arms) {
    const [taken, passed] = [builder.newBlock(), builder.newBlock()];
    lowerCondition(context, condition, taken, passed);
    builder.block = taken;
    lowerStatements(context, body);
    builder.jump(after);
    builder.block = passed;
  }
  lowerStatements(context, otherwise);
  fallInto(context, after);
}

function lowerLoop(context: Context, loop: StatementOf<'loop'>): void {
  const { builder } = context;
  const after = builder.newBlock();
  const first = builder.fn.blocks.length;
  const [test, body, step] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
  const header = loop.testsFirst ? test : body;
  if (loop.unroll !== undefined) header.unroll = loop.unroll;
  builder.jump(header);

  builder.block = test;
  if (loop.condition) lowerCondition(context, loop.condition, body, after);
  else builder.jump(body);

  builder.block = body;
  lowerStatements({ ...context, breakTo: after, continueTo: step }, loop.body);
  builder.at = loop.at;
  fallInto(context, step);
  if (loop.step) lowerEffect(context, loop.step);
  builder.jump(test);
  context.loops.push({ header, blocks: builder.fn.blocks.slice(first) });
  builder.block = after;
}

function lowerSwitch(context: Context, statement: StatementOf<'switch'>): void {
  const { builder } = context;
  const value = lowerValue(context, statement.value);
  const { type } = statement.value;
  const less = type.kind === 'number' && type.family === 'signed' ? 'slt' : 'ult';
  const after = builder.newBlock();
  const cases = statement.cases.map(({ low, high, label }) => ({ low, high, target: blockOf(context, label) }));
  builder.at = statement.at;
  appendSwitch(builder, value, less, cases, statement.otherwise ? blockOf(context, statement.otherwise) : after);
  lowerStatements({ ...context, breakTo: after }, statement.body);
  fallInto(context, after);
}

function lowerReturn(context: Context, { value, at }: StatementOf<'return'>): void {
  let result: Value | undefined;
  if (value && context.result) lowerInto(context, value, context.result);
  else if (value) result = lowerValue(context, value);
  context.builder.at = at;
  context.builder.return(result);
}
