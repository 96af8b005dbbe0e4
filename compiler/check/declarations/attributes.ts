// Reading `__attribute__((…))`. Those that only tune or annotate are accepted and have no effect.
import type { Attribute, Expression, Modifiers, TypeName } from '../../parse/syntax.ts';
import { type Context, fail } from '../context.ts';
import { checkInteger } from '../expressions/index.ts';
import { suggest } from '../suggest.ts';
import { alignmentOf } from '../types.ts';
import { resolveTypeName } from './declarators.ts';

const KNOWN = new Set(
  `aligned packed endian ext_vector_type vector_size overloadable noinline always_inline
  reqd_work_group_size work_group_size_hint vec_type_hint intel_reqd_sub_group_size opencl_unroll_hint nosvm
  unused maybe_unused used const pure convergent noduplicate noreturn nothrow nonnull returns_nonnull malloc flatten
  hot cold deprecated warn_unused_result visibility weak may_alias fallthrough optnone nodebug artificial gnu_inline
  annotate format align_value assume_aligned noescape internal_linkage
  amdgpu_flat_work_group_size amdgpu_waves_per_eu amdgpu_num_sgpr amdgpu_num_vgpr`.split(/\s+/),
);
const LIBRARY_ONLY = ['elementwise', 'broadcast', 'since', 'yields'];

/** To ignore one of these would change what the program means. */
const UNSUPPORTED = ['address_space', 'alias', 'cleanup', 'mode', 'transparent_union'];

/** What `aligned` without an argument gives, here as in the host's compilers. */
const DEFAULT_ALIGNMENT = 16;
const ALIGNMENT_LIMIT = 1 << 16;

export function isKnownAttribute(name: string): boolean {
  return KNOWN.has(name);
}

export function screenAttributes(context: Context, attributes: readonly Attribute[]): void {
  for (const {
    name,
    arguments: [first],
    at,
  } of attributes) {
    const isBigEndian = name === 'endian' && first?.kind === 'identifier' && !['host', 'device'].includes(first.name);
    if (UNSUPPORTED.includes(name) || isBigEndian) {
      context.diagnostics.error(at, `the attribute '${name}' is not supported`);
    } else if (!KNOWN.has(name) && !(context.isLibrary && LIBRARY_ONLY.includes(name))) {
      context.diagnostics.warning(at, `the unknown attribute '${name}' is ignored${suggest(name, KNOWN)}`);
    }
  }
}

export function findAttribute(attributes: readonly Attribute[], name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name === name);
}

/** The arguments of an attribute that takes `count` integers above zero. */
export function positiveArguments(
  context: Context,
  { name, arguments: given, at }: Attribute,
  count: number,
): number[] {
  if (given.length !== count) {
    fail(context, at, `the attribute '${name}' takes ${count} argument${count === 1 ? '' : 's'}`);
  }
  return given.map((node) => {
    const value = node.kind === 'type' ? 0n : checkInteger(context, node, `an argument of '${name}'`);
    if (value <= 0 || value >= 2 ** 32) {
      fail(context, node.at, `an argument of '${name}' must be an integer above zero`);
    }
    return Number(value);
  });
}

/** The greatest alignment that `aligned` and `_Alignas` ask for, if any does. */
export function askedAlignment(
  context: Context,
  attributes: readonly Attribute[],
  operands: Modifiers['alignments'] = [],
): number | undefined {
  const valueOf = (node: Expression | TypeName | undefined): number => {
    if (!node) return DEFAULT_ALIGNMENT;
    if (node.kind === 'type') return alignmentOf(resolveTypeName(context, node).type);
    const value = checkInteger(context, node, 'an alignment');
    if (value <= 0 || value > ALIGNMENT_LIMIT || value & (value - 1n)) {
      fail(context, node.at, `an alignment must be a power of two up to ${ALIGNMENT_LIMIT}, not ${value}`);
    }
    return Number(value);
  };
  const asked = [
    ...attributes.filter(({ name }) => name === 'aligned').map((aligned) => aligned.arguments.at(0)),
    ...operands,
  ];
  return asked.length > 0 ? Math.max(...asked.map(valueOf)) : undefined;
}
