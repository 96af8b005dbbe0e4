// What may cross from the host into a kernel, and how the runtime is told about it.
import { SUB_GROUP_SIZES } from '../../../runtime/format/launch.ts';
import type { DataType, KernelSignature, ParameterKind, Qualifier } from '../../../runtime/format/manifest.ts';
import { subGroupsOf } from '../../options/index.ts';
import type { Attribute } from '../../parse/syntax.ts';
import { type Context, NEEDS_VERSION_2, abandon, attempt, fail } from '../context.ts';
import { innermost, isAddressSized, isComplete, isSampler, quote } from '../relations.ts';
import type { UserFunction } from '../scope.ts';
import { BOOL, type Type, UINT, isRecord } from '../types.ts';
import { positiveArguments } from './attributes.ts';
import { type Parameter, resolveTypeName } from './declarators.ts';

export const KERNEL_ATTRIBUTES = ['reqd_work_group_size', 'work_group_size_hint', 'vec_type_hint'];
/** Helpers may have this one too, and still run with the size of their kernel. */
const SUB_GROUP_ATTRIBUTE = 'intel_reqd_sub_group_size';

/** A struct that holds two of another, which holds two of another, and so on, doubles its description each time. */
const MEMBER_LIMIT = 2000;

export function isDescribable(type: Type): boolean {
  const parts = [type];
  for (const part of parts) {
    const inner = innermost(part);
    for (const field of (isRecord(inner) && inner.layout?.fields) || []) parts.push(field.type);
    if (parts.length > MEMBER_LIMIT) return false;
  }
  return true;
}

export function dataType(type: Type): DataType {
  if (type.kind === 'number') return { kind: 'number', scalar: type.scalar, lanes: type.lanes };
  if (type.kind === 'array') return { kind: 'array', element: dataType(type.element), length: type.length ?? 0 };
  if (!isRecord(type)) return dataType(type.kind === 'atomic' ? type.value : UINT);
  const fields = (type.layout?.fields ?? []).map(({ name, offset, type }) => ({ name, offset, type: dataType(type) }));
  return { kind: type.kind, name: type.name ?? '', size: type.layout?.size ?? 0, fields };
}

/** Why a value cannot come from the host, if it cannot. */
function obstacle(context: Context, { type }: { type: Type }): string | undefined {
  const inner = innermost(type);
  if (isAddressSized(inner)) return 'the size of size_t, ptrdiff_t, intptr_t and uintptr_t depends on the device';
  if (inner === BOOL) return "the size of 'bool' depends on the device";
  if (inner.kind === 'pointer') {
    return context.options.version < 200 ? `a pointer inside a struct ${NEEDS_VERSION_2}` : undefined;
  }
  if (!isRecord(inner)) {
    return inner.kind === 'number' || inner.kind === 'atomic' ? undefined : 'the host cannot make one';
  }
  if (inner.builtIn) return 'the host cannot make one';
  for (const field of inner.layout?.fields ?? []) {
    const found = obstacle(context, field);
    if (found) return found;
  }
  return undefined;
}

function parameterKind(context: Context, parameter: Parameter): ParameterKind {
  const { type, spelling, at } = parameter;
  if (type.kind === 'image') return { kind: 'image', shape: type.shape, access: type.access };
  if (isSampler(type)) return { kind: 'sampler' };
  if (type.kind === 'handle' && type.name === 'queue_t') return { kind: 'queue' };
  if (type.kind === 'pipe') {
    const { access, element } = type;
    return isDescribable(element) ? { kind: 'pipe', access, packet: dataType(element) } : { kind: 'pipe', access };
  }
  if (type.kind !== 'pointer') {
    const reason = isDescribable(type) ? obstacle(context, parameter) : `it has over ${MEMBER_LIMIT} members`;
    if (reason) fail(context, at, `'${spelling}' cannot be the type of a kernel parameter: ${reason}`);
    return { kind: 'value', type: dataType(type) };
  }
  for (let pointer: Type = type; pointer.kind === 'pointer'; pointer = pointer.target) {
    if (pointer !== type && context.options.version < 200) {
      fail(context, at, `a kernel parameter that points at a pointer ${NEEDS_VERSION_2}`);
    }
  }
  const { space, target } = type;
  if (space === 'private' || space === 'generic') {
    fail(context, at, 'a pointer parameter of a kernel must point to the global, constant or local address space');
  }
  return isComplete(target) && isDescribable(target) ? { kind: space, pointee: dataType(target) } : { kind: space };
}

function qualifiersOf({ type, restrict }: Parameter): Qualifier[] {
  if (type.kind !== 'pointer') return [];
  const present = { const: type.const || type.space === 'constant', restrict, volatile: type.volatile };
  return (['const', 'restrict', 'volatile'] as const).filter((qualifier) => present[qualifier]);
}

function attributeArguments(context: Context, attribute: Attribute): (number | string)[] {
  if (attribute.name === SUB_GROUP_ATTRIBUTE) {
    const [size] = positiveArguments(context, attribute, 1);
    if (SUB_GROUP_SIZES.includes(size)) return [size];
    fail(
      context,
      attribute.at,
      `'${attribute.name}' needs one of the sizes ${SUB_GROUP_SIZES.join(', ')}, not ${size}`,
    );
  }
  if (attribute.name !== 'vec_type_hint') return positiveArguments(context, attribute, 3);
  const [hint, extra] = attribute.arguments;
  if (hint?.kind !== 'type' || extra) fail(context, attribute.at, "the attribute 'vec_type_hint' takes one type");
  const { type, spelling } = resolveTypeName(context, hint);
  if (type.kind !== 'number' || type === BOOL) {
    fail(context, hint.at, `'vec_type_hint' needs a scalar or vector type, not ${quote(type)}`);
  }
  return [spelling];
}

export function kernelSignature(context: Context, fn: UserFunction, declared: readonly Parameter[]): KernelSignature {
  const parameters = declared.map((parameter, index) =>
    attempt(() => ({
      ...parameterKind(context, parameter),
      name: parameter.name ?? `argument${index}`,
      typeName: parameter.spelling,
      qualifiers: qualifiersOf(parameter),
    })),
  );
  const attributes = new Map<string, (number | string)[]>();
  for (const attribute of fn.attributes.filter(
    ({ name }) => KERNEL_ATTRIBUTES.includes(name) || name === SUB_GROUP_ATTRIBUTE,
  )) {
    const { name, at } = attribute;
    const [earlier, given] = [attributes.get(name), attributeArguments(context, attribute)];
    if (earlier && earlier.join() !== given.join()) {
      context.diagnostics.warning(at, `'${name}' was already given with other arguments`);
    }
    attributes.set(name, given);
  }
  const size = attributes.get('reqd_work_group_size')?.map(Number);
  return {
    name: fn.name,
    parameters: parameters.map((parameter) => parameter ?? abandon()),
    ...(size && { requiredGroupSize: [size[0], size[1], size[2]] }),
    ...subGroupsOf(context.options, attributes.get(SUB_GROUP_ATTRIBUTE)?.map(Number)[0]),
    attributes: [...attributes].map(([name, given]) => `${name}(${given.join()})`).join(' '),
    uniformGroups: context.options.uniformWorkGroupSize,
  };
}
