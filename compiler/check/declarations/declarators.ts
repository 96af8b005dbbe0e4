// Declarators: the pointers, arrays and functions that are derived from a declaration's base type.
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { integerValue } from '../constants/fold.ts';
import {
  type Context,
  abandon,
  attempt,
  bind,
  fail,
  hasFeature,
  nested,
  noteHalf,
  requireVersion2,
} from '../context.ts';
import { checkValue } from '../expressions/index.ts';
import { newVariable } from '../expressions/places.ts';
import { isComplete, isInteger, isRestricted, isScalar, quote } from '../relations.ts';
import type { Declared } from '../scope.ts';
import { HALF, type Qualifiers, type Type, VECTOR_LANES, numberType, pointerTo, sizeOf } from '../types.ts';
import { positiveArguments, screenAttributes } from './attributes.ts';
import { qualify, resolveQualifiedType } from './specifiers.ts';

/** Offsets within an object must fit an `int`. */
export const OBJECT_LIMIT = 2 ** 31 - 1;
const DEPTH_LIMIT = 256;

export interface Parameter extends Declared {
  readonly name: string | undefined;
  readonly attributes: readonly Syntax.Attribute[];
  readonly at: Location;
}

/** A function's type comes with its parameters as they were declared. */
export type Derived = Declared & { readonly parameters?: readonly Parameter[] };

export function qualifiersIn<Where extends Qualifiers['space']>(
  declared: Declared,
  space: Where,
): Qualifiers & { space: Where } {
  return { space, const: !!declared.const, volatile: !!declared.volatile };
}

/** Through typedefs a type can grow without end, which the functions that walk it could not follow. */
function checkDepth(context: Context, outermost: Type, at: Location): void {
  let depth = 0;
  for (let type = outermost; type.kind === 'pointer' || type.kind === 'array'; depth++) {
    type = type.kind === 'pointer' ? type.target : type.element;
  }
  if (depth >= DEPTH_LIMIT) fail(context, at, `a type can have at most ${DEPTH_LIMIT} levels of pointers and arrays`);
}

function pointer(context: Context, target: Declared, at: Location): Declared {
  const { type } = target;
  if (type.kind === 'function') fail(context, at, 'pointers to functions are not allowed in OpenCL C');
  if (isRestricted(type)) fail(context, at, `a pointer to ${quote(type)} is not allowed`);
  const unnamed = hasFeature(context, '__opencl_c_generic_address_space') ? 'generic' : 'private';
  const named = target.space ?? target.borrowedSpace;
  return {
    type: pointerTo(type, qualifiersIn(target, named ?? unnamed)),
    spelling: `${target.spelling}*`,
    namesNoSpace: !named,
  };
}

export function arrayOf(context: Context, element: Type, length: number | undefined, at: Location): Type {
  if (sizeOf(element) * (length ?? 0) > OBJECT_LIMIT || (length ?? 0) > OBJECT_LIMIT) {
    fail(context, at, `the array is too large: an object has at most ${OBJECT_LIMIT} bytes`);
  }
  return { kind: 'array', element, length };
}

function arrayLength(context: Context, node: Syntax.Expression): number {
  const value = checkValue(context, node);
  if (!isInteger(value.type)) {
    fail(context, node.at, `the size of an array must be an integer, not ${quote(value.type)}`);
  }
  const length = integerValue(value) ?? fail(context, node.at, 'variable length arrays are not supported in OpenCL C');
  if (length < 0) fail(context, node.at, `the size of an array cannot be negative, but it is ${length}`);
  return Number(length);
}

function array(context: Context, element: Declared, node: Syntax.Derivation & { kind: 'array' }): Declared {
  const { type } = element;
  if (!isComplete(type) || isRestricted(type)) fail(context, node.at, `an array of ${quote(type)} is not allowed`);
  const length = node.length && arrayLength(context, node.length);
  return {
    ...element,
    type: arrayOf(context, type, length, node.at),
    spelling: `${element.spelling}[${length ?? ''}]`,
  };
}

