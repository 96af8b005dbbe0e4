// Kernel objects and their queries (chapter 5.9).
import { describe, fail } from '../error.ts';
import { subGroupSizeOf } from '../../format/launch.ts';
import type { Parameter } from '../../format/manifest.ts';
import { volume } from '../../schedule/range.ts';
import * as cl from '../constants/index.ts';
import { Kernel } from '../objects/kernel.ts';
import type { Sizes, cl_context, cl_device_id, cl_kernel, cl_program } from '../types.ts';
import { type Answer, type Queries, checkSize, checkTriple, isNull, query } from './arguments.ts';
import { expectDeviceAmong } from './contexts.ts';
import { checkIndex, expectKernel } from './kernel-arguments.ts';
import { expectProgram } from './programs.ts';

const KERNEL_INFO = {
  [cl.CL_KERNEL_FUNCTION_NAME]: (kernel) => kernel.code.manifest.name,
  [cl.CL_KERNEL_NUM_ARGS]: (kernel) => kernel.code.manifest.parameters.length,
  [cl.CL_KERNEL_REFERENCE_COUNT]: (kernel) => kernel.references,
  [cl.CL_KERNEL_CONTEXT]: (kernel): cl_context => kernel.context.lend(),
  [cl.CL_KERNEL_PROGRAM]: (kernel): cl_program => kernel.program.lend(),
  [cl.CL_KERNEL_ATTRIBUTES]: (kernel) => kernel.code.manifest.attributes,
} satisfies Queries<Kernel>;

const ADDRESS_QUALIFIERS: Readonly<Record<Parameter['kind'], number>> = {
  global: cl.CL_KERNEL_ARG_ADDRESS_GLOBAL,
  image: cl.CL_KERNEL_ARG_ADDRESS_GLOBAL,
  pipe: cl.CL_KERNEL_ARG_ADDRESS_GLOBAL,
  constant: cl.CL_KERNEL_ARG_ADDRESS_CONSTANT,
  local: cl.CL_KERNEL_ARG_ADDRESS_LOCAL,
  value: cl.CL_KERNEL_ARG_ADDRESS_PRIVATE,
  sampler: cl.CL_KERNEL_ARG_ADDRESS_PRIVATE,
  queue: cl.CL_KERNEL_ARG_ADDRESS_PRIVATE,
};

const ACCESS_QUALIFIERS = {
  read_only: cl.CL_KERNEL_ARG_ACCESS_READ_ONLY,
  write_only: cl.CL_KERNEL_ARG_ACCESS_WRITE_ONLY,
  read_write: cl.CL_KERNEL_ARG_ACCESS_READ_WRITE,
};

const TYPE_QUALIFIERS = {
  const: cl.CL_KERNEL_ARG_TYPE_CONST,
  restrict: cl.CL_KERNEL_ARG_TYPE_RESTRICT,
  volatile: cl.CL_KERNEL_ARG_TYPE_VOLATILE,
};

const IMPLIED_QUALIFIERS: Partial<Record<Parameter['kind'], number>> = {
  constant: cl.CL_KERNEL_ARG_TYPE_CONST,
  pipe: cl.CL_KERNEL_ARG_TYPE_PIPE,
};

const ARGUMENT_INFO = {
  [cl.CL_KERNEL_ARG_ADDRESS_QUALIFIER]: (parameter) => ADDRESS_QUALIFIERS[parameter.kind],
  [cl.CL_KERNEL_ARG_ACCESS_QUALIFIER]: (parameter) =>
    'access' in parameter ? ACCESS_QUALIFIERS[parameter.access] : cl.CL_KERNEL_ARG_ACCESS_NONE,
  [cl.CL_KERNEL_ARG_TYPE_NAME]: (parameter) => parameter.typeName,
  [cl.CL_KERNEL_ARG_TYPE_QUALIFIER]: ({ kind, qualifiers }) =>
    qualifiers.reduce((bits, name) => bits | TYPE_QUALIFIERS[name], IMPLIED_QUALIFIERS[kind] ?? 0),
  [cl.CL_KERNEL_ARG_NAME]: (parameter) => parameter.name,
} satisfies Queries<Parameter>;

/** The most work-items that a launch can have in a group. */
function maxGroupSize({ code }: Kernel): number {
  const required = code.manifest.requiredGroupSize;
  return Math.min(required ? volume(required) : Infinity, code.maxGroupSize);
}

function privateBytes({ code: { manifest } }: Kernel): number {
  return Math.ceil(manifest.frameBytes / manifest.width) + manifest.itemBytes;
}

const WORK_GROUP_INFO = {
  [cl.CL_KERNEL_WORK_GROUP_SIZE]: maxGroupSize,
  [cl.CL_KERNEL_COMPILE_WORK_GROUP_SIZE]: ({ code }) => [...(code.manifest.requiredGroupSize ?? [0, 0, 0])],
  [cl.CL_KERNEL_LOCAL_MEM_SIZE]: ({ code, block }) => code.localBytes(block),
  // Programs for GPUs take this for the size of a warp.
  [cl.CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE]: ({ code: { manifest } }) =>
    manifest.subGroupSize ?? manifest.width,
  [cl.CL_KERNEL_PRIVATE_MEM_SIZE]: privateBytes,
  [cl.CL_KERNEL_SPILL_MEM_SIZE_INTEL]: privateBytes,
  [cl.CL_KERNEL_GLOBAL_WORK_SIZE]: (): number[] =>
    fail('CL_INVALID_VALUE', 'only a built-in kernel has a CL_KERNEL_GLOBAL_WORK_SIZE'),
} satisfies Queries<Kernel>;

