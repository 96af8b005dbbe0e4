// Pipes (chapter 5.4).
import { pipeProblem } from '../../memory/pipe.ts';
import * as cl from '../constants/index.ts';
import { fail } from '../error.ts';
import { expect } from '../objects/handle.ts';
import { PipeObject } from '../objects/memory.ts';
import type { PropertyList, cl_context, cl_mem } from '../types.ts';
import { type Answer, type Queries, checkBits, query, readProperties } from './arguments.ts';
import { expectContext } from './contexts.ts';

const PIPE_INFO = {
  [cl.CL_PIPE_PACKET_SIZE]: (pipe) => pipe.layout.packetBytes,
  [cl.CL_PIPE_MAX_PACKETS]: (pipe) => pipe.layout.capacity,
  [cl.CL_PIPE_PROPERTIES]: (pipe) => [...pipe.storage.properties],
} satisfies Queries<PipeObject>;

/** Creates an empty pipe. Only kernels read and write it. */
export function clCreatePipe(
  context: cl_context,
  flags: number,
  pipe_packet_size: number,
  pipe_max_packets: number,
  properties?: PropertyList,
): cl_mem {
  const owner = expectContext(context);
  const allowed = cl.CL_MEM_READ_WRITE | cl.CL_MEM_HOST_NO_ACCESS;
  const bits = checkBits(flags, allowed, 'flags') || allowed;
  const { list } = readProperties(properties, [], 'CL_INVALID_VALUE');
  const layout = { packetBytes: pipe_packet_size, capacity: pipe_max_packets };
  const problem = pipeProblem(layout);
  return problem ? fail('CL_INVALID_PIPE_SIZE', problem) : new PipeObject(owner, bits, list, layout);
}

/** Answers a `CL_PIPE_` query. */
export function clGetPipeInfo<Name extends keyof typeof PIPE_INFO>(
  pipe: cl_mem,
  param_name: Name,
): Answer<typeof PIPE_INFO, Name> {
  return query(PIPE_INFO, expect(PipeObject, pipe, 'pipe'), param_name);
}