function parameter(context: Context, { specifiers, declarator }: Syntax.Parameter): Parameter {
  const { name, at } = declarator;
  let declared: Declared = derive(
    context,
    resolveQualifiedType(context, specifiers),
    declarator,
    specifiers.attributes,
  );
  const { type } = declared;
  if (type.kind === 'function') pointer(context, declared, at);
  if (type.kind === 'array') {
    const element = { ...declared, type: type.element, spelling: declared.spelling.replace(/\[\d*\]$/, '') };
    const outermost = declarator.derivations.at(-1);
    declared = qualify(
      context,
      pointer(context, element, at),
      outermost?.kind === 'array' ? outermost.modifiers.words : [],
    );
  }
  if (declared.space && declared.space !== 'private') {
    fail(
      context,
      at,
      `a parameter cannot be in the ${declared.space} address space; only what a pointer points at can`,
    );
  }
  if (type.kind === 'block') fail(context, at, 'a parameter cannot be a block');
  if (type.kind === 'void') fail(context, at, "a parameter cannot have the type 'void'");
  if (type === HALF) noteHalf(context, at, "a parameter of type 'half'");
  // Later parameters may mention this one, in `sizeof` or `typeof`.
  if (name) {
    bind(context, name, at, {
      kind: 'variable',
      variable: newVariable(name, declared.type),
      qualifiers: qualifiersIn(declared, 'private'),
    });
  }
  return { ...declared, name, at, attributes: [...specifiers.attributes, ...declarator.attributes] };
}

function isVoidList(context: Context, [first, second]: readonly Syntax.Parameter[]): boolean {
  if (!first || second || first.declarator.name || first.declarator.derivations.length > 0) return false;
  return resolveQualifiedType(context, first.specifiers).type.kind === 'void';
}

export function functionReturning(
  context: Context,
  result: Declared,
  node: Syntax.FunctionDerivation,
  name?: string,
): Derived {
  const { at } = node;
  const { type } = result;
  if (
    type.kind === 'array' ||
    type.kind === 'function' ||
    type.kind === 'atomic' ||
    (isRestricted(type) && !context.isLibrary)
  ) {
    fail(context, at, `a function cannot return ${quote(type)}`);
  }
  if (result.space) fail(context, at, `a return value cannot be in the ${result.space} address space`);
  if (type === HALF) noteHalf(context, at, "a result of type 'half'");
  if (node.variadic && (name !== 'printf' || context.definedNames.has(name))) {
    fail(context, at, 'variadic functions are not supported in OpenCL C');
  }
  const tried = nested(context, () =>
    isVoidList(context, node.parameters) ? [] : node.parameters.map((each) => attempt(() => parameter(context, each))),
  );
  const parameters = tried.map((each) => each ?? abandon());
  return {
    type: { kind: 'function', result: type, parameters: parameters.map((each) => each.type) },
    spelling: result.spelling,
    parameters,
  };
}

/** `ext_vector_type` counts lanes and `vector_size` bytes. */
function vectorized(context: Context, base: Declared, attribute: Syntax.Attribute): Declared {
  if (attribute.name !== 'ext_vector_type' && attribute.name !== 'vector_size') return base;
  const { type } = base;
  if (!isScalar(type) || type.scalar === 'bool') fail(context, attribute.at, `there is no vector of ${quote(type)}`);
  const lanes = positiveArguments(context, attribute, 1)[0] / (attribute.name === 'vector_size' ? type.laneBytes : 1);
  if (!VECTOR_LANES.includes(lanes)) {
    fail(context, attribute.at, `a vector has 2, 3, 4, 8 or 16 components, not ${lanes}`);
  }
  return { ...base, type: numberType(type.scalar, lanes) };
}

/** `shared` are the attributes among the declaration's specifiers. */
export function derive(
  context: Context,
  base: Declared,
  declarator: Syntax.Declarator,
  shared: readonly Syntax.Attribute[],
): Derived {
  screenAttributes(context, declarator.attributes);
  let derived: Derived = base;
  for (const attribute of [...shared, ...declarator.attributes]) derived = vectorized(context, derived, attribute);
  for (const node of declarator.derivations) {
    checkDepth(context, derived.type, node.at);
    switch (node.kind) {
      case 'pointer':
        derived = qualify(context, pointer(context, derived, node.at), node.modifiers.words);
        break;
      case 'array':
        derived = array(context, derived, node);
        break;
      case 'function':
        derived = functionReturning(context, derived, node, declarator.name);
        break;
      case 'block': {
        requireVersion2(context, node.at, 'a block');
        const signature = derived.type;
        if (signature.kind !== 'function') fail(context, node.at, "'^' must point at a function type");
        derived = qualify(context, { type: { kind: 'block', signature }, spelling: 'block' }, node.modifiers.words);
      }
    }
  }
  return derived;
}

/** The attributes that apply to what a declarator declares, wherever in the declaration they stand. */
export function attributesOf(
  specifiers: Syntax.Specifiers,
  { attributes, derivations }: Syntax.Declarator,
): Syntax.Attribute[] {
  const afterStars = derivations.flatMap((node) => (node.kind === 'pointer' ? node.modifiers.attributes : []));
  return [...specifiers.attributes, ...afterStars, ...attributes];
}

export function resolveTypeName(context: Context, { specifiers, declarator }: Syntax.TypeName): Declared {
  return derive(context, resolveQualifiedType(context, specifiers), declarator, specifiers.attributes);
}
