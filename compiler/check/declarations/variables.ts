// Variables: which address space each lives in, where that is allowed, and its initial value.
import { MAX_ALIGNMENT } from '../../../runtime/format/launch.ts';
import type { Space } from '../../ir/opcodes.ts';
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { defineObject, freshSymbol } from '../constants/data.ts';
import { type Context, NEEDS_VERSION_2, bind, fail, failAgainst, hasFeature, noteHalf } from '../context.ts';
import { convertImplicitly } from '../expressions/conversions.ts';
import { checkValue } from '../expressions/index.ts';
import { newVariable } from '../expressions/places.ts';
import { compatible, innermost, isComplete, isSampler, quote } from '../relations.ts';
import type { Declared, StaticObject } from '../scope.ts';
import type { Statement } from '../tree.ts';
import { HALF, alignmentOf, isAggregate } from '../types.ts';
import { qualifiersIn } from './declarators.ts';
import { checkInitializer } from './initializers.ts';

interface VariableDeclaration {
  readonly name: string;
  readonly declared: Declared;
  readonly storage: 'extern' | 'static' | undefined;
  readonly alignment: number;
  readonly initializer: Syntax.Initializer | undefined;
  readonly at: Location;
}

function staticSpace(context: Context, { declared, storage, at }: VariableDeclaration): Space {
  const written = declared.space;
  if (isSampler(declared.type) && !written && declared.const) return 'constant';
  if (isSampler(declared.type) && written !== 'constant') {
    fail(context, at, "a sampler at program scope must be 'const' or 'constant'");
  }
  const space = written ?? 'global';
  const what = context.scope.parent
    ? `a${storage === 'extern' ? 'n' : ''} ${storage} variable`
    : 'a program scope variable';
  const hasGlobals = hasFeature(context, '__opencl_c_program_scope_global_variables');
  if (space === 'constant' || (space === 'global' && hasGlobals)) return space;
  const reason = space === 'global' ? `; a global one ${NEEDS_VERSION_2}` : '';
  return fail(context, at, `${what} must be in the ${hasGlobals ? 'global or ' : ''}constant address space${reason}`);
}

function automaticSpace(context: Context, { declared, storage, at }: VariableDeclaration): Space {
  const { space = 'private' } = declared;
  if (space === 'global' || space === 'generic') {
    const advice =
      space === 'global' && hasFeature(context, '__opencl_c_program_scope_global_variables')
        ? " unless it is 'static'"
        : '';
    fail(context, at, `a variable in a function cannot be in the ${space} address space${advice}`);
  }
  if (space === 'private' || context.isLibrary || (space === 'constant' && isSampler(declared.type))) return space;
  if (storage) context.diagnostics.warning(at, "a local variable cannot be 'static' in standard OpenCL C");
  else if (!context.body.owner?.isKernel || context.scope.parent?.parent) {
    const rule = `standard OpenCL C declares a ${space} variable only in the outermost scope of a kernel`;
    context.diagnostics.warning(at, space === 'local' ? `${rule}; here each work-group has one for all uses` : rule);
  }
  return space;
}

function checkType(
  context: Context,
  { name, declared, storage, initializer, at }: VariableDeclaration,
  space: Space,
): void {
  const { type } = declared;
  const inner = innermost(type);
  if ((inner.kind === 'image' || inner.kind === 'pipe') && !context.isLibrary) {
    fail(context, at, `${quote(inner)} can only be the type of a parameter`);
  }
  if (inner.kind === 'handle' && space !== 'private' && !(isSampler(inner) && space === 'constant')) {
    if (inner.name === 'sampler_t' || inner.name === 'event_t' || !context.scope.parent) {
      fail(context, at, `a variable of type ${quote(inner)} cannot be in the ${space} address space`);
    }
  }
  if (inner === HALF) noteHalf(context, at, "a variable of type 'half'");
  const mayBeOpen = initializer ? type.kind === 'array' : storage === 'extern' && type.kind !== 'void';
  if (!isComplete(type) && !mayBeOpen) {
    fail(context, at, `the variable '${name}' has the incomplete type ${quote(type)}`);
  }
}

function declarePrivate(
  context: Context,
  { name, declared, alignment, initializer: node, at }: VariableDeclaration,
): Statement {
  // An initialiser can mention its own variable, unless the variable's type has to wait for it.
  const early = node && !isComplete(declared.type) ? checkInitializer(context, declared.type, node) : undefined;
  const variable = newVariable(name, early?.type ?? declared.type, alignment);
  bind(context, name, at, { kind: 'variable', variable, qualifiers: qualifiersIn(declared, 'private') });
  context.body.variables.push(variable);
  if (!node) {
    variable.isBare = true;
    return { kind: 'declare', variable, inLoop: context.body.enclosure.inLoop, at };
  }
  const { initializer } = early ?? checkInitializer(context, variable.type, node);
  const value = isAggregate(variable.type) ? undefined : initializer.stores[0].value;
  if (value?.kind === 'constant' && declared.const && !declared.volatile) context.knownValues.set(variable, value);
  return { kind: 'initialize', variable, initializer, at };
}

