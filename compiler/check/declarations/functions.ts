// Functions: merging their declarations, and checking their bodies.
import type * as Syntax from '../../parse/syntax.ts';
import type { FastMath } from '../../ir/opcodes.ts';
import type { Location } from '../../source/location.ts';
import { type LibraryFunction, overloadSymbol } from '../builtins.ts';
import { type Context, type OpenBlock, attempt, bind, fail, failAgainst, nested, newBody } from '../context.ts';
import { newVariable } from '../expressions/places.ts';
import { fastMathIn } from '../expressions/relaxed.ts';
import { checkLabels, mayFallThrough } from '../flow.ts';
import { compatible, identical, isComplete, isScalar, quote, sameTypes } from '../relations.ts';
import type { UserFunction } from '../scope.ts';
import { checkItems } from '../statements.ts';
import type { FunctionDefinition, Statement } from '../tree.ts';
import type { Type } from '../types.ts';
import { reviewVariables } from '../warnings/variables.ts';
import { findAttribute, positiveArguments } from './attributes.ts';
import { type Derived, type Parameter, attributesOf, derive, qualifiersIn } from './declarators.ts';
import { markBroken } from './index.ts';
import { KERNEL_ATTRIBUTES, kernelSignature } from './kernels.ts';
import { type Specified, resolveSpecifiers } from './specifiers.ts';

/** A definition whose body has yet to be checked. */
export interface FunctionHead {
  readonly fn: UserFunction;
  readonly parameters: readonly Parameter[];
  readonly body: Syntax.Compound;
  readonly fastMath: FastMath | undefined;
  readonly at: Location;
}

function symbolOf(context: Context, name: string, parameters: readonly Type[], overloadable: boolean): string {
  if (!overloadable) return name;
  // A program's overloads get a word more than the library's, and different types may have one name.
  const symbol = overloadSymbol(context.isLibrary ? name : `${name}.overload`, parameters);
  const others = context.functions.get(name) ?? [];
  return others.some((other) => other.symbol === symbol) ? `${symbol}.${others.length}` : symbol;
}

function checkSpecifiers(context: Context, { storage, isKernel }: Specified, fresh: UserFunction): void {
  const { name, at } = fresh;
  if (name === 'main') fail(context, at, "a function cannot be called 'main'");
  if (storage === 'static' && context.scope.parent) {
    fail(context, at, "a function declared inside another cannot be 'static'");
  }
  if (isKernel && storage === 'static') fail(context, at, "a kernel cannot be 'static'");
  if (isKernel && fresh.result.kind !== 'void') {
    fail(context, at, `a kernel must return 'void', not ${quote(fresh.result)}`);
  }
  const variable = context.objects.get(name);
  if (variable) failAgainst(context, at, `redefinition of the variable '${name}' as a function`, variable.at);
}

function merge(context: Context, earlier: UserFunction, fresh: UserFunction): void {
  const { name, at } = fresh;
  if (!compatible(earlier.result, fresh.result) || !sameTypes(earlier.parameters, fresh.parameters)) {
    const advice = sameTypes(earlier.parameters, fresh.parameters)
      ? ''
      : '; overloads need __attribute__((overloadable))';
    failAgainst(context, at, `conflicting types for '${name}'${advice}`, earlier.at);
  }
  if (fresh.isStatic && !earlier.isStatic) {
    failAgainst(context, at, `'${name}' is declared 'static' after it was declared without`, earlier.at);
  }
  earlier.attributes.push(...fresh.attributes);
  earlier.onlyInline &&= fresh.onlyInline;
  earlier.isKernel ||= fresh.isKernel;
}

/** Some programs declare `printf`, or other built-ins, for themselves. That changes nothing. */
function declaresBuiltin(
  { builtins, definedNames }: Context,
  { name, parameters, overloadable }: UserFunction,
): boolean {
  if (definedNames.has(name)) return false;
  return (
    name === 'printf' ||
    (overloadable && builtins.overloads(name).some((builtin) => sameTypes(builtin.parameters, parameters)))
  );
}

export function declareFunction(
  context: Context,
  specified: Specified,
  declarator: Syntax.Declarator,
  { type }: Derived,
): UserFunction {
  const { name = '', at } = declarator;
  if (type.kind !== 'function') fail(context, at, `'${name}' is not a function`);
  const { result, parameters } = type;
  const { storage, isInline, isKernel } = specified;
  const attributes = attributesOf(specified.syntax, declarator);
  const overloadable = context.isLibrary || (!isKernel && !!findAttribute(attributes, 'overloadable'));
  const fresh: UserFunction = {
    name,
    symbol: symbolOf(context, name, parameters, overloadable),
    result,
    parameters,
    isStatic: storage === 'static',
    isKernel,
    overloadable,
    at,
    attributes,
    onlyInline: isInline && !storage,
    calls: new Map(),
  };
  checkSpecifiers(context, specified, fresh);
  if (declaresBuiltin(context, fresh)) return fresh;

  const functions = context.functions.get(name) ?? [];
  const earlier = functions.find(
    (fn) => sameTypes(fn.parameters, parameters, identical) || (!fn.overloadable && !overloadable),
  );
  if (earlier) merge(context, earlier, fresh);
  else context.functions.set(name, [...functions, fresh]);
  // The library's shared functions are found among the built-ins, from their own file as from any other.
  const visible = (context.functions.get(name) ?? []).filter((fn) => !context.isLibrary || fn.isStatic);
  if (visible.length > 0) bind(context, name, at, { kind: 'functions', functions: visible });
  return earlier ?? fresh;
}

