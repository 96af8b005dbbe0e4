// A cast such as `(char *)in`, which drops the address space of a pointer. Standard OpenCL C refuses it unless the generic
// space takes the pointer in, but some vendors do not, and it can only mean the same memory.
//
// The result keeps its space. If that leads to an error, as when it is stored in a plain `char *`, the source is checked
// again with plain pointers that are generic and may point at `constant` memory too.
import type { Location } from '../../source/location.ts';
import type { Context } from '../context.ts';
import { quote } from '../relations.ts';
import type { Declared } from '../scope.ts';
import type { Expression } from '../tree.ts';
import { encloses, isNullPointer, reinterpret } from './conversions.ts';

/** Undefined for any other cast. */
export function castAcrossSpaces(
  context: Context,
  value: Expression,
  { type: to, namesNoSpace }: Declared,
  at: Location,
): Expression | undefined {
  const from = value.type;
  if (to.kind !== 'pointer' || from.kind !== 'pointer' || isNullPointer(value)) return undefined;
  const isAgain = context.droppedSpaces === 'generic';
  if (from.space === 'generic') return isAgain ? reinterpret(value, to) : undefined;
  if (!namesNoSpace || encloses(context.options.version < 200 ? 'private' : 'generic', from.space)) return undefined;
  context.droppedSpaces ??= 'kept';
  context.diagnostics.warning(at, `the cast drops the address space of ${quote(from)}, and is taken to keep it`);
  return reinterpret(value, isAgain && from.space === 'constant' ? to : { ...to, space: from.space });
}
