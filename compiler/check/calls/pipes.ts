// The built-ins on pipes take any type of packet. The library defines them for a pipe of `char`, and takes the size of
// a packet after its address.
import { constantOf } from '../constants/fold.ts';
import { fail } from '../context.ts';
import { reinterpret } from '../expressions/conversions.ts';
import { compatible, quote } from '../relations.ts';
import type { Expression } from '../tree.ts';
import { CHAR, UINT, sizeOf } from '../types.ts';
import type { Call } from './index.ts';
import { wrongCount } from './overloads.ts';

/** For a call of the built-in `site.name`, the arguments that the library takes, if it is one on a pipe. */
export function pipeArguments({ context, name, values, at }: Call): Expression[] | undefined {
  if (!/_pipe$|^get_pipe_/.test(name) || values.length === 0) return undefined;
  const [pipe, ...rest] = values;
  const { type } = pipe;
  if (type.kind !== 'pipe') fail(context, pipe.at, `'${name}' needs a pipe, not ${quote(type)}`);
  const verb = /read|write/.exec(name)?.[0];
  if (verb && type.access !== `${verb}_only`) fail(context, pipe.at, `'${name}' needs a '${verb}_only' pipe`);
  const erased = reinterpret(pipe, { ...type, element: CHAR });
  if (name !== `${verb}_pipe`) return [erased, ...rest];

  if (values.length !== 2 && values.length !== 4) fail(context, at, wrongCount(name, [2, 4], values.length));
  const { type: pointer, at: place } = values[values.length - 1];
  if (pointer.kind !== 'pointer' || !compatible(pointer.target, type.element)) {
    fail(context, place, `'${name}' needs a pointer to ${quote(type.element)}, not ${quote(pointer)}`);
  }
  return [erased, ...rest, constantOf(UINT, sizeOf(type.element), at)];
}
