import { describe, expect, test } from 'vitest';
import '../../compiler/online.ts';
import * as cl from '../../runtime/cl/index.ts';
import { Rig, counting, device, expectError, kernelsBinary, runScript } from './setup.ts';

const rig = new Rig();
const { context } = rig;
const wasm = kernelsBinary();
const fromSource = (...strings) => cl.clCreateProgramWithSource(context, strings);
const info = (program, name) => cl.clGetProgramInfo(program, cl[`CL_PROGRAM_${name}`]);
const buildInfo = (program, name) => cl.clGetProgramBuildInfo(program, device, cl[`CL_PROGRAM_${name}`]);
const reloaded = (program) => cl.clCreateProgramWithBinary(context, [device], info(program, 'BINARIES'));

/** What the program's kernel writes to its one argument. */
function resultOf(program, name = 'k') {
  const out = rig.buffer(new Int32Array(1));
  const kernel = cl.clCreateKernel(program, name);
  cl.clSetKernelArg(kernel, 0, out);
  rig.launch(kernel, [1]);
  cl.clReleaseKernel(kernel);
  return rig.read(out, Int32Array)[0];
}

function compiled(source, ...rest) {
  const program = fromSource(source);
  cl.clCompileProgram(program, null, ...rest);
  return program;
}

describe('from a binary', () => {
  test('a program gives its bytes back, and has program-scope variables for each build', () => {
    const bytes = wasm.slice();
    const program = cl.clCreateProgramWithBinary(context, [device], [bytes]);
    bytes.fill(0);
    expect([buildInfo(program, 'BUILD_STATUS'), buildInfo(program, 'BINARY_TYPE')]).toEqual([
      cl.CL_BUILD_NONE,
      cl.CL_PROGRAM_BINARY_TYPE_EXECUTABLE,
    ]);
    expectError(
      'CL_INVALID_PROGRAM_EXECUTABLE',
      () => info(program, 'NUM_KERNELS'),
      () => info(program, 'SCOPE_GLOBAL_CTORS_PRESENT'),
    );
    cl.clBuildProgram(program);
    expect([resultOf(program, 'count'), resultOf(program, 'count')]).toEqual([11, 12]);
    cl.clBuildProgram(program);
    expect(resultOf(program, 'count')).toBe(11);
    expect(['BINARIES', 'BINARY_SIZES', 'SOURCE', 'IL'].map((name) => info(program, name))).toEqual([
      [wasm],
      [wasm.length],
      '',
      new Uint8Array(),
    ]);
    expect(info(program, 'CONTEXT')).toBe(context);
    expect(buildInfo(program, 'BUILD_GLOBAL_VARIABLE_TOTAL_SIZE')).toBe(8);
    expect(info(rig.program(), 'IL')).toEqual(wasm);
  });

  test('a compiled module runs, and has no bytes to give', () => {
    const program = cl.clCreateProgramWithBinary(context, [device], [new WebAssembly.Module(wasm)]);
    cl.clBuildProgram(program);
    expect(resultOf(program, 'count')).toBe(11);
    expectError('CL_INVALID_OPERATION', () => info(program, 'BINARIES'));
  });

  test('what is no binary is refused', () => {
    const create = (devices, binaries) => () => cl.clCreateProgramWithBinary(context, devices, binaries);
    expectError('CL_INVALID_BINARY', create([device], [counting(64)]), create([device], [wasm.subarray(0, 99)]));
    expectError(
      'CL_INVALID_VALUE',
      create([], []),
      create([device], [null]),
      create([device], [counting(0)]),
      create([device], [wasm, wasm]),
    );
    expectError('CL_INVALID_DEVICE', create([context], [wasm]), () =>
      cl.clCreateProgramWithBuiltInKernels(context, [context], 'k'),
    );
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clCreateProgramWithIL(context, counting(64)),
      () => cl.clCreateProgramWithIL(context, null),
    );
    expectError('CL_INVALID_VALUE', () => cl.clCreateProgramWithBuiltInKernels(context, [device], 'k'));
    expectError('CL_INVALID_OPERATION', () => cl.clSetProgramReleaseCallback(rig.program(), () => undefined));
  });

  test('a program runs only on the devices that it was built for', () => {
    const devices = [1, 2].map(() => cl.clCreateSubDevices(device, [cl.CL_DEVICE_PARTITION_BY_COUNTS, 1])[0]);
    const split = new Rig(0, devices);
    const program = cl.clCreateProgramWithIL(split.context, wasm);
    cl.clBuildProgram(program, [devices[1]]);
    const statuses = devices.map((each) => cl.clGetProgramBuildInfo(program, each, cl.CL_PROGRAM_BUILD_STATUS));
    expect(statuses).toEqual([cl.CL_BUILD_NONE, cl.CL_BUILD_SUCCESS]);
    const kernel = cl.clCreateKernel(program, 'count');
    expectError(
      'CL_INVALID_PROGRAM_EXECUTABLE',
      () => split.launch(kernel, [1]),
      () => cl.clEnqueueTask(split.queue, kernel),
    );
    expectError(
      'CL_INVALID_DEVICE',
      () => buildInfo(program, 'BUILD_LOG'),
      () => cl.clBuildProgram(program, [device]),
      () => cl.clGetKernelWorkGroupInfo(kernel, null, cl.CL_KERNEL_WORK_GROUP_SIZE),
    );
  });
});

