// Instructions that clang does not write, and specialisation constants. See fixtures/handmade.spvasm.
import { describe, expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import '../../compiler/online.ts';
import * as cl from '../../runtime/cl/index.ts';
import { load } from '../../runtime/index.ts';
import { fixture } from './fixtures.ts';

const IL = fixture('handmade');
const { kernels } = await load(compile(IL).wasm);

test.each([
  [
    [-7, 3],
    [2, -1, 0, -1],
    [-7.5, 2],
    [0.5, -1.5],
  ],
  [
    [7, -3],
    [-2, 1, 1, -1],
    [7.5, -2],
    [-0.5, 1.5],
  ],
  [
    [-6, -3],
    [0, 0, 1, 0],
    [-6, 3],
    [0, -0],
  ],
])(
  'a modulus of %j has the sign of the divisor, and a remainder that of the dividend',
  async (pair, integers, floatPair, floats) => {
    const [ints, reals] = [Int32Array.of(...pair, 0, 0), Float32Array.from(floatPair)];
    await kernels.remainders({ global: [1] }, ints, reals);
    expect([[...ints], [...reals]]).toEqual([integers, floats]);
  },
);

test.each([
  [8, 8, [0xffffffcd, 0xcd, 0x89ab05ef]],
  [0, 32, [0x89abcdef, 0x89abcdef, 5]],
  [4, 0, [0, 0, 0x89abcdef]],
])('the bit field at %i of width %i is read and replaced', async (offset, width, expected) => {
  const bits = new Uint32Array(4);
  await kernels.fields({ global: [1] }, bits, 0x89abcdef, offset, width);
  expect([...bits]).toEqual([...expected, 0xf7b3d591]);
});

test('structs pass through phis and calls as values, and a group of decorations packs one', async () => {
  const results = Int32Array.of(1, 2, 3, 7, 10, 4);
  const records = Uint8Array.of(1, 2, 3, 4, 5, 0, 0, 0, 0, 0, 9, 9, 9, 9, 9);
  await kernels.aggregates({ global: [6] }, results, records);
  const fibonacci = [0, 1, 1, 8, 34, 2];
  expect([...results]).toEqual(fibonacci.map((number) => 100 * number + 6));
  expect([...records]).toEqual([1, 2, 3, 4, 5, 1, 2, 3, 4, 5, 9, 9, 9, 9, 9]);
});

test('a size of group that is given by ids is required', async () => {
  const launch = kernels.aggregates({ global: [6], local: [3] }, new Int32Array(6), new Uint8Array(10));
  await expect(launch).rejects.toThrow(/CL_INVALID_WORK_GROUP_SIZE/);
});

describe('specialisation constants', () => {
  async function specialized(specConstants) {
    const out = new Float32Array(4);
    const program = specConstants ? (await load(compile(IL, { specConstants }).wasm)).kernels : kernels;
    await program.specialized({ global: [1] }, out);
    return [...out];
  }

  test('keep their defaults, and decide other constants and the lengths of arrays', async () => {
    expect(await specialized(undefined)).toEqual([3, 7 * 2 ** 26, 1.5, 24]);
  });

  test.each([
    { 1: 5, 2: 0.25, 4: -4096n, 5: 0.1 },
    { 1: '0x5', 2: '2.5e-1', 3: 'false', 4: '-4096', 5: '.1' },
  ])('take numbers, or text', async (values) => {
    expect(await specialized(values)).toEqual([2.5, -4, 0.0999755859375, 40]);
  });

  test.each([
    [{ 1: 2 ** 32 }, "constant 1 is an integer of 32 bits, and cannot take '4294967296'"],
    [{ 1: 1.5 }, "constant 1 is an integer of 32 bits, and cannot take '1.5'"],
    [{ 2: 'much' }, "constant 2 is a float, and cannot take 'much'"],
    [{ 3: 2 }, "constant 3 is a bool, and cannot take '2'"],
    [{ 4: new Uint8Array(4) }, 'constant 4 is an integer of 64 bits, and cannot take 4 bytes'],
  ])('refuse what their type cannot hold', (specConstants, message) => {
    expect(() => compile(IL, { specConstants })).toThrow(message);
  });

  test('warn of an id that the module lacks', () => {
    const { warnings } = compile(IL, { fileName: 'k.spv', specConstants: { 9: 1 } });
    expect(warnings.map(({ message }) => message)).toEqual(['k.spv: there is no specialisation constant 9']);
  });

  test('are set through the host API', () => {
    const [device] = cl.clGetDeviceIDs(cl.clGetPlatformIDs()[0], cl.CL_DEVICE_TYPE_ALL);
    const context = cl.clCreateContext(null, [device]);
    const queue = cl.clCreateCommandQueue(context, device, 0);
    const program = cl.clCreateProgramWithIL(context, IL);
    expect(() => cl.clSetProgramSpecializationConstant(program, 9, Int32Array.of(1))).toThrow(/CL_INVALID_SPEC_ID/);
    expect(() => cl.clSetProgramSpecializationConstant(program, 4, Int32Array.of(1))).toThrow(/CL_INVALID_VALUE/);
    cl.clSetProgramSpecializationConstant(program, 2, Float32Array.of(10));
    cl.clSetProgramSpecializationConstant(program, 3, Uint8Array.of(1));
    cl.clBuildProgram(program);
    const kernel = cl.clCreateKernel(program, 'specialized');
    const [buffer, out] = [cl.clCreateBuffer(context, cl.CL_MEM_READ_WRITE, 16), new Float32Array(1)];
    cl.clSetKernelArg(kernel, 0, buffer);
    cl.clEnqueueNDRangeKernel(queue, kernel, null, [1]);
    cl.clEnqueueReadBuffer(queue, buffer, true, 0, 4, out);
    expect(out[0]).toBe(-60);
    expect(cl.clGetProgramInfo(program, cl.CL_PROGRAM_IL)).toEqual(IL);
  });
});
