// Pipes and device queues for `load()`. They are separate exports, so that a bundle without them is smaller.
import { describe, fail } from '../error.ts';
import { initializePipe, pipeBytes, pipeProblem } from '../memory/pipe.ts';
import { Family, QUEUE_BYTES } from '../schedule/family.ts';
import type { Launch, Run } from '../schedule/job.ts';
import type { DeviceQueue, LoadedProgram, Pipe } from './types.ts';

/** What `load()` needs of a device queue. */
export interface QueueInternals extends DeviceQueue {
  start(launch: Launch): Run;
}

/** An empty pipe in the program's memory, which keeps its packets between launches. `program.free` takes it. */
export function createPipe(program: LoadedProgram<unknown>, packetBytes: number, capacity: number): Pipe {
  const layout = { packetBytes, capacity };
  const problem = pipeProblem(layout);
  if (problem) fail('CL_INVALID_VALUE', problem);
  const bytes = program.allocate(Uint8Array, pipeBytes(layout));
  initializePipe(bytes, layout);
  return Object.assign(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), layout);
}

/** A queue on which kernels enqueue kernels, with room for so many bytes of commands. */
export function createDeviceQueue(queueBytes: number = QUEUE_BYTES.preferred): DeviceQueue {
  if (!(Number.isInteger(queueBytes) && queueBytes >= 1 && queueBytes <= QUEUE_BYTES.most)) {
    fail('CL_INVALID_VALUE', `a device queue has 1 to ${QUEUE_BYTES.most} bytes, not ${describe(queueBytes)}`);
  }
  const queue: QueueInternals = { queueBytes, start: (launch) => new Family(launch, queueBytes) };
  return queue;
}
