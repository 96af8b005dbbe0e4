// The types and enumeration constants that a program need not declare. Its own declarations come first.
import type { ImageShape } from '../../runtime/format/manifest.ts';
import type { OTHER_TYPE_NAMES } from '../parse/type-names.ts';
import { DIFFERENCE, INT, type NumberType, SCALARS, SIZE, type Type, UINT, VECTOR_LANES, numberType } from './types.ts';

interface PredeclaredType {
  readonly type: Type;
  /** Present if the type came with OpenCL C 2.0: the optional feature that it belongs to, if any. */
  readonly later?: { readonly feature?: string };
}

const image = (shape: ImageShape): PredeclaredType => ({ type: { kind: 'image', shape, access: 'read_only' } });
const atomic = (value: NumberType): PredeclaredType => ({ type: { kind: 'atomic', value }, later: {} });
const forEnqueue = (type: Type): PredeclaredType => ({ type, later: { feature: '__opencl_c_device_enqueue' } });

/** The number of dimensions, and three words each of offset, global size and local size. */
const NDRANGE: Type = {
  kind: 'struct',
  name: 'ndrange_t',
  layout: { fields: [], size: 40, alignment: 4, hasConst: false },
  builtIn: true,
};

const NAMED_TYPES: Record<(typeof OTHER_TYPE_NAMES)[number], PredeclaredType> = {
  uchar: { type: numberType('uchar') },
  ushort: { type: numberType('ushort') },
  uint: { type: UINT },
  ulong: { type: numberType('ulong') },
  size_t: { type: SIZE },
  uintptr_t: { type: SIZE },
  ptrdiff_t: { type: DIFFERENCE },
  intptr_t: { type: DIFFERENCE },
  image1d_t: image('1d'),
  image1d_array_t: image('1d_array'),
  image1d_buffer_t: image('1d_buffer'),
  image2d_t: image('2d'),
  image2d_array_t: image('2d_array'),
  image2d_depth_t: image('2d_depth'),
  image2d_array_depth_t: image('2d_array_depth'),
  image3d_t: image('3d'),
  sampler_t: { type: { kind: 'handle', name: 'sampler_t' } },
  event_t: { type: { kind: 'handle', name: 'event_t' } },
  cl_mem_fence_flags: { type: UINT },
  atomic_int: atomic(INT),
  atomic_uint: atomic(UINT),
  atomic_long: atomic(numberType('long')),
  atomic_ulong: atomic(numberType('ulong')),
  atomic_half: atomic(numberType('half')),
  atomic_float: atomic(numberType('float')),
  atomic_double: atomic(numberType('double')),
  atomic_intptr_t: atomic(INT),
  atomic_uintptr_t: atomic(UINT),
  atomic_size_t: atomic(UINT),
  atomic_ptrdiff_t: atomic(INT),
  atomic_flag: atomic(INT),
  memory_order: { type: UINT, later: {} },
  memory_scope: { type: UINT, later: {} },
  reserve_id_t: { type: { kind: 'handle', name: 'reserve_id_t' }, later: { feature: '__opencl_c_pipes' } },
  queue_t: forEnqueue({ kind: 'handle', name: 'queue_t' }),
  clk_event_t: forEnqueue({ kind: 'handle', name: 'clk_event_t' }),
  ndrange_t: forEnqueue(NDRANGE),
  kernel_enqueue_flags_t: forEnqueue(INT),
  clk_profiling_info: forEnqueue(INT),
};

// `Object.keys` forgets what the keys are.
const NUMBER_TYPES = (Object.keys(SCALARS) as (keyof typeof SCALARS)[])
  .filter((scalar) => scalar !== 'bool')
  .flatMap((scalar) =>
    [1, ...VECTOR_LANES].map((lanes): [string, PredeclaredType] => [
      lanes === 1 ? scalar : `${scalar}${lanes}`,
      { type: numberType(scalar, lanes) },
    ]),
  );

export const PREDECLARED_TYPES: ReadonlyMap<string, PredeclaredType> = new Map([
  ...NUMBER_TYPES,
  ...Object.entries(NAMED_TYPES),
]);

/** All came with OpenCL C 2.0. The specification leaves their values open; these are the ones that clang uses. */
export const PREDECLARED_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['memory_order_relaxed', 0],
  ['memory_order_acquire', 2],
  ['memory_order_release', 3],
  ['memory_order_acq_rel', 4],
  ['memory_order_seq_cst', 5],
  ['memory_scope_work_item', 0],
  ['memory_scope_work_group', 1],
  ['memory_scope_device', 2],
  ['memory_scope_all_svm_devices', 3],
  ['memory_scope_all_devices', 3],
  ['memory_scope_sub_group', 4],
]);
