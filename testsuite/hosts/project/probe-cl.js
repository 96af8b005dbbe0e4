// The blocking calls of `clwasm/cl`, which must also work where a thread may not sleep.
import { getThreading } from 'clwasm';
import * as cl from 'clwasm/cl';
import { crowdSize } from './probe.js';

export async function probeCl(binary) {
  const [device] = cl.clGetDeviceIDs(cl.clGetPlatformIDs()[0], cl.CL_DEVICE_TYPE_ALL);
  const context = cl.clCreateContext(null, [device]);
  const queue = cl.clCreateCommandQueue(context, device, 0);
  const program = cl.clCreateProgramWithBinary(context, [device], [binary]);
  cl.clBuildProgram(program);

  function run(name, global, local, array, ...values) {
    const kernel = cl.clCreateKernel(program, name);
    const buffer = cl.clCreateBuffer(context, cl.CL_MEM_COPY_HOST_PTR, array.byteLength, array);
    [buffer, ...values].forEach((value, index) => cl.clSetKernelArg(kernel, index, value));
    cl.clEnqueueNDRangeKernel(queue, kernel, null, global, local);
    cl.clEnqueueReadBuffer(queue, buffer, true, 0, array.byteLength, array);
    cl.clReleaseMemObject(buffer);
    return array;
  }

  const [sum] = run('total', [7 << 16], [64], new Int32Array(1), { localSize: 256 });
  const crowd = await crowdSize(
    () => getThreading().threads,
    // A browser starts a worker only while the thread that asked for it is idle.
    (counts) => new Promise((resolve) => setTimeout(resolve)).then(() => run('crowd', [200], [1], counts)),
  );
  return { sum, crowd };
}
