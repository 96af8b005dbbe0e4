// Creating and querying programs (chapter 5.8).
import { classOf, describe, fail } from '../error.ts';
import { isSpirv } from '../../format/decode.ts';
import { bytesOf } from '../../memory/heap.ts';
import * as cl from '../constants/index.ts';
import { onlineCompiler } from '../objects/compiler.ts';
import type { Device } from '../objects/device.ts';
import { expect } from '../objects/handle.ts';
import { type Build, type Code, type Origin, Program, openCode } from '../objects/program.ts';
import type { cl_context, cl_device_id, cl_program } from '../types.ts';
import { type Answer, type Queries, checkHost, checkList, query, recode } from './arguments.ts';
import { expectContext, expectDeviceAmong } from './contexts.ts';

/** What `clwasm compile` wrote or `CL_PROGRAM_BINARIES` gave, or a module compiled from that. */
export type ProgramBinary = ArrayBufferView | ArrayBuffer | WebAssembly.Module;

function bytesOfCode({ code }: Program): Uint8Array {
  const reason = 'program was made from a WebAssembly.Module, whose bytes cannot be read back';
  return code ? (code.bytes ?? fail('CL_INVALID_OPERATION', reason)) : new Uint8Array();
}

function bytesOfIl(program: Program): Uint8Array {
  const { origin } = program;
  return origin.kind === 'spirv' ? origin.contents : origin.kind === 'il' ? bytesOfCode(program) : new Uint8Array();
}

/** The answer is the same for every executable, and an error without one. */
function hasNoSpecialKernels(program: Program): boolean {
  program.requireExecutable();
  return false;
}

const kernelNames = (program: Program): string[] =>
  program.requireExecutable().entries.map(({ manifest }) => manifest.name);

const PROGRAM_INFO = {
  [cl.CL_PROGRAM_REFERENCE_COUNT]: (program) => program.references,
  [cl.CL_PROGRAM_CONTEXT]: (program): cl_context => program.context.lend(),
  [cl.CL_PROGRAM_NUM_DEVICES]: (program) => program.devices.length,
  [cl.CL_PROGRAM_DEVICES]: (program): cl_device_id[] => program.devices.map((device) => device.lend()),
  [cl.CL_PROGRAM_SOURCE]: ({ origin }) => (origin.kind === 'source' ? origin.contents : ''),
  [cl.CL_PROGRAM_IL]: (program): Uint8Array => bytesOfIl(program).slice(),
  [cl.CL_PROGRAM_BINARY_SIZES]: (program) => program.devices.map(() => bytesOfCode(program).length),
  [cl.CL_PROGRAM_BINARIES]: (program): Uint8Array[] => program.devices.map(() => bytesOfCode(program).slice()),
  [cl.CL_PROGRAM_NUM_KERNELS]: (program) => kernelNames(program).length,
  [cl.CL_PROGRAM_KERNEL_NAMES]: (program) => kernelNames(program).join(';'),
  [cl.CL_PROGRAM_SCOPE_GLOBAL_CTORS_PRESENT]: hasNoSpecialKernels,
  [cl.CL_PROGRAM_SCOPE_GLOBAL_DTORS_PRESENT]: hasNoSpecialKernels,
} satisfies Queries<Program>;

const BINARY_TYPES = {
  object: cl.CL_PROGRAM_BINARY_TYPE_COMPILED_OBJECT,
  library: cl.CL_PROGRAM_BINARY_TYPE_LIBRARY,
  executable: cl.CL_PROGRAM_BINARY_TYPE_EXECUTABLE,
};

const BUILD_INFO = {
  [cl.CL_PROGRAM_BUILD_STATUS]: ({ build }) => build.status,
  [cl.CL_PROGRAM_BUILD_OPTIONS]: ({ build }) => build.options,
  [cl.CL_PROGRAM_BUILD_LOG]: ({ build }) => build.log,
  [cl.CL_PROGRAM_BINARY_TYPE]: ({ code }) => (code ? BINARY_TYPES[code.kind] : cl.CL_PROGRAM_BINARY_TYPE_NONE),
  [cl.CL_PROGRAM_BUILD_GLOBAL_VARIABLE_TOTAL_SIZE]: ({ code }) => {
    const data = code?.kind === 'executable' ? code.binary.manifest.data : undefined;
    return data?.globalSize ?? data?.size ?? 0;
  },
} satisfies Queries<{ build: Build; code: Code | undefined }>;

export function expectProgram(program: cl_program): Program {
  return expect(Program, program, 'program');
}

export function checkDeviceList(devices: readonly Device[], list: readonly cl_device_id[]): Device[] {
  return checkList(list, 'device_list').map((device, index) =>
    expectDeviceAmong(devices, device, `device_list[${index}]`),
  );
}

/** Bytes are copied, since the application may reuse them. */
function checkBinary(binary: ProgramBinary, name: string): Uint8Array | WebAssembly.Module {
  if (binary instanceof WebAssembly.Module) return binary;
  const view = classOf(binary) === 'ArrayBuffer' ? new Uint8Array(binary as ArrayBuffer) : binary;
  if (ArrayBuffer.isView(view) && view.byteLength > 0) return bytesOf(view).slice();
  fail('CL_INVALID_VALUE', `${name} must be one or more bytes or a WebAssembly.Module, not ${describe(binary)}`);
}

