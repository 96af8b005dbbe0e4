import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import * as cl from '../../runtime/cl/index.ts';
import { load } from '../../runtime/index.ts';
import { withProgram } from '../peers/clwasm.ts';
import { fixture } from './fixtures.ts';

const { wasm } = compile(fixture('sub-groups'));
const { kernels } = await load(wasm);

async function described(kernel, range) {
  const out = new Uint32Array(2);
  await kernel(range, out);
  return [...out];
}

test('a required count of sub-groups chooses the local size, and refuses another', async () => {
  expect(await described(kernels.counted, { global: [24] })).toEqual([3, 4]);
  expect(await described(kernels.counted, { global: [3, 3], local: [3, 3] })).toEqual([3, 4]);
  await expect(described(kernels.counted, { global: [8], local: [8] })).rejects.toThrow(
    /CL_INVALID_WORK_GROUP_SIZE.*does not make 3 sub-groups/,
  );
  const ask = (program) =>
    cl.clGetKernelSubGroupInfo(cl.clCreateKernel(program, 'counted'), null, cl.CL_KERNEL_COMPILE_NUM_SUB_GROUPS);
  expect(withProgram(wasm, ask)).toBe(3);
});

test('with a required local size, it chooses the size of a sub-group, unless that is given too', async () => {
  expect(await described(kernels.fitted, { global: [6, 5] })).toEqual([2, 16]);
  expect(() => compile(fixture('sub-groups'), { buildOptions: '-cl-sub-group-size=8' })).toThrow(
    'a work-group of 2 sub-groups',
  );
});

test('instructions take vectors, truths and integers of any width', async () => {
  const out = new Uint32Array(4 * 8);
  await kernels.sized({ global: [8], local: [8] }, out);
  const column = (index) => [...out.filter((_, at) => at % 4 === index)];
  expect(column(0).slice(0, -1)).toEqual([2, 4, 6, 8, 10, 12, 14]);
  expect(column(1)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  expect(column(2)).toEqual([1, 2, 6, 24, 120, 720, 5040, 40320]);
  expect(column(3)).toEqual([0, 0, 1, 1, 0, 0, 1, 1]);
});
