// The functions of extensions. Each is an older name of one that is now core.
import type { cl_platform_id } from '../types.ts';
import { clGetKernelSuggestedLocalWorkSize } from './execution.ts';
import { clCreateProgramWithIL } from './programs.ts';
import { clCreateCommandQueueWithProperties } from './queues.ts';

export const clCreateCommandQueueWithPropertiesKHR = clCreateCommandQueueWithProperties;
export const clCreateProgramWithILKHR = clCreateProgramWithIL;
export const clGetKernelSuggestedLocalWorkSizeKHR = clGetKernelSuggestedLocalWorkSize;

const FUNCTIONS = {
  clCreateCommandQueueWithPropertiesKHR,
  clCreateProgramWithILKHR,
  clGetKernelSuggestedLocalWorkSizeKHR,
};

type Functions = typeof FUNCTIONS;
type Found<Name> = Name extends keyof Functions
  ? Functions[Name]
  : string extends Name
    ? Functions[keyof Functions] | null
    : null;

/** Finds an extension's function, or gives null. */
export function clGetExtensionFunctionAddressForPlatform<Name extends string>(
  _platform: cl_platform_id | null,
  func_name: Name,
): Found<Name> {
  return clGetExtensionFunctionAddress(func_name);
}

/** The OpenCL 1.1 form of `clGetExtensionFunctionAddressForPlatform`. */
export function clGetExtensionFunctionAddress<Name extends string>(func_name: Name): Found<Name> {
  // The compiler cannot follow a generic name into the table.
  return (Object.entries(FUNCTIONS).find(([name]) => name === func_name)?.[1] ?? null) as Found<Name>;
}