export function declareDefinition(context: Context, syntax: Syntax.FunctionDefinition): FunctionHead | undefined {
  const { specifiers, declarator } = syntax;
  const head = attempt(() => {
    const specified = resolveSpecifiers(context, specifiers);
    if (specified.storage === 'typedef') fail(context, declarator.at, 'a typedef cannot have a body');
    const derived = derive(context, specified.base, declarator, []);
    const fn = declareFunction(context, specified, declarator, derived);
    if (fn.definedAt) failAgainst(context, declarator.at, `redefinition of '${fn.name}'`, fn.definedAt);
    fn.definedAt = declarator.at;
    const parameters = derived.parameters ?? [];
    const incomplete = [...fn.parameters, fn.result].find((type) => type.kind !== 'void' && !isComplete(type));
    if (incomplete) {
      fail(context, declarator.at, `'${fn.name}' cannot be defined while ${quote(incomplete)} is incomplete`);
    }
    return { fn, parameters, body: syntax.body, fastMath: fastMathIn(context), at: declarator.at };
  });
  if (!head) markBroken(context, declarator);
  return head;
}

/** What the rest of the library, and programs, may know of a function. */
export function libraryFunction(context: Context, { fn, parameters }: FunctionHead): LibraryFunction {
  const { name, result, attributes, at } = fn;
  const version = findAttribute(attributes, 'since');
  const written = {
    name,
    result,
    parameters: fn.parameters,
    since: version && positiveArguments(context, version, 1)[0],
    yields: findAttribute(attributes, 'yields') && (true as const),
  };
  const elementwise = findAttribute(attributes, 'elementwise');
  if (!elementwise) return written;
  if (![result, ...fn.parameters].every(isScalar)) {
    fail(context, at, 'an elementwise function takes and gives only scalars');
  }
  const pattern = elementwise.arguments.at(0);
  const vectorName = pattern?.kind === 'string' ? new TextDecoder().decode(pattern.bytes) : name;
  const broadcast = parameters.flatMap((parameter, index) =>
    findAttribute(parameter.attributes, 'broadcast') ? index : [],
  );
  return { ...written, vectorName, broadcast: broadcast.length > 0 ? broadcast : undefined };
}

/** Gives a function that finishes the definition: a later declaration can still change its linkage. */
export function checkBody(context: Context, head: FunctionHead, block?: OpenBlock): () => FunctionDefinition {
  const { fn, parameters, at } = head;
  const { symbol, attributes } = fn;
  const kernel = fn.isKernel ? attempt(() => kernelSignature(context, fn, parameters)) : undefined;
  const stray = fn.isKernel ? undefined : attributes.find(({ name }) => KERNEL_ATTRIBUTES.includes(name));
  if (stray) context.diagnostics.error(stray.at, `the attribute '${stray.name}' applies only to kernels`);

  const gathered = { ...newBody(fn), calls: fn.calls, block };
  const variables = parameters.map(({ name = '', type }) => newVariable(name, type));
  const body: Statement[] = [];
  const errorsBefore = context.diagnostics.errorCount;
  const checkInside = (): void => {
    for (const [index, parameter] of parameters.entries()) {
      const qualifiers = qualifiersIn(parameter, 'private');
      if (parameter.name) {
        bind(context, parameter.name, parameter.at, { kind: 'variable', variable: variables[index], qualifiers });
      }
    }
    checkItems(context, head.body.items, body);
    checkLabels(context);
  };
  nested(context, checkInside, gathered);
  const { result } = fn;
  const isSound = context.diagnostics.errorCount === errorsBefore;
  reviewVariables(context, body, gathered.variables, isSound);
  if (result.kind !== 'void' && isSound && mayFallThrough(body)) {
    context.diagnostics.warning(head.body.end, `'${fn.name}' can end without returning a value`);
  }
  return () => ({
    symbol,
    result,
    parameters: variables,
    variables: gathered.variables,
    body,
    internal: fn.isStatic || (fn.onlyInline && !fn.isKernel && !context.isLibrary),
    inline: findAttribute(attributes, 'noinline') ? 'never' : findAttribute(attributes, 'always_inline') && 'always',
    elementwise: context.isLibrary && !!findAttribute(attributes, 'elementwise'),
    fastMath: head.fastMath,
    kernel,
    callees: [...fn.calls.keys()].map((callee) => callee.symbol),
    at,
  });
}
