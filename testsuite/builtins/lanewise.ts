// Checks calls on clwasm, built for scalars and for vectors, with and without widening.
import { expect } from 'vitest';
import type { Width } from '../../compiler/index.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { type Call, faultsOf, jobOf } from './calls.ts';

export { type Call, combinations } from './calls.ts';

interface Shape {
  readonly lanes: number;
  readonly width: Width;
}

/** Scalar code, lanes from work-items, lanes from a vector, and lanes from both. */
export const SHAPES: readonly Shape[] = [
  { lanes: 1, width: 1 },
  { lanes: 1, width: 8 },
  { lanes: 16, width: 1 },
  { lanes: 3, width: 4 },
];

export function expectLanewise(calls: readonly Call[], { lanes, width }: Shape): void {
  expect(faultsOf(calls, runOnClwasm(jobOf(calls, lanes), width))).toEqual([]);
}