const groupItems = (input: unknown): number => volume(checkTriple(input as Sizes, 1, 'input_value'));

const subGroupSize = ({ code }: Kernel): number => subGroupSizeOf(code.manifest);

const SUB_GROUP_INFO = {
  // However small the group, this is what the kernel's `get_max_sub_group_size` gives.
  [cl.CL_KERNEL_MAX_SUB_GROUP_SIZE_FOR_NDRANGE]: ({ kernel, input }) => groupItems(input) && subGroupSize(kernel),
  [cl.CL_KERNEL_SUB_GROUP_COUNT_FOR_NDRANGE]: ({ kernel, input }) =>
    Math.ceil(groupItems(input) / subGroupSize(kernel)),
  [cl.CL_KERNEL_LOCAL_SIZE_FOR_SUB_GROUP_COUNT]: ({ kernel, input }) => {
    const items = checkSize(input, 'input_value') * subGroupSize(kernel);
    return items > 0 && items <= maxGroupSize(kernel) ? [items, 1, 1] : [0, 0, 0];
  },
  [cl.CL_KERNEL_MAX_NUM_SUB_GROUPS]: ({ kernel }) => Math.ceil(maxGroupSize(kernel) / subGroupSize(kernel)),
  [cl.CL_KERNEL_COMPILE_NUM_SUB_GROUPS]: ({ kernel }) => kernel.code.manifest.subGroupCount ?? 0,
  [cl.CL_KERNEL_COMPILE_SUB_GROUP_SIZE_INTEL]: ({ kernel }) => kernel.code.manifest.subGroupSize ?? 0,
} satisfies Queries<{ kernel: Kernel; input: unknown }>;

/** The device may be left out where the kernel has only one. */
function kernelOnDevice(kernel: cl_kernel, device: cl_device_id | null): Kernel {
  const subject = expectKernel(kernel);
  const { devices } = subject.program;
  if (!isNull(device) || devices.length > 1) expectDeviceAmong(devices, device, 'device');
  return subject;
}

/** Creates an object for the kernel of that name in a built program. */
export function clCreateKernel(program: cl_program, kernel_name: string): cl_kernel {
  const owner = expectProgram(program);
  const { entries: kernels } = owner.requireExecutable();
  if (typeof kernel_name !== 'string')
    fail('CL_INVALID_VALUE', `kernel_name must be a string, not ${describe(kernel_name)}`);
  const code = kernels.find(({ manifest }) => manifest.name === kernel_name);
  if (code) return new Kernel(owner, code);
  const names = kernels.map(({ manifest }) => manifest.name).join(', ') || 'none';
  fail('CL_INVALID_KERNEL_NAME', `program has no kernel named ${kernel_name}: it has ${names}`);
}

/** Creates an object for each kernel in a built program. */
export function clCreateKernelsInProgram(program: cl_program): cl_kernel[] {
  const owner = expectProgram(program);
  return owner.requireExecutable().entries.map((code) => new Kernel(owner, code));
}

/** Copies a kernel object, with the arguments that it has now. */
export function clCloneKernel(source_kernel: cl_kernel): cl_kernel {
  const original = expectKernel(source_kernel);
  return new Kernel(original.program, original.code, original);
}

/** Adds a reference to a kernel. */
export function clRetainKernel(kernel: cl_kernel): void {
  expectKernel(kernel).retain();
}

/** Gives up a reference to a kernel. Its enqueued launches still run. */
export function clReleaseKernel(kernel: cl_kernel): void {
  expectKernel(kernel).release();
}

/** Answers a `CL_KERNEL_` query. */
export function clGetKernelInfo<Name extends keyof typeof KERNEL_INFO>(
  kernel: cl_kernel,
  param_name: Name,
): Answer<typeof KERNEL_INFO, Name> {
  return query(KERNEL_INFO, expectKernel(kernel), param_name);
}

/** Answers a `CL_KERNEL_ARG_` query. Every binary holds the answers, whatever its build options. */
export function clGetKernelArgInfo<Name extends keyof typeof ARGUMENT_INFO>(
  kernel: cl_kernel,
  arg_index: number,
  param_name: Name,
): Answer<typeof ARGUMENT_INFO, Name> {
  return query(ARGUMENT_INFO, checkIndex(expectKernel(kernel), arg_index), param_name);
}

/** Answers a query about a kernel's work-groups, such as `CL_KERNEL_LOCAL_MEM_SIZE`. */
export function clGetKernelWorkGroupInfo<Name extends keyof typeof WORK_GROUP_INFO>(
  kernel: cl_kernel,
  device: cl_device_id | null,
  param_name: Name,
): Answer<typeof WORK_GROUP_INFO, Name> {
  return query(WORK_GROUP_INFO, kernelOnDevice(kernel, device), param_name);
}

/** Answers a query about a kernel's sub-groups. `input_value` is a local size, or a number of sub-groups. */
export function clGetKernelSubGroupInfo<Name extends keyof typeof SUB_GROUP_INFO>(
  kernel: cl_kernel,
  device: cl_device_id | null,
  param_name: Name,
  input_value?: Sizes | number | null,
): Answer<typeof SUB_GROUP_INFO, Name> {
  return query(SUB_GROUP_INFO, { kernel: kernelOnDevice(kernel, device), input: input_value }, param_name);
}