/** The object that a declaration with linkage refers to, which earlier declarations may have made. */
function linkedObject(context: Context, { name, storage, at }: VariableDeclaration, fresh: StaticObject): StaticObject {
  const earlier = context.objects.get(name);
  const rival = context.functions.get(name)?.[0];
  if (rival) failAgainst(context, at, `redefinition of the function '${name}' as a variable`, rival.at);
  if (!earlier) {
    context.objects.set(name, fresh);
    return fresh;
  }
  const sameConst = earlier.const === fresh.const || fresh.space === 'constant';
  if (!compatible(earlier.type, fresh.type) || earlier.space !== fresh.space || !sameConst) {
    failAgainst(context, at, `conflicting types for '${name}'`, earlier.at);
  }
  if (storage !== 'extern' && earlier.internal !== fresh.internal) {
    failAgainst(context, at, `'${name}' is declared both with and without 'static'`, earlier.at);
  }
  if (!isComplete(earlier.type)) earlier.type = fresh.type;
  earlier.alignment = Math.max(earlier.alignment, fresh.alignment);
  return earlier;
}

function declareStatic(context: Context, declaration: VariableDeclaration, space: StaticObject['space']): void {
  const { name, declared, storage, alignment, initializer: node, at } = declaration;
  const inFunction = context.scope.parent !== undefined;
  const hasLinkage = !inFunction || storage === 'extern';
  const symbol = hasLinkage ? name : freshSymbol(context, `${context.body.owner?.name}.${name}`);
  const internal = !hasLinkage || storage === 'static';
  const fresh = { symbol, type: declared.type, alignment, internal, at, ...qualifiersIn(declared, space) };
  const object: StaticObject = hasLinkage ? linkedObject(context, declaration, fresh) : fresh;
  bind(context, name, at, { kind: 'static', object });

  if (!node) {
    if (storage === 'extern' || object.initializedAt) return;
    if (space === 'constant') {
      fail(context, at, `the variable '${name}' is in the constant address space, so it must be initialized`);
    }
    return defineObject(context, object);
  }
  if (space === 'local') {
    fail(context, at, `the variable '${name}' is in the local address space, so it cannot have an initializer`);
  }
  if (inFunction && hasLinkage) fail(context, at, "an 'extern' variable in a function cannot have an initializer");
  if (object.initializedAt) failAgainst(context, at, `redefinition of '${name}'`, object.initializedAt);
  object.initializedAt = at;
  const { type, initializer } = checkInitializer(context, object.type, node);
  object.type = type;
  defineObject(context, object, initializer);
}

/** The variable keeps its initialiser's type, which says which literal it is. */
function declareBlock(context: Context, declaration: VariableDeclaration): Statement | undefined {
  const { name, declared, storage, initializer: node, at } = declaration;
  if (storage === 'extern') fail(context, at, "a block variable cannot be 'extern'");
  if (!node || node.kind === 'list') fail(context, at, `the block variable '${name}' must be initialized with a block`);
  const value = convertImplicitly(context, checkValue(context, node), declared.type, 'in an initializer');
  if (value.kind === 'constant') {
    bind(context, name, at, { kind: 'constant', value });
    return undefined;
  }
  if (storage || !context.scope.parent) fail(context, at, "a 'static' block cannot capture variables");
  const variable = newVariable(name, value.type);
  bind(context, name, at, {
    kind: 'variable',
    variable,
    qualifiers: { space: 'private', const: true, volatile: false },
  });
  context.body.variables.push(variable);
  return { kind: 'initialize', variable, initializer: { zeroFirst: false, stores: [{ offset: 0, value }] }, at };
}

/** Gives the statement that initialises the variable, if one is needed. */
export function declareVariable(context: Context, declaration: VariableDeclaration): Statement | undefined {
  if (declaration.declared.type.kind === 'block') return declareBlock(context, declaration);
  const addsNothing = declaration.storage === 'static' && declaration.declared.space === 'local';
  const isStatic = (declaration.storage && !addsNothing) || !context.scope.parent;
  const space = isStatic ? staticSpace(context, declaration) : automaticSpace(context, declaration);
  checkType(context, declaration, space);
  const alignment = Math.max(declaration.alignment, alignmentOf(declaration.declared.type));
  if ((space === 'private' || space === 'local') && alignment > MAX_ALIGNMENT) {
    const message = `a variable in the ${space} address space is aligned to at most ${MAX_ALIGNMENT} bytes`;
    context.diagnostics.warning(declaration.at, message);
  }
  if (space === 'private' || space === 'generic') return declarePrivate(context, declaration);
  declareStatic(context, declaration, space);
  return undefined;
}
