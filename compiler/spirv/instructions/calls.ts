// Calls of the module's functions, and of the extended instructions of OpenCL.std, which are the library's.
import { CHAR, pointerTo } from '../../check/types.ts';
import type { Value } from '../../ir/nodes.ts';
import { VOID } from '../../ir/types.ts';
import { appendPrintf } from '../../lower/calls.ts';
import { numbered } from '../enumerants.ts';
import { callExtension, callFor, laneSuffix, word } from '../library.ts';
import { functionWithId, linkageOf, typeWithId } from '../module.ts';
import { invalid, unsupported } from '../refusal.ts';
import type { Handlers, Site } from '../site.ts';
import { expectKind, isAggregate, isAlike } from '../types.ts';
import { expectAlike, newSlot, passable } from '../values.ts';
import { roundingSuffix } from './conversions.ts';

const OPENCL_STD = numbered(`
  0: acos acosh acospi asin asinh asinpi atan atan2 atanh atanpi atan2pi cbrt ceil copysign cos cosh cospi erfc erf
     exp exp2 exp10 expm1 fabs fdim floor fma fmax fmin fmod fract frexp hypot ilogb ldexp lgamma lgamma_r
     log log2 log10 log1p logb mad maxmag minmag modf nan nextafter pow pown powr remainder remquo rint rootn round
     rsqrt sin sincos sinh sinpi sqrt tan tanh tanpi tgamma trunc
  67: half_cos half_divide half_exp half_exp2 half_exp10 half_log half_log2 half_log10 half_powr half_recip
      half_rsqrt half_sin half_sqrt half_tan
  81: native_cos native_divide native_exp native_exp2 native_exp10 native_log native_log2 native_log10 native_powr
      native_recip native_rsqrt native_sin native_sqrt native_tan
  95: fclamp degrees fmax_common fmin_common mix radians step smoothstep sign
  104: cross distance length normalize fast_distance fast_length fast_normalize
  141: s_abs s_abs_diff s_add_sat u_add_sat s_hadd u_hadd s_rhadd u_rhadd s_clamp u_clamp clz ctz s_mad_hi
       u_mad_sat s_mad_sat s_max u_max s_min u_min s_mul_hi rotate s_sub_sat u_sub_sat u_upsample s_upsample popcount
       s_mad24 u_mad24 s_mul24 u_mul24
  171: vloadn vstoren vload_half vload_halfn vstore_half vstore_half_r vstore_halfn vstore_halfn_r vloada_halfn
       vstorea_halfn vstorea_halfn_r shuffle shuffle2 printf prefetch bitselect select
  201: u_abs u_abs_diff u_mul_hi u_mad_hi
`);

const ANY_POINTER = pointerTo(CHAR, { space: 'generic', const: true, volatile: false });

const RENAMED: Partial<Record<string, string>> = { fclamp: 'clamp', fmax_common: 'max', fmin_common: 'min' };

/** Sets whose instructions only describe the program. */
const DESCRIPTIVE_SET = /^(NonSemantic\.|OpenCL\.DebugInfo\.100$|DebugInfo$|SPIRV\.debug$)/;

function callStandard(site: Site, name: string): Value | undefined {
  const [, vectorAccess, direction, rounds] = /^(v(load|store)a?(?:_half)?)n?(_r)?$/.exec(name) ?? [];
  if (direction === 'load')
    return callFor(site, vectorAccess + laneSuffix(site.type), [word(site, site.operand(0)), site.operand(1)]);
  if (direction === 'store') {
    const data = site.operand(0);
    const suffix = laneSuffix(data.type) + (rounds ? roundingSuffix(site.literal(3)) : '');
    return callFor(site, vectorAccess + suffix, [data, word(site, site.operand(1)), site.operand(2)]);
  }
  // wasm has no prefetch.
  if (name === 'prefetch') return undefined;
  if (name === 'printf') return printf(site);
  return callFor(site, RENAMED[name] ?? name.replace(/^[su]_/, ''), site.operands(), !name.startsWith('u_'));
}

function printf(site: Site): Value {
  const values = site.operands(1).map(({ type, value }) => {
    if (type.kind === 'pointer') return { type: ANY_POINTER, value };
    return { type: expectKind(type, 'number').stored, value };
  });
  return appendPrintf(site.builder, site.memory(0).address, values);
}

export const CALLS: Handlers = {
  FunctionCall(site) {
    const { module, builder, type } = site;
    const { id, header } = functionWithId(module, site.literal(0));
    const { result, parameters } = expectKind(typeWithId(module, header.word(3)), 'function');
    if (parameters.length !== site.count - 1 || !isAlike(result, type))
      invalid('the call does not fit the type of the function');
    const operands = site.operands(1).map((operand, index) => expectAlike(operand, parameters[index]));
    const { symbol, kind } = linkageOf(module, id);
    const provided = kind === 'import' && callExtension(site, symbol, operands);
    if (provided) return provided;
    const values = operands.map((operand) => passable(builder, operand));
    module.needed.add(id);
    if (!isAggregate(type)) return builder.call(symbol, site.irType, values);
    const { address } = newSlot(builder, type);
    builder.call(symbol, VOID, [address, ...values]);
    return address;
  },
  ExtInst(site) {
    const set =
      site.module.outline.sets.get(site.literal(0)) ?? invalid(`%${site.literal(0)} is not an instruction set`);
    if (DESCRIPTIVE_SET.test(set)) return undefined;
    if (set !== 'OpenCL.std') unsupported(`the extended instruction set ${set}`);
    const number = site.literal(1);
    return callStandard(site.after(2), OPENCL_STD.get(number) ?? invalid(`OpenCL.std has no instruction ${number}`));
  },
};
