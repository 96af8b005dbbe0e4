// A cast such as `(char *)in`, which drops the address space of a pointer. Standard OpenCL C refuses it unless the generic
// space takes the pointer in, but some vendors do not, and it can only mean the same memory.
//
// The result keeps its space. If it must then pass for a private pointer, the program means by a plain `char *` what
// OpenCL C 2.0 does, and is checked again with the generic space.
import type { Location } from '../../source/location.ts';
import type { Context } from '../context.ts';
import { quote } from '../relations.ts';
import type { Declared } from '../scope.ts';
import type { Expression } from '../tree.ts';
import { encloses, isNullPointer } from './conversions.ts';

/** Undefined for any other cast. */
export function keepingSpace(
  context: Context,
  value: Expression,
  { type: to, namesNoSpace }: Declared,
  at: Location,
): Expression | undefined {
  const from = value.type;
  if (!namesNoSpace || to.kind !== 'pointer' || from.kind !== 'pointer') return undefined;
  if (encloses(to.space, from.space) || isNullPointer(value)) return undefined;
  if (!from.isUnspoken) {
    const message = `the cast drops the address space of ${quote(from)}; the pointer is taken to stay ${from.space}`;
    context.diagnostics.warning(at, message);
  }
  return { kind: 'reinterpret', operand: value, type: { ...to, space: from.space, isUnspoken: true }, at };
}
