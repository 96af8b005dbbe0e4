// The macros that every program starts with, as the text of their definitions.
import { EXTENSIONS, FEATURES, IL_EXTENSIONS } from '../../runtime/format/features.ts';
import { SAMPLER } from '../../runtime/format/image.ts';
import type { BuildOptions } from '../options/index.ts';
import { environmentVariable } from '../source/files.ts';
import type { Macro, Macros } from './macros.ts';

type Table = Readonly<Record<string, string | number>>;

const KERNEL_EXEC = '__kernel __attribute__((work_group_size_hint(X, 1, 1))) __attribute__((vec_type_hint(typen)))';

const LANGUAGE: Table = {
  __CLWASM__: 1,
  __STDC__: 1,
  __STDC_VERSION__: '199901L',
  __OPENCL_VERSION__: 310,
  __ENDIAN_LITTLE__: 1,
  __IMAGE_SUPPORT__: 1,
  __FUNCTION__: '__func__',
  __PRETTY_FUNCTION__: '__func__',
  ...{ CL_VERSION_1_0: 100, CL_VERSION_1_1: 110, CL_VERSION_1_2: 120, CL_VERSION_2_0: 200, CL_VERSION_3_0: 300 },
  CL_VERSION_3_1: 310,
  '__kernel_exec(X, typen)': KERNEL_EXEC,
  'kernel_exec(X, typen)': KERNEL_EXEC,
  NULL: '((void*)0)',
  ...{ CLK_LOCAL_MEM_FENCE: 1, CLK_GLOBAL_MEM_FENCE: 2 },
};

const LIMITS: Table = {
  ...{ CHAR_BIT: 8, CHAR_MAX: 'SCHAR_MAX', CHAR_MIN: 'SCHAR_MIN' },
  ...{ SCHAR_MAX: 127, SCHAR_MIN: '(-127 - 1)', UCHAR_MAX: 255 },
  ...{ SHRT_MAX: 32767, SHRT_MIN: '(-32767 - 1)', USHRT_MAX: 65535 },
  ...{ INT_MAX: 2147483647, INT_MIN: '(-2147483647 - 1)', UINT_MAX: '0xffffffff' },
  ...{ LONG_MAX: '0x7fffffffffffffffL', LONG_MIN: '(-0x7fffffffffffffffL - 1)', ULONG_MAX: '0xffffffffffffffffUL' },
  ...{ FP_ILOGB0: 'INT_MIN', FP_ILOGBNAN: 'INT_MAX' },
  MAXFLOAT: 'FLT_MAX',
  HUGE_VALF: '(__builtin_huge_valf())',
  HUGE_VAL: '(__builtin_huge_val())',
  INFINITY: '(__builtin_inff())',
  NAN: '(__builtin_nanf(""))',
};

const MATH_CONSTANTS = {
  E: Math.E,
  LOG2E: Math.LOG2E,
  LOG10E: Math.LOG10E,
  LN2: Math.LN2,
  LN10: Math.LN10,
  PI: Math.PI,
  PI_2: Math.PI / 2,
  PI_4: Math.PI / 4,
  '1_PI': 1 / Math.PI,
  '2_PI': 2 / Math.PI,
  '2_SQRTPI': 2 / Math.sqrt(Math.PI),
  SQRT2: Math.SQRT2,
  SQRT1_2: Math.SQRT1_2,
};

/** What `<float.h>` says of a format (C99 section 5.2.4.2.2), and the mathematical constants in it. */
function floatMacros(prefix: string, suffix: string, precision: number, maxExponent: number, fraction: string): Table {
  const minExponent = 3 - maxExponent;
  const decimal = (bits: number): number => Math.trunc(bits * Math.LN2 * Math.LOG10E);
  const constants = Object.entries(MATH_CONSTANTS).map(([name, value]) => [
    `M_${name}${suffix && `_${suffix.toUpperCase()}`}`,
    `${value}${suffix}`,
  ]);
  return {
    [`${prefix}_RADIX`]: 2,
    [`${prefix}_MANT_DIG`]: precision,
    [`${prefix}_DIG`]: decimal(precision - 1),
    [`${prefix}_MAX_EXP`]: `+${maxExponent}`,
    [`${prefix}_MIN_EXP`]: minExponent,
    [`${prefix}_MAX_10_EXP`]: `+${decimal(maxExponent)}`,
    [`${prefix}_MIN_10_EXP`]: decimal(minExponent - 1),
    [`${prefix}_MAX`]: `0x1.${fraction}p${maxExponent - 1}${suffix}`,
    [`${prefix}_MIN`]: `0x1.0p${minExponent - 1}${suffix}`,
    [`${prefix}_EPSILON`]: `0x1.0p${1 - precision}${suffix}`,
    ...Object.fromEntries(constants),
  };
}

/** `CL/cl.h` numbers the channel orders and the channel types in these orders. */
const CHANNEL_ORDERS =
  'R A RG RA RGB RGBA BGRA ARGB INTENSITY LUMINANCE Rx RGx RGBx DEPTH DEPTH_STENCIL sRGB sRGBx sRGBA sBGRA ABGR';
