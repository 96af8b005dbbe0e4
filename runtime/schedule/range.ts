// Checks an NDRange against its kernel, and divides it into the groups that will run.
import { describe, fail } from '../error.ts';
import { MAX_GROUP_SIZE, alignUp, privateAreaBytes, subGroupSizeOf } from '../format/launch.ts';
import type { KernelManifest } from '../format/manifest.ts';

const MAX_SIZE = 2 ** 32 - 1;

/** Kernels that leave the size to us often index local arrays of a size that suits a GPU. */
const MAX_CHOSEN_GROUP_SIZE = 256;
/** Large private arrays make a chosen group smaller still, since each thread has an area for a whole group. */
const MAX_CHOSEN_AREA_BYTES = 16 << 20;
const MAX_ROW_ITEMS = 8192;
/** A row this long hides the cost of starting it. It is no longer, since other arguments may make it far slower. */
const ROW_MS = 0.002;
/** A launch has at least this many rows to share out, if it has the work-items. */
const MIN_ROWS = 32;

export type Triple = readonly [number, number, number];

/** One of `count` even shares of a range's groups, counted from 0. */
export interface Part {
  readonly index: number;
  readonly count: number;
}

export interface NDRange {
  readonly dimensions: number;
  readonly offset: Triple;
  readonly global: Triple;
  /** Absent where the choice is ours. */
  readonly local: Triple | undefined;
  readonly part: Part | undefined;
}

/** What a range needs to know of its kernel. */
interface Kernel {
  readonly manifest: KernelManifest;
  readonly maxGroupSize: number;
  /** The time of one work-item, as far as it is known. */
  readonly itemMs: number;
}

export const volume = (sizes: Triple): number => sizes[0] * sizes[1] * sizes[2];

const isSize = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= MAX_SIZE;
const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;
const show = (sizes: readonly unknown[]): string => `[${sizes.map(describe).join(', ')}]`;

function padded(sizes: ArrayLike<number>, unused: number): Triple {
  return [sizes[0], sizes.length > 1 ? sizes[1] : unused, sizes.length > 2 ? sizes[2] : unused];
}

export function checkRange(
  { manifest: kernel, maxGroupSize }: Kernel,
  offsets: ArrayLike<number> | null | undefined,
  globalSizes: ArrayLike<number>,
  localSizes: ArrayLike<number> | null | undefined,
  part?: Part | null,
): NDRange {
  const refuse = (error: Parameters<typeof fail>[0], name: string, sizes: unknown, problem: string): never =>
    fail(error, `the ${name} of ${kernel.name}, ${Array.isArray(sizes) ? show(sizes) : describe(sizes)}, ${problem}`);
  const dimensions = typeof globalSizes === 'object' ? globalSizes?.length : 0;
  if (!(dimensions >= 1 && dimensions <= 3)) {
    refuse('CL_INVALID_WORK_DIMENSION', 'global size', globalSizes, 'must be an array of 1 to 3 numbers');
  }
  const global = padded(globalSizes, 1);
  if (!global.every(isSize) || volume(global) >= 2 ** 53) {
    refuse(
      'CL_INVALID_GLOBAL_WORK_SIZE',
      'global size',
      globalSizes,
      'must hold whole numbers below 2^32, with a product below 2^53',
    );
  }
  const offset = isAbsent(offsets) ? ([0, 0, 0] as const) : padded(offsets, 0);
  const keepsIds = (start: number, axis: number): boolean => isSize(start) && isSize(start + global[axis]);
  if (!isAbsent(offsets) && (offsets.length !== dimensions || !offset.every(keepsIds))) {
    refuse(
      'CL_INVALID_GLOBAL_OFFSET',
      'global offset',
      offsets,
      `must be an array of ${dimensions} that keeps ids below 2^32`,
    );
  }
  const { requiredGroupSize, subGroupCount } = kernel;
  const usual =
    requiredGroupSize ?? (subGroupCount ? ([subGroupCount * subGroupSizeOf(kernel), 1, 1] as const) : undefined);
  const local = isAbsent(localSizes) ? usual : padded(localSizes, 1);
  const isWrongLength = !isAbsent(localSizes) && localSizes.length !== dimensions;
  const problem = isWrongLength
    ? `must be an array of ${dimensions}`
    : local && localSizeProblem(kernel, maxGroupSize, global, local);
  if (problem) {
    const isTooLong = local?.some((size) => size > MAX_GROUP_SIZE);
    refuse(
      isTooLong ? 'CL_INVALID_WORK_ITEM_SIZE' : 'CL_INVALID_WORK_GROUP_SIZE',
      'local size',
      localSizes ?? local,
      problem,
    );
  }
  if (!isAbsent(part) && !(isSize(part.index) && isSize(part.count) && part.index < part.count)) {
    refuse(
      'CL_INVALID_VALUE',
      'part',
      [part.index, part.count],
      'must be { index, count }, with whole numbers and index below count',
    );
  }
  return { dimensions, offset, global, local, part: part ? { index: part.index, count: part.count } : undefined };
}

