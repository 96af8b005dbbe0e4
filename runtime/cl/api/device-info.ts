// What the platform and the device say of themselves.
import { MAX_DEVICE_EVENTS } from '../../format/device-queue.ts';
import { EXTENSIONS, FEATURES, IL_EXTENSIONS } from '../../format/features.ts';
import { MAX_ALIGNMENT, MAX_GROUP_SIZE, MAX_LOCAL_BYTES, SUB_GROUP_SIZES } from '../../format/launch.ts';
import { MAX_PIPE_PACKET_BYTES } from '../../format/pipe.ts';
import {
  SPIRV_CAPABILITIES,
  SPIRV_EXTENSIONS,
  SPIRV_INSTRUCTION_SETS,
  SPIRV_LAST_MINOR_VERSION,
} from '../../format/spirv.ts';
import { isPermitted, nodeModule } from '../../host.ts';
import { Heap } from '../../memory/heap.ts';
import { PRINTF_BUFFER_BYTES } from '../../program/printf.ts';
import { QUEUE_BYTES } from '../../schedule/nested.ts';
import * as cl from '../constants/index.ts';
import { minorVersion, onlineCompiler } from '../objects/compiler.ts';
import { type Device, PLATFORM, type Platform } from '../objects/device.ts';
import { IMAGE_LIMITS, maxAllocation } from '../objects/memory.ts';
import type {
  cl_device_id,
  cl_device_integer_dot_product_acceleration_properties,
  cl_name_version,
  cl_platform_id,
} from '../types.ts';
import type { Queries } from './arguments.ts';

const DRIVER_VERSION = '0.1';
const LANGUAGE_VERSIONS = [
  [1, 0],
  [1, 1],
  [1, 2],
  [2, 0],
  [3, 0],
  [3, 1],
];

/** For a limit that the specification asks for and this device does not have. */
const PLENTY = 1 << 16;
const SIMD_BYTES = 16;

export const QUEUE_PROPERTIES = cl.CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE | cl.CL_QUEUE_PROFILING_ENABLE;
const IEEE = cl.CL_FP_DENORM | cl.CL_FP_INF_NAN | cl.CL_FP_ROUND_TO_NEAREST;
/** `CL_FP_FMA` promises hardware, which WebAssembly does not. Only `double` must have it, and these roundings too. */
const DOUBLE_CONFIG = IEEE | cl.CL_FP_FMA | cl.CL_FP_ROUND_TO_ZERO | cl.CL_FP_ROUND_TO_INF;
/** The three bits for global memory, and the three for local. */
const FLOAT_ATOMICS = 0x70007;
const ATOMICS = 2 * cl.CL_DEVICE_ATOMIC_SCOPE_ALL_DEVICES - 1;

let probedCapacity: number | undefined;
let probedResolution: number | undefined;

/** How large a memory the host allows is known only by asking for one. */
const capacity = (): number => (probedCapacity ??= new Heap().capacity);

/** The least step of the clock that a few thousand readings show, in nanoseconds. Browsers coarsen it. */
function timerResolution(): number {
  const readings = Array.from({ length: probedResolution ? 0 : 4096 }, () => performance.now());
  const steps = readings.map((time, index) => time - readings[index - 1]).filter((step) => step > 0);
  return (probedResolution ??= Math.ceil(Math.min(1, ...steps) * 1e6));
}

function clockMegahertz(): number {
  const os = isPermitted({ name: 'sys', kind: 'cpus' }) ? nodeModule('os') : undefined;
  return os?.cpus()[0]?.speed ?? 0;
}

const versionName = (): string => `OpenCL 3.${minorVersion()} clwasm ${DRIVER_VERSION}`;
const versionNumber = (): number => cl.CL_MAKE_VERSION(3, minorVersion(), 0);

const withCompiler = <Item>(list: Iterable<Item>): Item[] => (onlineCompiler ? [...list] : []);

/** The versions of SPIR-V 1 that the device reads. */
const spirvMinors = (): number[] => withCompiler(Array(SPIRV_LAST_MINOR_VERSION + 1).keys());

function versioned(names: readonly string[], major: number, minor = 0): cl_name_version[] {
  return names.map((name) => ({ version: cl.CL_MAKE_VERSION(major, minor, 0), name }));
}

