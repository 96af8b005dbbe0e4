// These tests are written in the widest dialect, so that every built-in function and type is in reach.
import type { Width } from '../../compiler/index.ts';
import { build, type Kernels } from '../harness/kernels.ts';

export const ENABLE_HALF = '#pragma OPENCL EXTENSION cl_khr_fp16 : enable\n';

export function buildWithAll(source: string, width?: Width): Promise<Kernels> {
  return build(ENABLE_HALF + source, { width, buildOptions: '-cl-std=CL3.0' });
}
