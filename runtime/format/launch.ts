// How the runtime calls a kernel. A module imports one shared memory, `env.memory`, and nothing else.
import type { DataType, Parameter, ScalarName } from './manifest.ts';

/**
 * Runs `count` groups, one or more, starting at group (x, y, z) with x counting fastest.
 * `launch` is the address of the launch block, which does not change while the kernel runs.
 * The private and local areas belong to the calling thread and are aligned to `MAX_ALIGNMENT`.
 */
export type EntryPoint = (
  launch: number,
  privateArea: number,
  localArea: number,
  x: number,
  y: number,
  z: number,
  count: number,
) => void;

/** Byte offsets in the launch block. Each field is one 32-bit word, or three for the three dimensions. */
export const LAUNCH = {
  workDimensions: 0,
  /** Unused dimensions hold 1. */
  globalSize: 4,
  globalOffset: 16,
  /** The size of a whole group. The last group in a dimension is smaller where this does not divide the global size. */
  localSize: 28,
  groupCount: 40,
  /** The address of the program-scope variables. */
  data: 52,
  /** The address of the `printf` buffer, for kernels that print. */
  printfBuffer: 56,
  /** The sizes of a thread's two areas. */
  privateBytes: 60,
  localBytes: 64,
  /** The address of the buffer of device-queue.ts, for kernels that enqueue. */
  children: 68,
  /** 0, until a sanitized kernel finds a fault and traps: then the address of a `printf` buffer that describes it. */
  report: 72,
  /** Laid out by `argumentLayout`. */
  arguments: 128,
} as const;

/**
 * In a sanitized kernel's launch block, the arguments are followed, from the next whole word, by a record of this many
 * words for each parameter: the size of the memory that it points into, its `MAY_` bits, and how far in it points.
 * Without any bit, nothing is known of that memory.
 */
export const BOUNDS_WORDS = 3;
export const MAY_READ = 1;
export const MAY_WRITE = 2;

/** The alignment of `long16`, and so of the launch block, of buffers, of areas and of local arguments. */
export const MAX_ALIGNMENT = 128;

/**
 * Nothing is allocated below this address. That lets the compiler move a smaller constant from an address into the
 * offset of a wasm access, which does not wrap, and point idle lanes at address 0.
 */
export const RESERVED_LOW_BYTES = 65536;

/**
 * A vector access covers its idle lanes too. So this many bytes at the end of memory stay free, to be read in vain,
 * and as many on each side of a thread's areas, where they may also be written back unchanged.
 */
export const GUARD_BYTES = 4096;

/** The most local memory of one work-group. */
export const MAX_LOCAL_BYTES = 0x40_0000;

/** The most work-items in one work-group. */
export const MAX_GROUP_SIZE = 4096;

/** A sub-group is so many work-items of consecutive linear local ids. The last of a work-group may have fewer. */
export const SUB_GROUP_SIZES: readonly number[] = [4, 8, 16, 32, 64];
export const DEFAULT_SUB_GROUP_SIZE = 4;

export function subGroupSizeOf({ subGroupSize = DEFAULT_SUB_GROUP_SIZE }: { readonly subGroupSize?: number }): number {
  return subGroupSize;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** The size of the private area for groups of up to `groupItems` work-items. */
export function privateAreaBytes(kernel: { frameBytes: number; itemBytes: number }, groupItems: number): number {
  return kernel.frameBytes + kernel.itemBytes * groupItems;
}

export const SCALAR_BYTES: Readonly<Record<ScalarName, number>> = {
  bool: 1,
  char: 1,
  uchar: 1,
  short: 2,
  ushort: 2,
  int: 4,
  uint: 4,
  long: 8,
  ulong: 8,
  half: 2,
  float: 4,
  double: 8,
};

export function dataSize(type: DataType): number {
  if (type.kind === 'number') return SCALAR_BYTES[type.scalar] * (type.lanes === 3 ? 4 : type.lanes);
  return type.kind === 'array' ? type.length * dataSize(type.element) : type.size;
}

export function argumentSize(parameter: Parameter): number {
  return parameter.kind === 'value' ? dataSize(parameter.type) : 4;
}

/** Where each argument lies in the launch block, and the size of the whole block. */
export function argumentLayout(parameters: readonly Parameter[]): { offsets: number[]; size: number } {
  let size: number = LAUNCH.arguments;
  const offsets = parameters.map((parameter) => {
    const bytes = argumentSize(parameter);
    // A type's alignment divides its size, so the lowest set bit of the size is always enough.
    const offset = alignUp(size, Math.min(bytes & -bytes || 1, MAX_ALIGNMENT));
    size = offset + bytes;
    return offset;
  });
  return { offsets, size };
}
