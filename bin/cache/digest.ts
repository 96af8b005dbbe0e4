import { createHash } from 'node:crypto';
import { digestWith } from '../../runtime/replay/digest.ts';

/** The key of plain data. */
export function digestOf(value: unknown): string {
  return digestWith(createHash('sha256'), value);
}
