// Pipes (chapter 5.4), as on a device without them.
import { fail } from '../error.ts';
import type { PropertyList, cl_context, cl_mem } from '../types.ts';
import { expectContext } from './contexts.ts';

/** Creates a pipe. The device has none, so this always fails. */
export function clCreatePipe(
  context: cl_context,
  _flags: number,
  _pipe_packet_size: number,
  _pipe_max_packets: number,
  _properties?: PropertyList,
): cl_mem {
  expectContext(context);
  fail('CL_INVALID_OPERATION', 'the device has no pipes');
}

/** Answers a `CL_PIPE_` query. The device has no pipes, so this always fails. */
export function clGetPipeInfo(_pipe: cl_mem, _param_name: number): number {
  fail('CL_INVALID_MEM_OBJECT', 'pipe is not a pipe, since the device has none');
}
