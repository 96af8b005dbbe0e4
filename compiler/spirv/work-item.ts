// The built-in variables. A function that names one gets a private copy, filled from the library on entry, so that any
// way of reading it works. The optimiser keeps only the queries that are read.
import { displace } from '../lower/memory.ts';
import { numbered } from './enumerants.ts';
import { callLibrary, word } from './library.ts';
import { invalid, unsupported } from './refusal.ts';
import type { Operand, Scope } from './site.ts';
import { type Type, expectKind, irType, partCount, partOf } from './types.ts';
import { newSlot, write } from './values.ts';

const FUNCTIONS = numbered(`
  24: get_num_groups get_local_size get_group_id get_local_id get_global_id get_local_linear_id get_work_dim
      get_global_size get_enqueued_local_size get_global_offset get_global_linear_id
  36: get_sub_group_size get_max_sub_group_size get_num_sub_groups get_enqueued_num_sub_groups get_sub_group_id
      get_sub_group_local_id
  4416: get_sub_group_eq_mask get_sub_group_ge_mask get_sub_group_gt_mask get_sub_group_le_mask get_sub_group_lt_mask
`);

export function copyBuiltIn(scope: Scope, builtIn: number, pointer: Type): Operand {
  const { builder } = scope;
  const name = FUNCTIONS.get(builtIn) ?? unsupported(`the built-in variable ${builtIn}`);
  const whole = expectKind(expectKind(pointer, 'pointer').target, 'number');
  const slot = newSlot(builder, whole);
  if (name.endsWith('_mask')) {
    const value = callLibrary(scope, name, []);
    write(builder, slot, {
      type: whole,
      value: value.type === irType(whole) ? value : invalid('a mask is not four words'),
    });
    return { type: pointer, value: slot.address };
  }
  const dimensions = partCount(whole);
  for (let dimension = 0; dimension < Math.max(dimensions, 1); dimension++) {
    const { type, offset } = dimensions > 0 ? partOf(whole, dimension) : { type: whole, offset: 0 };
    const answer = callLibrary(scope, name, dimensions > 0 ? [word(scope, dimension)] : []);
    write(builder, displace(builder, slot, offset), { type, value: builder.resize(answer, irType(type), false) });
  }
  return { type: pointer, value: slot.address };
}