describe('from source', () => {
  test('a program builds with its options, and its binary runs', () => {
    const program = fromSource('#warning look\nkernel void k(global int *out) ', '{ *out = N; }');
    const notified = [];
    cl.clBuildProgram(program, [device], '-D N=6', (built) => notified.push(buildInfo(built, 'BUILD_STATUS')));
    expect([notified, buildInfo(program, 'BUILD_OPTIONS'), resultOf(program)]).toEqual([
      [cl.CL_BUILD_SUCCESS],
      '-D N=6',
      6,
    ]);
    expect(buildInfo(program, 'BUILD_LOG')).toMatch(/:1:\d+: warning: .*look/);
    expect(info(program, 'SOURCE')).toContain('*out) { *out');
    const copy = reloaded(program);
    cl.clBuildProgram(copy);
    expect(resultOf(copy)).toBe(6);

    expect(() => cl.clBuildProgram(program)).toThrow(/^CL_BUILD_PROGRAM_FAILURE: [^]*:2:\d+: error: .*'N'/);
    expect([buildInfo(program, 'BUILD_STATUS'), info(program, 'BINARY_SIZES')]).toEqual([cl.CL_BUILD_ERROR, [0]]);
    expect(buildInfo(program, 'BUILD_LOG')).toContain("'N'");
    expectError('CL_INVALID_PROGRAM_EXECUTABLE', () => cl.clCreateKernel(program, 'k'));
  });

  test('bad strings, options and moments are refused', () => {
    const program = fromSource('kernel void k() {}');
    expectError(
      'CL_INVALID_VALUE',
      fromSource,
      () => fromSource('', null),
      () => cl.clBuildProgram(program, []),
      () => info(program, 'NAME'),
    );
    expectError(
      'CL_INVALID_BUILD_OPTIONS',
      () => cl.clBuildProgram(program, null, '-bogus'),
      () => cl.clBuildProgram(program, null, 1),
    );
    expectError('CL_INVALID_COMPILER_OPTIONS', () => cl.clCompileProgram(program, null, '-bogus'));
    expectError('CL_COMPILE_PROGRAM_FAILURE', () => compiled('int;;('));
    expectError('CL_INVALID_VALUE', () => compiled('', '', [program], []));
    cl.clBuildProgram(program);
    cl.clCreateKernel(program, 'k');
    expectError(
      'CL_INVALID_OPERATION',
      () => cl.clBuildProgram(program),
      () => cl.clCompileProgram(program),
      () => cl.clCompileProgram(rig.program()),
    );
  });

  test('objects with headers link through a library, also from their binaries', () => {
    const headers = [
      fromSource('#include "inner.h"\nint twice(int);'),
      fromSource('#define BASE 20'),
      fromSource('#error second'),
    ];
    const names = ['lib/outer.h', 'lib/inner.h', 'lib/inner.h'];
    const main = compiled(
      '#include <lib/outer.h>\nkernel void k(global int *out) { *out = twice(BASE + N); }',
      '-DN=1',
      headers,
      names,
    );
    const helper = compiled('static constant int two[] = {2}; int twice(int x) { return two[0] * x; }');
    const library = cl.clLinkProgram(context, null, '-create-library', [helper]);
    expect([main, library].map((each) => buildInfo(each, 'BINARY_TYPE'))).toEqual([
      cl.CL_PROGRAM_BINARY_TYPE_COMPILED_OBJECT,
      cl.CL_PROGRAM_BINARY_TYPE_LIBRARY,
    ]);
    const linked = cl.clLinkProgram(context, [device], '', [reloaded(main), reloaded(library)]);
    expect(resultOf(linked)).toBe(42);

    const link =
      (options, ...inputs) =>
      () =>
        cl.clLinkProgram(context, null, options, inputs);
    let log;
    const failing = () =>
      cl.clLinkProgram(context, null, '', [main], (program) => (log = buildInfo(program, 'BUILD_LOG')));
    const damaged = cl.clCreateProgramWithBinary(context, [device], [info(main, 'BINARIES')[0].subarray(0, -9)]);
    expectError('CL_LINK_PROGRAM_FAILURE', failing, link('', main, helper, library), link('', damaged));
    expect(log).toContain('twice');
    expectError('CL_INVALID_LINKER_OPTIONS', link('-DN=1', main));
    expectError('CL_INVALID_VALUE', link(''));
    expectError('CL_INVALID_PROGRAM', link('', context));
    expectError('CL_INVALID_OPERATION', link('', linked), link('', fromSource('')), () => cl.clBuildProgram(linked));
  });
});