const extensions = (): readonly string[] => [...EXTENSIONS, ...withCompiler(IL_EXTENSIONS)];
const extensionNames = (): string => extensions().join(' ');
const extensionVersions = (): cl_name_version[] =>
  extensions().flatMap((name) => versioned([name], name === 'cl_khr_integer_dot_product' ? 2 : 1));

const identifier = (text: string): Uint8Array => new TextEncoder().encode(text.padEnd(cl.CL_UUID_SIZE));

const dotProducts = (): cl_device_integer_dot_product_acceleration_properties => ({
  signed_accelerated: true,
  unsigned_accelerated: true,
  mixed_signedness_accelerated: true,
  accumulating_saturating_signed_accelerated: true,
  accumulating_saturating_unsigned_accelerated: true,
  accumulating_saturating_mixed_signedness_accelerated: true,
});

/** Gives an answer that never changes its plain type: `number`, not the one number. */
function fixed(value: number): () => number;
function fixed(value: string): () => string;
function fixed(value: boolean): () => boolean;
function fixed<Value>(value: Value): () => Value {
  return () => value;
}

export const PLATFORM_INFO = {
  [cl.CL_PLATFORM_PROFILE]: fixed('FULL_PROFILE'),
  [cl.CL_PLATFORM_VERSION]: versionName,
  [cl.CL_PLATFORM_NUMERIC_VERSION]: versionNumber,
  [cl.CL_PLATFORM_NAME]: fixed('clwasm'),
  [cl.CL_PLATFORM_VENDOR]: fixed('clwasm'),
  [cl.CL_PLATFORM_EXTENSIONS]: extensionNames,
  [cl.CL_PLATFORM_EXTENSIONS_WITH_VERSION]: extensionVersions,
  [cl.CL_PLATFORM_HOST_TIMER_RESOLUTION]: timerResolution,
} satisfies Queries<Platform>;