function localSizeProblem(kernel: KernelManifest, most: number, global: Triple, local: Triple): string | undefined {
  const { requiredGroupSize: required, subGroupCount: count } = kernel;
  if (!local.every(isSize) || volume(local) === 0) return 'must hold whole numbers from 1 up';
  if (volume(local) > most) {
    return `has more than ${most} work-items${most < MAX_GROUP_SIZE ? ', all that its private memory allows' : ''}`;
  }
  if (required?.some((size, axis) => size !== local[axis])) return `is not its reqd_work_group_size ${show(required)}`;
  if (count && Math.ceil(volume(local) / subGroupSizeOf(kernel)) !== count) return `does not make ${count} sub-groups`;
  if (kernel.uniformGroups && global.some((size, axis) => size % local[axis] !== 0)) {
    return `does not divide the global size ${show(global)}, as OpenCL C 1.x requires`;
  }
  return undefined;
}

/** The largest power of two of work-items whose private area is within `bytes`, or no larger than that of one. */
export function largestGroup(kernel: KernelManifest, bytes: number): number {
  const most = Math.max(bytes, privateAreaBytes(kernel, 1));
  let items = MAX_GROUP_SIZE;
  while (privateAreaBytes(kernel, items) > most) items /= 2;
  return items;
}

/**
 * The size of the groups that run in a memory of this capacity. The parts of a range must agree on it wherever they
 * run, so for them it depends on the kernel and the range alone.
 */
export function groupSize({ manifest, itemMs }: Kernel, { global, local, part }: NDRange, capacity: number): Triple {
  if (manifest.observesGroups && local) return local;
  const { laneDimension, width } = manifest;
  const lanesFirst = (sizes: Triple): Triple => (laneDimension ? [sizes[1], sizes[0], sizes[2]] : sizes);
  if (manifest.observesGroups) {
    const areaBytes = Math.min(MAX_CHOSEN_AREA_BYTES, part ? Infinity : capacity / 4);
    const most = Math.min(largestGroup(manifest, areaBytes), MAX_CHOSEN_GROUP_SIZE);
    return lanesFirst(chooseGroup(manifest, lanesFirst(global), most));
  }
  if (part && local) return lanesFirst([local[laneDimension], 1, 1]);
  const fair = volume(global) / MIN_ROWS;
  const wanted = Math.max(Math.min(part ? fair / part.count : ROW_MS / itemMs, fair, MAX_ROW_ITEMS), width);
  const length = global[laneDimension];
  const pieces = Math.ceil(length / wanted);
  return lanesFirst([pieces > 1 ? alignUp(length / pieces, width) : length || 1, 1, 1]);
}

function chooseGroup({ width, uniformGroups }: KernelManifest, global: Triple, most: number): Triple {
  const longest = largestDivisor(global[0], most, 1);
  const fallback = uniformGroups || longest === global[0] ? longest : most;
  const x = global[0] % width === 0 && width <= most ? largestDivisor(global[0], most, width) : fallback;
  const y = largestDivisor(global[1], most / x, 1);
  return [x, y, largestDivisor(global[2], most / (x * y), 1)];
}

/**
 * The first group of a launch and the one after its last, out of `groups` that have `size`. Those may be the rows that
 * the user's groups were cut into, and a part then has the rows of a whole number of the user's.
 */
export function groupSpan({ local, part }: NDRange, size: Triple, groups: number): [first: number, end: number] {
  if (!part) return [0, groups];
  const rows = volume(local ?? size) / volume(size);
  const boundary = (index: number): number =>
    Math.min(Number((BigInt(Math.ceil(groups / rows)) * BigInt(index)) / BigInt(part.count)) * rows, groups);
  return [boundary(part.index), boundary(part.index + 1)];
}

/** The largest multiple of `step` up to `limit` that divides `size`. */
function largestDivisor(size: number, limit: number, step: number): number {
  let divisor = Math.floor(Math.min(size, limit) / step) * step;
  while (divisor > step && size % divisor !== 0) divisor -= step;
  return divisor || 1;
}