describe('from SPIR-V', () => {
  const text = (name) => [
    ...new Uint32Array(Uint8Array.from(name.padEnd(4, '\0'), (letter) => letter.charCodeAt(0)).buffer),
  ];
  const instructions = [
    [17, 4], // OpCapability Addresses
    [17, 6], // OpCapability Kernel
    [14, 1, 2], // OpMemoryModel Physical32 OpenCL
    [15, 6, 6, ...text('k')], // OpEntryPoint Kernel %6 "k"
    [71, 5, 1, 9], // OpDecorate %5 SpecId 9
    [19, 1], // %1 = OpTypeVoid
    [21, 2, 32, 0], // %2 = OpTypeInt 32 0
    [32, 3, 5, 2], // %3 = OpTypePointer CrossWorkgroup %2
    [33, 4, 1, 3], // %4 = OpTypeFunction %1 %3
    [50, 2, 5, 100], // %5 = OpSpecConstant %2 100
    [54, 1, 6, 0, 4], // %6 = OpFunction %1 None %4
    [55, 3, 7], // %7 = OpFunctionParameter %3
    [248, 8], // %8 = OpLabel
    [62, 7, 5], // OpStore %7 %5
    [253], // OpReturn
    [56], // OpFunctionEnd
  ];
  const words = instructions.flatMap(([opcode, ...operands]) => [((operands.length + 1) << 16) | opcode, ...operands]);
  const spirv = Uint32Array.of(0x07230203, 0x10000, 0, 9, 0, ...words);

  test('a program is built with its specialisation constants as they are then', () => {
    const program = cl.clCreateProgramWithIL(context, spirv);
    cl.clBuildProgram(program);
    cl.clSetProgramSpecializationConstant(program, 9, Int32Array.of(7));
    expect(resultOf(program)).toBe(100);
    cl.clCompileProgram(program);
    expect(resultOf(cl.clLinkProgram(context, null, '', [program]))).toBe(7);
    expect(info(program, 'IL')).toEqual(new Uint8Array(spirv.buffer));
    expect(cl.clGetDeviceInfo(device, cl.CL_DEVICE_IL_VERSION)).toMatch(/^SPIR-V_1.0 .* SPIR-V_1.4$/);
  });

  test('a damaged module and a wrong constant are refused', () => {
    const set = (program, id, size) => () => cl.clSetProgramSpecializationConstant(program, id, counting(size));
    const program = cl.clCreateProgramWithIL(context, spirv);
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clCreateProgramWithIL(context, spirv.subarray(0, 6)),
      set(program, 9, 2),
      set(program, 9, 8),
    );
    expectError('CL_INVALID_SPEC_ID', set(program, 8, 4));
    expectError('CL_INVALID_PROGRAM', set(fromSource(''), 9, 4));
  });
});

test('without clwasm/online there is no compiler, and the errors name both ways out', async () => {
  const script = `const context = cl.clCreateContext(null, [device]);
    const program = cl.clCreateProgramWithSource(context, ['kernel void k() {}']);
    console.log(cl.clGetDeviceInfo(device, cl.CL_DEVICE_COMPILER_AVAILABLE));
    for (const call of [
      () => cl.clBuildProgram(program),
      () => cl.clCompileProgram(program),
      () => cl.clLinkProgram(context, null, '', [program]),
      () => cl.clCreateProgramWithIL(context, Uint32Array.of(0x07230203)),
    ]) {
      try { call(); } catch ({ code, message }) { console.log(code, /clwasm.online.*clwasm compile/.test(message)); }
    }`;
  expect((await runScript(script)).split('\n')).toEqual(['false', '-3 true', '-3 true', '-16 true', '-59 true']);
});
