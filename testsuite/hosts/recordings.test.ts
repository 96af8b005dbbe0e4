// A JavaScript host of clwasm/cl that builds from source, bundled with its recording in place of the compiler.
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { deploy, folderWith, run } from './programs.ts';
import { configureWorkerd, startWorkerd } from './servers.ts';

const HOST = `import * as cl from 'clwasm/cl';
  export function compute(expression) {
    const [device] = cl.clGetDeviceIDs(null, cl.CL_DEVICE_TYPE_ALL);
    const context = cl.clCreateContext(null, [device]);
    const queue = cl.clCreateCommandQueue(context, device);
    const program = cl.clCreateProgramWithSource(context, ['kernel void k(global int *a) { *a = VALUE; }']);
    cl.clBuildProgram(program, null, '-D VALUE=' + expression);
    const [kernel, buffer, out] = [cl.clCreateKernel(program, 'k'), cl.clCreateBuffer(context, 0, 4), new Int32Array(1)];
    cl.clSetKernelArg(kernel, 0, buffer);
    cl.clEnqueueTask(queue, kernel);
    cl.clEnqueueReadBuffer(queue, buffer, true, 0, 4, out);
    return out[0];
  }`;

const script = (first, body) => `import '${first}'; import { compute } from './host.js'; ${body}`;
const PRINT = "console.log(compute('6*7'), compute('1+2'));";

test('a recording runs from a bundle without the compiler, under Node and in workerd', async () => {
  const folder = folderWith({
    'host.js': HOST,
    'record.js': script('clwasm/online', PRINT),
    'main.js': script('./kernels/index.mjs', PRINT),
    'worker.js': script('./kernels/workerd.mjs', "export default { fetch: () => Response.json(compute('6*7')) };"),
  });
  expect(await run(folder, 'env', 'CLWASM_RECORD=kernels', process.execPath, 'record.js')).toBe('42 3\n');

  const settings = { absWorkingDir: folder, bundle: true, format: 'esm', metafile: true };
  const { metafile } = await build({ ...settings, entryPoints: ['main.js'], outfile: 'node/main.mjs' });
  expect(Object.keys(metafile.inputs).filter((path) => /node_modules\/(?!clwasm\/dist\/runtime)/.test(path))).toEqual(
    [],
  );
  expect(await run(deploy(join(folder, 'node')), process.execPath, 'main.mjs')).toBe('42 3\n');

  await build({ ...settings, entryPoints: ['worker.js'], outdir: 'worker', loader: { '.wasm': 'copy' } });
  const response = await fetch(await startWorkerd(configureWorkerd(join(folder, 'worker'), 'worker.js')));
  expect(await response.json()).toBe(42);
});