/** Creates a program from OpenCL C, in one string or several. Building it needs `clwasm/online`. */
export function clCreateProgramWithSource(context: cl_context, strings: string | readonly string[]): cl_program {
  const owner = expectContext(context);
  const parts = typeof strings === 'string' ? [strings] : checkList(strings, 'strings');
  const stray = parts.findIndex((part) => typeof part !== 'string');
  if (stray >= 0) fail('CL_INVALID_VALUE', `strings[${stray}] must be a string, not ${describe(parts[stray])}`);
  return new Program(owner, owner.devices, { kind: 'source', contents: parts.join('') });
}

/** Creates a program from a binary for each device. All devices run the first. It must still be built. */
export function clCreateProgramWithBinary(
  context: cl_context,
  device_list: readonly cl_device_id[],
  binaries: readonly ProgramBinary[],
): cl_program {
  const owner = expectContext(context);
  const devices = checkDeviceList(owner.devices, device_list);
  if (checkList(binaries, 'binaries').length !== devices.length) {
    fail('CL_INVALID_VALUE', `there are ${binaries.length} binaries for ${devices.length} devices`);
  }
  const [code] = [...new Set(binaries)].map((binary, index) => openCode(checkBinary(binary, `binaries[${index}]`)));
  return new Program(owner, devices, { kind: 'binary' }, code);
}

function openSpirv(contents: Uint8Array): Origin {
  const ways = "import 'clwasm/online' first, or compile ahead with `clwasm compile k.spv -o k.wasm`";
  const specSizes = onlineCompiler?.inspectSpirv(contents) ?? fail('CL_INVALID_OPERATION', `il is SPIR-V: ${ways}`);
  if (typeof specSizes === 'string') fail('CL_INVALID_VALUE', specSizes);
  return { kind: 'spirv', contents, specSizes, specConstants: {} };
}

/** Creates a program from a `.wasm` file of clwasm's or, with `clwasm/online`, from SPIR-V. It must still be built. */
export function clCreateProgramWithIL(context: cl_context, il: ProgramBinary): cl_program {
  const owner = expectContext(context);
  const source = checkBinary(il, 'il');
  if (source instanceof Uint8Array && isSpirv(source)) return new Program(owner, owner.devices, openSpirv(source));
  const code = recode('CL_INVALID_BINARY', 'CL_INVALID_VALUE', () => openCode(source));
  return new Program(owner, owner.devices, { kind: 'il' }, code);
}

/** Creates a program of the device's built-in kernels. It has none, so this always fails. */
export function clCreateProgramWithBuiltInKernels(
  context: cl_context,
  device_list: readonly cl_device_id[],
  kernel_names: string,
): cl_program {
  checkDeviceList(expectContext(context).devices, device_list);
  fail('CL_INVALID_VALUE', `the device has no built-in kernels, so kernel_names cannot be ${describe(kernel_names)}`);
}

/** Adds a reference to a program. */
export function clRetainProgram(program: cl_program): void {
  expectProgram(program).retain();
}

/** Gives up a reference to a program. It lasts while any of its kernels does. */
export function clReleaseProgram(program: cl_program): void {
  expectProgram(program).release();
}

/** Asks for a call after a program's destructors have run. Only OpenCL 2.2 has any, so this always fails. */
export function clSetProgramReleaseCallback(program: cl_program, _pfn_notify: (program: cl_program) => void): void {
  expectProgram(program);
  fail('CL_INVALID_OPERATION', 'the device has no destructors for program-scope variables');
}

/** Gives a specialisation constant of a SPIR-V program its bytes, for later builds. A `bool` has one byte. */
export function clSetProgramSpecializationConstant(
  program: cl_program,
  spec_id: number,
  spec_value: ArrayBufferView,
): void {
  const { origin } = expectProgram(program);
  if (!onlineCompiler) fail('CL_INVALID_OPERATION', "the device reads SPIR-V only once 'clwasm/online' is imported");
  if (origin.kind !== 'spirv') fail('CL_INVALID_PROGRAM', 'program was not created from SPIR-V');
  const size = origin.specSizes.get(spec_id);
  if (size === undefined) fail('CL_INVALID_SPEC_ID', `program has no specialisation constant ${describe(spec_id)}`);
  const bytes = checkHost(spec_value, size, 'spec_value');
  if (bytes.length > size) fail('CL_INVALID_VALUE', `spec_value has ${bytes.length} bytes, and the constant ${size}`);
  origin.specConstants[spec_id] = bytes.slice();
}

/** Answers a `CL_PROGRAM_` query. */
export function clGetProgramInfo<Name extends keyof typeof PROGRAM_INFO>(
  program: cl_program,
  param_name: Name,
): Answer<typeof PROGRAM_INFO, Name> {
  return query(PROGRAM_INFO, expectProgram(program), param_name);
}

/** Answers a query about the last build, compilation or link, such as `CL_PROGRAM_BUILD_LOG`. */
export function clGetProgramBuildInfo<Name extends keyof typeof BUILD_INFO>(
  program: cl_program,
  device: cl_device_id,
  param_name: Name,
): Answer<typeof BUILD_INFO, Name> {
  const subject = expectProgram(program);
  const build = subject.buildFor(expectDeviceAmong(subject.devices, device, 'device'));
  return query(BUILD_INFO, { build, code: subject.code }, param_name);
}
