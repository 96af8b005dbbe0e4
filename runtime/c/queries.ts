// The answers of `clGet…Info` as C's bytes. An answer's shape gives its layout, but for the width of its numbers: in
// wasm32 a `size_t`, a `cl_uint`, a `cl_bool` and a handle are all one word, so only the wider ones are listed.
import * as cl from '../cl/index.ts';
import { Handle } from '../cl/objects/handle.ts';
import { handleOf } from './handles.ts';
import { allocateCopy, encodeText, instance } from './instance.ts';
import { flagsOf, givenHostPointer } from './memory-objects.ts';

/** Those that give a `cl_ulong`, a bit field or a list of `cl_properties`. */
const WIDE: ReadonlySet<number> = new Set([
  cl.CL_PLATFORM_HOST_TIMER_RESOLUTION,
  cl.CL_DEVICE_TYPE,
  cl.CL_DEVICE_MAX_MEM_ALLOC_SIZE,
  cl.CL_DEVICE_GLOBAL_MEM_CACHE_SIZE,
  cl.CL_DEVICE_GLOBAL_MEM_SIZE,
  cl.CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE,
  cl.CL_DEVICE_LOCAL_MEM_SIZE,
  cl.CL_DEVICE_HALF_FP_CONFIG,
  cl.CL_DEVICE_SINGLE_FP_CONFIG,
  cl.CL_DEVICE_DOUBLE_FP_CONFIG,
  cl.CL_DEVICE_EXECUTION_CAPABILITIES,
  cl.CL_DEVICE_QUEUE_ON_HOST_PROPERTIES,
  cl.CL_DEVICE_QUEUE_ON_DEVICE_PROPERTIES,
  cl.CL_DEVICE_PARTITION_AFFINITY_DOMAIN,
  cl.CL_DEVICE_SVM_CAPABILITIES,
  cl.CL_DEVICE_ATOMIC_MEMORY_CAPABILITIES,
  cl.CL_DEVICE_ATOMIC_FENCE_CAPABILITIES,
  cl.CL_DEVICE_DEVICE_ENQUEUE_CAPABILITIES,
  cl.CL_DEVICE_INTEGER_DOT_PRODUCT_CAPABILITIES,
  cl.CL_DEVICE_HALF_FP_ATOMIC_CAPABILITIES_EXT,
  cl.CL_DEVICE_SINGLE_FP_ATOMIC_CAPABILITIES_EXT,
  cl.CL_DEVICE_DOUBLE_FP_ATOMIC_CAPABILITIES_EXT,
  cl.CL_QUEUE_PROPERTIES,
  cl.CL_QUEUE_PROPERTIES_ARRAY,
  cl.CL_MEM_FLAGS,
  cl.CL_MEM_PROPERTIES,
  cl.CL_SAMPLER_PROPERTIES,
  cl.CL_KERNEL_ARG_TYPE_QUALIFIER,
  cl.CL_KERNEL_LOCAL_MEM_SIZE,
  cl.CL_KERNEL_PRIVATE_MEM_SIZE,
  cl.CL_KERNEL_SPILL_MEM_SIZE_INTEL,
  cl.CL_PROFILING_COMMAND_QUEUED,
  cl.CL_PROFILING_COMMAND_SUBMIT,
  cl.CL_PROFILING_COMMAND_START,
  cl.CL_PROFILING_COMMAND_END,
  cl.CL_PROFILING_COMMAND_COMPLETE,
]);

/** Where C is told otherwise than JavaScript, from the object and JavaScript's answer. */
const AMENDED: Readonly<Record<number, (subject: never, answer: unknown) => unknown>> = {
  [cl.CL_DEVICE_TYPE]: (_, type) => (instance.posesAsGpu ? cl.CL_DEVICE_TYPE_GPU : type),
  [cl.CL_DEVICE_HOST_UNIFIED_MEMORY]: () => false,
  [cl.CL_DEVICE_SVM_CAPABILITIES]: () => cl.CL_DEVICE_SVM_COARSE_GRAIN_BUFFER,
  [cl.CL_MEM_FLAGS]: flagsOf,
  [cl.CL_MEM_HOST_PTR]: givenHostPointer,
};

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((offset, part) => (joined.set(part, offset), offset + part.length), 0);
  return joined;
}

const texts = new Map<string, number>();

/** A list of strings is one of pointers, to memory that stays the implementation's. */
function lastingText(text: string): number {
  const address = texts.get(text) ?? allocateCopy(encodeText(text));
  texts.set(text, address);
  return address;
}

export function encode(value: unknown, isWide = false): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === 'string') return encodeText(value);
  if (value === null || value instanceof Handle) return encode(handleOf(value));
  if (typeof value !== 'object') {
    const number = Number(value);
    return new Uint8Array((isWide ? BigUint64Array.of(BigInt(number)) : Uint32Array.of(number)).buffer);
  }
  if ('name' in value && 'version' in value) {
    const name = String(value.name).padEnd(cl.CL_NAME_VERSION_MAX_NAME_SIZE - 1, '\0');
    return joinBytes([encode(value.version), encodeText(name)]);
  }
  // An array, or a struct whose fields are in C's order.
  return joinBytes(
    Object.values(value).map((part) => encode(typeof part === 'string' ? lastingText(part) : part, isWide)),
  );
}

/** The query function, whose last argument is the name, made to give bytes. */
export function encoded(query: (...values: never[]) => unknown): (...values: unknown[]) => Uint8Array {
  return (...values) => {
    const name = Number(values.at(-1));
    const answer = Reflect.apply(query, undefined, values);
    return encode(name in AMENDED ? AMENDED[name](values[0] as never, answer) : answer, WIDE.has(name));
  };
}