export const DEVICE_INFO = {
  [cl.CL_DEVICE_NAME]: fixed('clwasm WebAssembly SIMD'),
  [cl.CL_DEVICE_VENDOR]: fixed('clwasm'),
  [cl.CL_DEVICE_VENDOR_ID]: fixed(0),
  [cl.CL_DEVICE_TYPE]: fixed(cl.CL_DEVICE_TYPE_CPU),
  [cl.CL_DEVICE_PLATFORM]: (): cl_platform_id => PLATFORM,
  [cl.CL_DEVICE_PROFILE]: fixed('FULL_PROFILE'),
  [cl.CL_DEVICE_VERSION]: versionName,
  [cl.CL_DEVICE_NUMERIC_VERSION]: versionNumber,
  [cl.CL_DRIVER_VERSION]: fixed(DRIVER_VERSION),
  [cl.CL_DEVICE_LATEST_CONFORMANCE_VERSION_PASSED]: fixed('v0000-01-01-00'),
  [cl.CL_DEVICE_UUID]: () => identifier('clwasm device'),
  [cl.CL_DRIVER_UUID]: () => identifier(`clwasm ${DRIVER_VERSION}`),
  [cl.CL_DEVICE_LUID_VALID]: fixed(false),
  [cl.CL_DEVICE_LUID]: (): Uint8Array => new Uint8Array(cl.CL_LUID_SIZE),
  [cl.CL_DEVICE_NODE_MASK]: fixed(0),
  [cl.CL_DEVICE_AVAILABLE]: fixed(true),
  [cl.CL_DEVICE_REFERENCE_COUNT]: (device) => device.references,

  [cl.CL_DEVICE_COMPILER_AVAILABLE]: () => onlineCompiler !== undefined,
  [cl.CL_DEVICE_LINKER_AVAILABLE]: () => onlineCompiler !== undefined,
  [cl.CL_DEVICE_OPENCL_C_VERSION]: fixed('OpenCL C 1.2 clwasm'),
  [cl.CL_DEVICE_OPENCL_C_NUMERIC_VERSION_KHR]: () => cl.CL_MAKE_VERSION(1, 2, 0),
  [cl.CL_DEVICE_OPENCL_C_ALL_VERSIONS]: () =>
    LANGUAGE_VERSIONS.flatMap(([major, minor]) => versioned(['OpenCL C'], major, minor)),
  [cl.CL_DEVICE_OPENCL_C_FEATURES]: () => versioned(FEATURES, 3),
  [cl.CL_DEVICE_EXTENSIONS]: extensionNames,
  [cl.CL_DEVICE_EXTENSIONS_WITH_VERSION]: extensionVersions,
  [cl.CL_DEVICE_IL_VERSION]: () =>
    spirvMinors()
      .map((minor) => `SPIR-V_1.${minor}`)
      .join(' '),
  [cl.CL_DEVICE_ILS_WITH_VERSION]: () => spirvMinors().flatMap((minor) => versioned(['SPIR-V'], 1, minor)),
  [cl.CL_DEVICE_SPIRV_EXTENDED_INSTRUCTION_SETS]: () => withCompiler<string>(SPIRV_INSTRUCTION_SETS),
  [cl.CL_DEVICE_SPIRV_EXTENSIONS]: () => withCompiler(SPIRV_EXTENSIONS),
  [cl.CL_DEVICE_SPIRV_CAPABILITIES]: () => withCompiler(SPIRV_CAPABILITIES),
  [cl.CL_DEVICE_BUILT_IN_KERNELS]: fixed(''),
  [cl.CL_DEVICE_BUILT_IN_KERNELS_WITH_VERSION]: () => versioned([], 1),

  [cl.CL_DEVICE_MAX_COMPUTE_UNITS]: (device) => device.threads,
  [cl.CL_DEVICE_MAX_CLOCK_FREQUENCY]: clockMegahertz,
  [cl.CL_DEVICE_PARENT_DEVICE]: (device): cl_device_id | null => device.partition?.parent.lend() ?? null,
  [cl.CL_DEVICE_PARTITION_MAX_SUB_DEVICES]: (device) => device.threads,
  [cl.CL_DEVICE_PARTITION_PROPERTIES]: () => [cl.CL_DEVICE_PARTITION_EQUALLY, cl.CL_DEVICE_PARTITION_BY_COUNTS],
  [cl.CL_DEVICE_PARTITION_AFFINITY_DOMAIN]: fixed(0),
  [cl.CL_DEVICE_PARTITION_TYPE]: (device) => [...(device.partition?.properties ?? [])],

  [cl.CL_DEVICE_MAX_WORK_ITEM_DIMENSIONS]: fixed(3),
  [cl.CL_DEVICE_MAX_WORK_ITEM_SIZES]: () => [MAX_GROUP_SIZE, MAX_GROUP_SIZE, MAX_GROUP_SIZE],
  [cl.CL_DEVICE_MAX_WORK_GROUP_SIZE]: fixed(MAX_GROUP_SIZE),
  [cl.CL_DEVICE_PREFERRED_WORK_GROUP_SIZE_MULTIPLE]: fixed(16),
  [cl.CL_DEVICE_NON_UNIFORM_WORK_GROUP_SUPPORT]: fixed(true),
  [cl.CL_DEVICE_WORK_GROUP_COLLECTIVE_FUNCTIONS_SUPPORT]: fixed(true),
  [cl.CL_DEVICE_MAX_NUM_SUB_GROUPS]: fixed(MAX_GROUP_SIZE / SUB_GROUP_SIZES[0]),
  [cl.CL_DEVICE_SUB_GROUP_SIZES_INTEL]: () => [...SUB_GROUP_SIZES],
  [cl.CL_DEVICE_SUB_GROUP_INDEPENDENT_FORWARD_PROGRESS]: fixed(false),

  // Scalar code is preferred, since the compiler vectorises it across work-items.
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_CHAR]: fixed(1),
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_SHORT]: fixed(1),
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_INT]: fixed(1),
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_LONG]: fixed(1),
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_HALF]: fixed(1),
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_FLOAT]: fixed(1),
  [cl.CL_DEVICE_PREFERRED_VECTOR_WIDTH_DOUBLE]: fixed(1),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_CHAR]: fixed(SIMD_BYTES),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_SHORT]: fixed(SIMD_BYTES / 2),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_INT]: fixed(SIMD_BYTES / 4),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_LONG]: fixed(SIMD_BYTES / 8),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_HALF]: fixed(SIMD_BYTES / 4),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT]: fixed(SIMD_BYTES / 4),
  [cl.CL_DEVICE_NATIVE_VECTOR_WIDTH_DOUBLE]: fixed(SIMD_BYTES / 8),
  [cl.CL_DEVICE_HALF_FP_CONFIG]: fixed(IEEE),
  [cl.CL_DEVICE_SINGLE_FP_CONFIG]: fixed(IEEE | cl.CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT),
  [cl.CL_DEVICE_DOUBLE_FP_CONFIG]: fixed(DOUBLE_CONFIG),
  [cl.CL_DEVICE_HALF_FP_ATOMIC_CAPABILITIES_EXT]: fixed(FLOAT_ATOMICS),
  [cl.CL_DEVICE_SINGLE_FP_ATOMIC_CAPABILITIES_EXT]: fixed(FLOAT_ATOMICS),
  [cl.CL_DEVICE_DOUBLE_FP_ATOMIC_CAPABILITIES_EXT]: fixed(FLOAT_ATOMICS),
  [cl.CL_DEVICE_INTEGER_DOT_PRODUCT_CAPABILITIES]: fixed(
    cl.CL_DEVICE_INTEGER_DOT_PRODUCT_INPUT_4x8BIT_PACKED | cl.CL_DEVICE_INTEGER_DOT_PRODUCT_INPUT_4x8BIT,
  ),
  [cl.CL_DEVICE_INTEGER_DOT_PRODUCT_ACCELERATION_PROPERTIES_8BIT]: dotProducts,
  [cl.CL_DEVICE_INTEGER_DOT_PRODUCT_ACCELERATION_PROPERTIES_4x8BIT_PACKED]: dotProducts,

  [cl.CL_DEVICE_ADDRESS_BITS]: fixed(32),
  [cl.CL_DEVICE_ENDIAN_LITTLE]: fixed(true),
  [cl.CL_DEVICE_GLOBAL_MEM_SIZE]: capacity,
  [cl.CL_DEVICE_MAX_MEM_ALLOC_SIZE]: () => maxAllocation(capacity()),
  [cl.CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE]: () => maxAllocation(capacity()),
  [cl.CL_DEVICE_MAX_GLOBAL_VARIABLE_SIZE]: fixed(MAX_LOCAL_BYTES),
  [cl.CL_DEVICE_GLOBAL_VARIABLE_PREFERRED_TOTAL_SIZE]: () => maxAllocation(capacity()),
  [cl.CL_DEVICE_LOCAL_MEM_TYPE]: fixed(cl.CL_GLOBAL),
  [cl.CL_DEVICE_LOCAL_MEM_SIZE]: fixed(MAX_LOCAL_BYTES),
  [cl.CL_DEVICE_MEM_BASE_ADDR_ALIGN]: fixed(8 * MAX_ALIGNMENT),
  [cl.CL_DEVICE_MIN_DATA_TYPE_ALIGN_SIZE]: fixed(MAX_ALIGNMENT),
  [cl.CL_DEVICE_GLOBAL_MEM_CACHE_TYPE]: fixed(cl.CL_READ_WRITE_CACHE),
  [cl.CL_DEVICE_GLOBAL_MEM_CACHELINE_SIZE]: fixed(64),
  // JavaScript cannot find this out.
  [cl.CL_DEVICE_GLOBAL_MEM_CACHE_SIZE]: fixed(0),
  [cl.CL_DEVICE_ERROR_CORRECTION_SUPPORT]: fixed(false),
  [cl.CL_DEVICE_HOST_UNIFIED_MEMORY]: fixed(true),
  [cl.CL_DEVICE_SVM_CAPABILITIES]: fixed(
    cl.CL_DEVICE_SVM_COARSE_GRAIN_BUFFER | cl.CL_DEVICE_SVM_FINE_GRAIN_BUFFER | cl.CL_DEVICE_SVM_ATOMICS,
  ),
  [cl.CL_DEVICE_GENERIC_ADDRESS_SPACE_SUPPORT]: fixed(true),
  [cl.CL_DEVICE_ATOMIC_MEMORY_CAPABILITIES]: fixed(ATOMICS),
  [cl.CL_DEVICE_ATOMIC_FENCE_CAPABILITIES]: fixed(ATOMICS),
  [cl.CL_DEVICE_PREFERRED_PLATFORM_ATOMIC_ALIGNMENT]: fixed(0),
  [cl.CL_DEVICE_PREFERRED_GLOBAL_ATOMIC_ALIGNMENT]: fixed(0),
  [cl.CL_DEVICE_PREFERRED_LOCAL_ATOMIC_ALIGNMENT]: fixed(0),

  [cl.CL_DEVICE_MAX_PARAMETER_SIZE]: fixed(PLENTY),
  [cl.CL_DEVICE_MAX_CONSTANT_ARGS]: fixed(PLENTY / 4),
  [cl.CL_DEVICE_MAX_READ_IMAGE_ARGS]: fixed(PLENTY / 4),
  [cl.CL_DEVICE_MAX_WRITE_IMAGE_ARGS]: fixed(PLENTY / 4),
  [cl.CL_DEVICE_MAX_READ_WRITE_IMAGE_ARGS]: fixed(PLENTY / 4),
  [cl.CL_DEVICE_MAX_SAMPLERS]: fixed(PLENTY / 4),
  [cl.CL_DEVICE_PRINTF_BUFFER_SIZE]: fixed(PRINTF_BUFFER_BYTES),

  [cl.CL_DEVICE_IMAGE_SUPPORT]: fixed(true),
  [cl.CL_DEVICE_IMAGE2D_MAX_WIDTH]: fixed(IMAGE_LIMITS.plane),
  [cl.CL_DEVICE_IMAGE2D_MAX_HEIGHT]: fixed(IMAGE_LIMITS.plane),
  [cl.CL_DEVICE_IMAGE3D_MAX_WIDTH]: fixed(IMAGE_LIMITS.volume),
  [cl.CL_DEVICE_IMAGE3D_MAX_HEIGHT]: fixed(IMAGE_LIMITS.volume),
  [cl.CL_DEVICE_IMAGE3D_MAX_DEPTH]: fixed(IMAGE_LIMITS.volume),
  [cl.CL_DEVICE_IMAGE_MAX_BUFFER_SIZE]: fixed(IMAGE_LIMITS.buffer),
  [cl.CL_DEVICE_IMAGE_MAX_ARRAY_SIZE]: fixed(IMAGE_LIMITS.layers),
  [cl.CL_DEVICE_IMAGE_PITCH_ALIGNMENT]: fixed(1),
  [cl.CL_DEVICE_IMAGE_BASE_ADDRESS_ALIGNMENT]: fixed(1),

  [cl.CL_DEVICE_EXECUTION_CAPABILITIES]: fixed(cl.CL_EXEC_KERNEL | cl.CL_EXEC_NATIVE_KERNEL),
  [cl.CL_DEVICE_QUEUE_ON_HOST_PROPERTIES]: fixed(QUEUE_PROPERTIES),
  [cl.CL_DEVICE_PROFILING_TIMER_RESOLUTION]: timerResolution,
  [cl.CL_DEVICE_PREFERRED_INTEROP_USER_SYNC]: fixed(true),
  [cl.CL_DEVICE_DEVICE_ENQUEUE_CAPABILITIES]: fixed(
    cl.CL_DEVICE_QUEUE_SUPPORTED | cl.CL_DEVICE_QUEUE_REPLACEABLE_DEFAULT,
  ),
  [cl.CL_DEVICE_QUEUE_ON_DEVICE_PROPERTIES]: fixed(QUEUE_PROPERTIES),
  [cl.CL_DEVICE_QUEUE_ON_DEVICE_PREFERRED_SIZE]: fixed(QUEUE_BYTES.preferred),
  [cl.CL_DEVICE_QUEUE_ON_DEVICE_MAX_SIZE]: fixed(QUEUE_BYTES.most),
  [cl.CL_DEVICE_MAX_ON_DEVICE_QUEUES]: fixed(PLENTY),
  [cl.CL_DEVICE_MAX_ON_DEVICE_EVENTS]: fixed(MAX_DEVICE_EVENTS),
  [cl.CL_DEVICE_PIPE_SUPPORT]: fixed(true),
  [cl.CL_DEVICE_MAX_PIPE_ARGS]: fixed(PLENTY / 4),
  [cl.CL_DEVICE_PIPE_MAX_ACTIVE_RESERVATIONS]: fixed(PLENTY),
  [cl.CL_DEVICE_PIPE_MAX_PACKET_SIZE]: fixed(MAX_PIPE_PACKET_BYTES),
} satisfies Queries<Device>;
