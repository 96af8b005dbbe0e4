// Calls. A name is looked for among the program's functions and the library's together, and then among the forms
// that the checker provides itself.
import type { Location } from '../../source/location.ts';
import { COMPILER_PREFIX, type Overload, RELAXED_PREFIX, isHidden } from '../builtins.ts';
import { type Context, NEEDS_VERSION_2, abandon, fail } from '../context.ts';
import { addressOfCaptures, literalOf } from '../expressions/blocks.ts';
import { convertImplicitly, reinterpret, reinterpretBits, toNumber } from '../expressions/conversions.ts';
import { type SyntaxOf, checkValue, failUndeclared } from '../expressions/index.ts';
import { dereference } from '../expressions/places.ts';
import { PREDECLARED_TYPES } from '../predeclared.ts';
import { compatible, isComplete, quote, sameTypes } from '../relations.ts';
import { type UserFunction, lookUp } from '../scope.ts';
import type { Expression, ExpressionOf } from '../tree.ts';
import { UINT, ULONG, numberType, pointerTo } from '../types.ts';
import { compilerBuiltin } from './compiler-builtins.ts';
import { enqueueArguments } from './enqueue.ts';
import { intrinsic } from './intrinsics.ts';
import { bestOverloads, failAmbiguous, failUnmatched, wrongCount } from './overloads.ts';
import { pipeArguments } from './pipes.ts';
import { printf } from './printf.ts';

/** A call whose arguments have been read. */
export interface Call {
  readonly context: Context;
  readonly name: string;
  readonly values: readonly Expression[];
  readonly at: Location;
}

export function requireCount({ context, name, values, at }: Call, count: number): void {
  if (values.length !== count) fail(context, at, wrongCount(name, [count], values.length));
}

export function call(context: Context, node: SyntaxOf<'call'>): Expression {
  const { callee } = node;
  const { at } = callee;
  const binding = callee.kind === 'identifier' ? lookUp(context.scope, callee.name) : undefined;
  if (binding?.kind === 'broken') abandon();
  if (callee.kind !== 'identifier' || (binding && binding.kind !== 'functions')) {
    const value = checkValue(context, callee);
    const { type } = value;
    if (type.kind === 'block')
      return callBlock({ context, name: 'block', values: argumentsOf(context, node), at }, value);
    const hidden = callee.kind === 'identifier' && context.builtins.overloads(callee.name).length > 0 && callee.name;
    const reason = hidden ? `: the variable '${hidden}' hides the built-in function` : '';
    fail(context, at, `cannot call a value of type ${quote(type)}${reason}`);
  }
  const { name } = callee;
  if (!binding && name.startsWith(COMPILER_PREFIX)) return compilerBuiltin(context, name, node.arguments, at);

  const site = { context, name, values: argumentsOf(context, node), at };
  const builtins = context.isLibrary || !isHidden(name) ? context.builtins.overloads(name) : [];
  const adapted = !binding && builtins.length > 0 && !context.isLibrary && callAdapted(site, builtins);
  if (adapted) return adapted;
  if (binding || builtins.length > 0) return resolve(site, binding?.functions ?? [], builtins);
  if (name === 'printf') return printf(site);
  return reinterpretation(site) ?? intrinsic(site) ?? failUndeclared(context, name, at, 'function');
}

function argumentsOf(context: Context, node: SyntaxOf<'call'>): Expression[] {
  const values: Expression[] = [];
  for (const argument of node.arguments) values.push(checkValue(context, argument));
  return values;
}

function callBlock(site: Call, block: Expression): Expression {
  const { context, at } = site;
  const { fn, captures } = literalOf(context, block);
  const place = dereference(context, addressOfCaptures(context, block), at);
  const made = invokeOwn(site, fn);
  return { ...made, arguments: [{ kind: 'load', place, type: captures, at }, ...made.arguments] };
}

/** The built-ins on pipes and blocks, whose definitions take other arguments than their calls give. */
function callAdapted(site: Call, builtins: readonly Overload[]): Expression | undefined {
  const { context, name, at } = site;
  if (context.options.version < 200) return undefined;
  const queued = enqueueArguments(site);
  if (queued) return invoke({ ...site, values: queued }, builtins[0]);
  const values = pipeArguments(site);
  return values && resolve({ context, name, values, at }, [], builtins);
}