const CHANNEL_TYPES =
  'SNORM_INT8 SNORM_INT16 UNORM_INT8 UNORM_INT16 UNORM_SHORT_565 UNORM_SHORT_555 UNORM_INT_101010 SIGNED_INT8 ' +
  'SIGNED_INT16 SIGNED_INT32 UNSIGNED_INT8 UNSIGNED_INT16 UNSIGNED_INT32 HALF_FLOAT FLOAT UNORM_INT24 ' +
  'UNORM_INT_101010_2';

const numbered = (names: string, first: number): Table =>
  Object.fromEntries(names.split(' ').map((name, index) => [`CLK_${name}`, first + index]));
const prefixed = (prefix: string, table: Table): Table =>
  Object.fromEntries(Object.entries(table).map(([name, value]) => [prefix + name.toUpperCase(), value]));
const ones = (names: Iterable<string>): Table => Object.fromEntries([...names].map((name) => [name, 1]));

/** Their functions need OpenCL C 2.0, and a program that tests for the macro expects to find them. */
const needsVersion2 = (extension: string): boolean => /group|enqueue|float_atomics/.test(extension);

const IN_EVERY_VERSION: Table = {
  ...LANGUAGE,
  ...LIMITS,
  ...floatMacros('HALF', 'h', 11, 16, 'ffc'),
  ...floatMacros('FLT', 'f', 24, 128, 'fffffe'),
  ...floatMacros('DBL', '', 53, 1024, 'fffffffffffff'),
  ...numbered(CHANNEL_ORDERS, 0x10b0),
  ...numbered(CHANNEL_TYPES, 0x10d0),
  ...prefixed('CLK_NORMALIZED_COORDS_', SAMPLER.normalized),
  ...prefixed('CLK_ADDRESS_', SAMPLER.addressing),
  ...prefixed('CLK_FILTER_', SAMPLER.filter),
  ...ones(EXTENSIONS.filter((name) => !needsVersion2(name))),
  ...ones(IL_EXTENSIONS),
  ...ones(FEATURES.filter((name) => name.includes('dot_product'))),
};

const SINCE_2_0: Table = {
  ...ones(EXTENSIONS.filter(needsVersion2)),
  CLK_IMAGE_MEM_FENCE: 4,
  'ATOMIC_VAR_INIT(value)': '(value)',
  ATOMIC_FLAG_INIT: 0,
  MAX_WORK_DIM: 3,
  ...{ CL_COMPLETE: 0, CL_RUNNING: 1, CL_SUBMITTED: 2, CL_QUEUED: 3 },
  ...prefixed('CLK_ENQUEUE_FLAGS_', { NO_WAIT: 0, WAIT_KERNEL: 1, WAIT_WORK_GROUP: 2 }),
  ...prefixed('CLK_INVALID_', { ARG_SIZE: -51, EVENT_WAIT_LIST: -57, QUEUE: -102, NDRANGE: -160 }),
  ...prefixed('CLK_', { SUCCESS: 0, OUT_OF_RESOURCES: -5, EVENT_ALLOCATION_FAILURE: -100, ENQUEUE_FAILURE: -101 }),
  CLK_DEVICE_QUEUE_FULL: -161,
  CLK_PROFILING_COMMAND_EXEC_TIME: 1,
  CLK_NULL_QUEUE: 0,
  CLK_NULL_EVENT: '((clk_event_t)0)',
  CLK_NULL_RESERVE_ID: '((reserve_id_t)0)',
};

export function predefinedText({ version, features, fastRelaxedMath, finiteMathOnly }: BuildOptions): string {
  const table: Table = {
    ...IN_EVERY_VERSION,
    __OPENCL_C_VERSION__: version,
    __FINITE_MATH_ONLY__: Number(finiteMathOnly),
    ...(version >= 200 ? { ...SINCE_2_0, ...ones(features) } : {}),
    ...(fastRelaxedMath ? { __FAST_RELAXED_MATH__: 1 } : {}),
  };
  return Object.entries(table)
    .map(([name, body]) => `#define ${name} ${body}\n`)
    .join('');
}

/** The macros whose value depends on where or when they are used. */
export function computedMacros(): Macros {
  // Without a valid SOURCE_DATE_EPOCH the clock stands at zero, so that builds are reproducible.
  const epoch = environmentVariable('SOURCE_DATE_EPOCH') ?? '';
  const [, day, month, year, time] = new Date(/^\d{1,11}$/.test(epoch) ? Number(epoch) * 1000 : 0)
    .toUTCString()
    .split(' ');
  let counter = 0;
  return new Map<string, Macro>([
    ['__FILE__', { kind: 'computed', value: (at) => at.file.name }],
    ['__LINE__', { kind: 'computed', value: (at) => at.line }],
    ['__COUNTER__', { kind: 'computed', value: () => counter++ }],
    ['__DATE__', { kind: 'computed', value: () => `${month} ${day.replace(/^0/, ' ')} ${year}` }],
    ['__TIME__', { kind: 'computed', value: () => time }],
  ]);
}
