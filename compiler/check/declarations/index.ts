// Declarations, at any scope: each declarator becomes a typedef, a function or a variable.
import type * as Syntax from '../../parse/syntax.ts';
import { type Context, attempt, bind, fail, failAgainst } from '../context.ts';
import { checkInteger } from '../expressions/index.ts';
import { compatible, isComplete, quote } from '../relations.ts';
import type { Declared } from '../scope.ts';
import type { Statement } from '../tree.ts';
import { isRecord } from '../types.ts';
import { watchVariable } from '../warnings/variables.ts';
import { askedAlignment } from './attributes.ts';
import { attributesOf, derive } from './declarators.ts';
import { declareFunction } from './functions.ts';
import { type Specified, resolveSpecifiers } from './specifiers.ts';
import { declareVariable } from './variables.ts';

export function checkAssertion(context: Context, { condition, message, at }: Syntax.StaticAssertion): void {
  if (attempt(() => checkInteger(context, condition, 'a static assertion')) !== 0n) return;
  context.diagnostics.error(at, `static assertion failed${message ? `: ${message}` : ''}`);
}

function declareTypedef(context: Context, { name = '', at }: Syntax.Declarator, declared: Declared): void {
  const { type } = declared;
  const earlier = context.scope.names.get(name);
  if (earlier?.kind === 'typedef') {
    if (compatible(earlier.declared.type, type)) return;
    failAgainst(
      context,
      at,
      `redefinition of '${name}' as ${quote(type)}, which was ${quote(earlier.declared.type)}`,
      earlier.at,
    );
  }
  if (isRecord(type)) type.name ??= name;
  bind(context, name, at, { kind: 'typedef', declared });
}

function declare(
  context: Context,
  specified: Specified,
  { declarator, initializer }: Syntax.InitDeclarator,
): Statement | undefined {
  const { base, storage, isInline, isKernel, syntax } = specified;
  const { name = '', at } = declarator;
  const declared = derive(context, base, declarator, syntax.attributes);
  const isFunction = declared.type.kind === 'function' && storage !== 'typedef';
  if (!isFunction && (isInline || isKernel)) {
    fail(context, at, `only a function can be '${isKernel ? 'kernel' : 'inline'}'`);
  }
  if (initializer && (isFunction || storage === 'typedef')) {
    fail(context, at, 'only a variable can have an initializer');
  }
  if (isFunction) {
    declareFunction(context, specified, declarator, declared);
    return undefined;
  }
  const attributes = attributesOf(syntax, declarator);
  const asked = askedAlignment(context, attributes, syntax.alignments);
  if (storage === 'typedef') {
    declareTypedef(context, declarator, { ...declared, alignment: asked ?? declared.alignment });
    return undefined;
  }
  const statement = declareVariable(context, {
    name,
    declared,
    storage,
    alignment: asked ?? declared.alignment ?? 1,
    initializer,
    at,
  });
  if (storage !== 'extern' && !attributes.some((each) => /^(maybe_)?(un)?used$/.test(each.name)))
    watchVariable(context, name, at);
  return statement;
}

/** Keeps the uses of a name whose declaration failed from being reported too. */
export function markBroken({ scope }: Context, { name, at }: Syntax.Declarator): void {
  if (name === undefined) return;
  const binding = scope.names.get(name);
  if (!binding || (binding.kind === 'static' && !isComplete(binding.object.type))) {
    scope.names.set(name, { kind: 'broken', at });
  }
}

/** `__auto_type x = e` is `typeof((0, e)) x = e`: the comma drops the qualifiers, and makes an array a pointer. */
function withInferredType({ specifiers, declarators }: Syntax.Declaration): Syntax.Specifiers {
  if (specifiers.type.kind !== 'inferred' || declarators.length !== 1) return specifiers;
  const [{ declarator, initializer: right }] = declarators;
  if (!right || right.kind === 'list' || declarator.derivations.length > 0) return specifiers;
  const { at } = right;
  const left = { kind: 'integer', type: 'int', value: 0n, at } as const;
  return { ...specifiers, type: { kind: 'typeof', operand: { kind: 'binary', operator: ',', left, right, at }, at } };
}

/** Adds to `statements` those that initialise private variables. */
export function checkDeclaration(context: Context, node: Syntax.Declaration, statements: Statement[]): void {
  const { declarators } = node;
  const specified = attempt(() => resolveSpecifiers(context, withInferredType(node), declarators.length === 0));
  for (const item of declarators) {
    const outcome = specified && attempt(() => ({ statement: declare(context, specified, item) }));
    if (!outcome) markBroken(context, item.declarator);
    else if (outcome.statement) statements.push(outcome.statement);
  }
}
