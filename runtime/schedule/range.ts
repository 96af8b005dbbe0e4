// Checks an NDRange against its kernel, and divides it into the groups that will run.
import { describe, fail } from '../error.ts';
import { MAX_GROUP_SIZE, alignUp } from '../format/launch.ts';
import type { KernelManifest } from '../format/manifest.ts';

export const MAX_LOCAL_BYTES = 4 << 20;
const MAX_SIZE = 2 ** 32 - 1;

/** Kernels that leave the size to us often index local arrays of a size that suits a GPU. */
const MAX_CHOSEN_GROUP_SIZE = 256;
const MAX_ROW_ITEMS = 8192;
/** A row this long hides the cost of starting it. It is no longer, since other arguments may make it far slower. */
const ROW_MS = 0.002;
/** A launch has at least this many rows to share out, if it has the work-items. */
const MIN_ROWS = 32;

export type Triple = readonly [number, number, number];

export interface NDRange {
  readonly dimensions: number;
  readonly offset: Triple;
  readonly global: Triple;
  /** Absent where the choice is ours. */
  readonly local: Triple | undefined;
}

export const volume = (sizes: Triple): number => sizes[0] * sizes[1] * sizes[2];

const isSize = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= MAX_SIZE;
const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;
const show = (sizes: readonly unknown[]): string => `[${sizes.map(describe).join(', ')}]`;

function padded(sizes: ArrayLike<number>, unused: number): Triple {
  return [sizes[0], sizes.length > 1 ? sizes[1] : unused, sizes.length > 2 ? sizes[2] : unused];
}

export function checkRange(
  kernel: KernelManifest,
  offsets: ArrayLike<number> | null | undefined,
  globalSizes: ArrayLike<number>,
  localSizes: ArrayLike<number> | null | undefined,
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
  const local = isAbsent(localSizes) ? kernel.requiredGroupSize : padded(localSizes, 1);
  const isWrongLength = !isAbsent(localSizes) && localSizes.length !== dimensions;
  const problem = isWrongLength
    ? `must be an array of ${dimensions}`
    : local && localSizeProblem(kernel, global, local);
  if (problem) {
    const isTooLong = local?.some((size) => size > MAX_GROUP_SIZE);
    refuse(
      isTooLong ? 'CL_INVALID_WORK_ITEM_SIZE' : 'CL_INVALID_WORK_GROUP_SIZE',
      'local size',
      localSizes ?? local,
      problem,
    );
  }
  return { dimensions, offset, global, local };
}

function localSizeProblem(kernel: KernelManifest, global: Triple, local: Triple): string | undefined {
  const required = kernel.requiredGroupSize;
  if (!local.every(isSize) || volume(local) === 0) return 'must hold whole numbers from 1 up';
  if (volume(local) > MAX_GROUP_SIZE) return `has more than ${MAX_GROUP_SIZE} work-items`;
  if (required?.some((size, axis) => size !== local[axis])) return `is not its reqd_work_group_size ${show(required)}`;
  if (kernel.uniformGroups && global.some((size, axis) => size % local[axis] !== 0)) {
    return `does not divide the global size ${show(global)}, as OpenCL C 1.x requires`;
  }
  return undefined;
}

/** The size of the groups that run, given what is known of the time that one work-item takes. */
export function groupSize(kernel: KernelManifest, range: NDRange, itemMs: number): Triple {
  if (kernel.observesGroups && range.local) return range.local;
  const lanesFirst = (sizes: Triple): Triple => (kernel.laneDimension ? [sizes[1], sizes[0], sizes[2]] : sizes);
  const global = lanesFirst(range.global);
  return lanesFirst(kernel.observesGroups ? chooseGroup(kernel, global) : chooseRow(kernel, global, itemMs));
}

function chooseRow({ width }: KernelManifest, global: Triple, itemMs: number): Triple {
  const fair = volume(global) / MIN_ROWS;
  const wanted = Math.max(Math.min(ROW_MS / itemMs, fair, MAX_ROW_ITEMS), width);
  const pieces = Math.ceil(global[0] / wanted);
  return [pieces > 1 ? alignUp(global[0] / pieces, width) : global[0] || 1, 1, 1];
}

function chooseGroup({ width, uniformGroups }: KernelManifest, global: Triple): Triple {
  const longest = largestDivisor(global[0], MAX_CHOSEN_GROUP_SIZE, 1);
  const fallback = uniformGroups || longest === global[0] ? longest : MAX_CHOSEN_GROUP_SIZE;
  const x = global[0] % width === 0 ? largestDivisor(global[0], MAX_CHOSEN_GROUP_SIZE, width) : fallback;
  const y = largestDivisor(global[1], MAX_CHOSEN_GROUP_SIZE / x, 1);
  return [x, y, largestDivisor(global[2], MAX_CHOSEN_GROUP_SIZE / (x * y), 1)];
}

/** The largest multiple of `step` up to `limit` that divides `size`. */
function largestDivisor(size: number, limit: number, step: number): number {
  let divisor = Math.floor(Math.min(size, limit) / step) * step;
  while (divisor > step && size % divisor !== 0) divisor -= step;
  return divisor || 1;
}