function reinterpretation(site: Call): Expression | undefined {
  const type = site.name.startsWith('as_') ? PREDECLARED_TYPES.get(site.name.slice('as_'.length))?.type : undefined;
  if (type?.kind !== 'number') return undefined;
  requireCount(site, 1);
  return reinterpretBits(site.context, site.values[0], type, site.at);
}

/**
 * Most devices have a 64-bit `size_t`, so that `min(get_global_id(0), count)` is exact there if `count` is a `ulong`.
 * Widening here too changes no value, and keeps such calls from being ambiguous.
 */
function withWideSizes(values: readonly Expression[]): readonly Expression[] {
  if (!values.some(({ type }) => compatible(type, ULONG))) return values;
  return values.map((value) => (compatible(value.type, UINT) ? toNumber(value, ULONG) : value));
}

export function resolve(site: Call, own: readonly UserFunction[], builtins: readonly Overload[]): Expression {
  const { context, name, values, at } = site;
  if (own.length === 1 && builtins.length === 0) return invokeOwn(site, own[0]);
  const isAvailable = ({ since = 0 }: Overload): boolean => context.isLibrary || since <= context.options.version;
  const isTaken = own.length > 0 && bestOverloads(own, values).length > 0;
  const candidates = [...own, ...builtins.filter((builtin) => isAvailable(builtin) && !(builtin.yields && isTaken))];
  const best = bestOverloads(candidates, values);
  // A program's own function wins over any built-in that is not plainly better.
  const ownBest = own.filter((fn) => best.includes(fn));
  if (ownBest.length === 1) return invokeOwn(site, ownBest[0]);
  if (best.length === 1) return invokeBuiltin(site, best[0]);
  if (best.length > 1) {
    const [wide, rival] = bestOverloads(best, withWideSizes(values));
    return rival || ownBest.length > 0 ? failAmbiguous(context, name, best, values, at) : invokeBuiltin(site, wide);
  }
  const [later] = candidates.length === 0 ? builtins : bestOverloads(builtins, values);
  if (!later) failUnmatched(context, name, candidates, values, at);
  const needs =
    later.since === 200 ? NEEDS_VERSION_2 : `needs -cl-std=CL${((later.since ?? 0) / 100).toFixed(1)} or later`;
  return fail(context, at, `${candidates.length === 0 ? '' : 'this overload of '}'${name}' ${needs}`);
}

function invoke(site: Call, { symbol, result, parameters, lanes }: Overload): ExpressionOf<'call'> {
  const { context, name, values, at } = site;
  requireCount(site, parameters.length);
  if (result.kind !== 'void' && !isComplete(result)) {
    fail(context, at, `'${name}' returns the incomplete type ${quote(result)}`);
  }

  const converted = parameters.map((type, index) => {
    const value = convertImplicitly(context, values[index], type, `in argument ${index + 1} of '${name}'`);
    return lanes && type.kind === 'number' ? toNumber(value, numberType(type.scalar, lanes)) : value;
  });
  return { kind: 'call', symbol, arguments: converted, mapped: lanes !== undefined, type: result, at };
}

function invokeOwn(site: Call, fn: UserFunction): ExpressionOf<'call'> {
  const { calls } = site.context.body;
  if (!calls.has(fn)) calls.set(fn, site.at);
  return invoke(site, fn);
}

/** The library defines these for `void`, but they keep the type that their argument points at. */
const SPACE_CASTS = ['to_global', 'to_local', 'to_private'];

function invokeBuiltin(site: Call, overload: Overload): Expression {
  const { context, name, values } = site;
  const [given, gives] = [values[0]?.type, overload.result];
  if (SPACE_CASTS.includes(name) && given.kind === 'pointer' && gives.kind === 'pointer') {
    const result = invoke({ ...site, values: [reinterpret(values[0], overload.parameters[0])] }, overload);
    return reinterpret(result, pointerTo(given.target, { ...given, space: gives.space }));
  }
  const isRelaxed = context.options.unsafeMathOptimizations && !context.isLibrary;
  const faster = isRelaxed ? context.builtins.overloads(RELAXED_PREFIX + name) : [];
  return invoke(site, faster.find(({ parameters }) => sameTypes(parameters, overload.parameters)) ?? overload);
}
