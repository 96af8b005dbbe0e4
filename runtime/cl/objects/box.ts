// Boxes of bytes: rows in slices. Every transfer of a buffer or an image is a copy from one box to another.
import type { Triple } from '../../schedule/range.ts';

export interface Box {
  readonly offset: number;
  /** Bytes in a row, rows in a slice, and slices. */
  readonly size: Triple;
  readonly rowPitch: number;
  readonly slicePitch: number;
}

export function boxAt(origin: Triple, size: Triple, rowPitch: number, slicePitch: number): Box {
  return { offset: origin[0] + origin[1] * rowPitch + origin[2] * slicePitch, size, rowPitch, slicePitch };
}

export function packedBox(offset: number, size: Triple): Box {
  return { offset, size, rowPitch: size[0], slicePitch: size[0] * size[1] };
}

export function line(offset: number, length: number): Box {
  return packedBox(offset, [length, 1, 1]);
}

export function shifted(box: Box, distance: number): Box {
  return { ...box, offset: box.offset + distance };
}

const rowCount = ({ size }: Box): number => size[1] * size[2];

function rowStart({ offset, size, rowPitch, slicePitch }: Box, row: number): number {
  return offset + (row % size[1]) * rowPitch + Math.floor(row / size[1]) * slicePitch;
}

/** The offset after the last byte. */
export function endOf(box: Box): number {
  return rowStart(box, rowCount(box) - 1) + box.size[0];
}

const isPacked = (box: Box): boolean => endOf(box) - box.offset === box.size[0] * rowCount(box);

/** The boxes have rows of one length, and as many of them. */
export function copyBox(target: Uint8Array, to: Box, source: Uint8Array, from: Box): void {
  if (isPacked(to) && isPacked(from)) return target.set(source.subarray(from.offset, endOf(from)), to.offset);
  for (let row = 0; row < rowCount(from); row++) {
    const start = rowStart(from, row);
    target.set(source.subarray(start, start + from.size[0]), rowStart(to, row));
  }
}

export function fillBox(target: Uint8Array, box: Box, pattern: Uint8Array): void {
  const rows = isPacked(box) ? 1 : rowCount(box);
  const length = (box.size[0] * rowCount(box)) / rows;
  if (length === 0) return;
  const first = target.subarray(box.offset, box.offset + length);
  first.set(pattern);
  for (let filled = pattern.length; filled < length; filled *= 2) first.copyWithin(filled, 0, filled);
  for (let row = 1; row < rows; row++) target.set(first, rowStart(box, row));
}

/** Whether they share a byte. Rows lie in rising order, so one pass through both finds out. */
export function overlap(a: Box, b: Box): boolean {
  if (a.offset >= endOf(b) || b.offset >= endOf(a) || a.size[0] === 0) return false;
  for (let rowA = 0, rowB = 0; rowA < rowCount(a) && rowB < rowCount(b);) {
    if (rowStart(a, rowA) + a.size[0] <= rowStart(b, rowB)) rowA++;
    else if (rowStart(b, rowB) + b.size[0] <= rowStart(a, rowA)) rowB++;
    else return true;
  }
  return false;
}
