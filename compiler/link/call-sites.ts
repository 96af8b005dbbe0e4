// Makes the location of each call say what it calls, so that inlining keeps the chain of calls. Only the report and the
// profile need that, and it changes no code.
import { callsIn, functionNamed } from '../ir/calls.ts';
import type { IrModule } from '../ir/nodes.ts';
import type { Callee } from '../source/location.ts';
import { sourceName } from './symbols.ts';

const RELAXED_PREFIX = '__relaxed_';

/** The library's functions that the compiler calls of its own accord, by what the source has in their place. */
const IMPLIED: Partial<Record<string, string>> = {
  __printf_reserve: 'printf',
  __half_to_float: 'half',
  __float_to_half: 'half',
  __double_to_half: 'half',
};

export function nameCallSites(module: IrModule): void {
  for (const call of [...module.functions.values()].flatMap(callsIn)) {
    if (!call.at) continue;
    const name = sourceName(call.callee);
    const callee: Callee = {
      name: IMPLIED[name] ?? name.replace(RELAXED_PREFIX, ''),
      isBuiltIn: !functionNamed(module, call.callee).at,
      isRelaxed: name.startsWith(RELAXED_PREFIX),
      isDouble: call.type.element === 'f64',
    };
    Object.assign(call, { at: { ...call.at, callee } });
  }
}
