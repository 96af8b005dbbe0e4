// The memory of a pipe (format/pipe.ts).
import { describe } from '../error.ts';
import { MAX_ALIGNMENT, alignUp } from '../format/launch.ts';
import { MAX_PIPE_PACKETS, MAX_PIPE_PACKET_BYTES, PIPE } from '../format/pipe.ts';

export interface PipeLayout {
  readonly packetBytes: number;
  readonly capacity: number;
}

const packetsOffset = (capacity: number): number => alignUp(PIPE.stamps + 4 * capacity, MAX_ALIGNMENT);

export function pipeBytes({ packetBytes, capacity }: PipeLayout): number {
  return packetsOffset(capacity) + packetBytes * capacity;
}

/** Why there can be no such pipe, if there cannot. */
export function pipeProblem({ packetBytes, capacity }: PipeLayout): string | undefined {
  const isWithin = (value: number, most: number): boolean => Number.isInteger(value) && value >= 1 && value <= most;
  if (isWithin(packetBytes, MAX_PIPE_PACKET_BYTES) && isWithin(capacity, MAX_PIPE_PACKETS)) return undefined;
  const limits = `1 to ${MAX_PIPE_PACKETS} packets of 1 to ${MAX_PIPE_PACKET_BYTES} bytes`;
  return `a pipe has ${limits}, not ${describe(capacity)} of ${describe(packetBytes)}`;
}

/** Makes the bytes an empty pipe. */
export function initializePipe({ buffer, byteOffset }: Uint8Array, { packetBytes, capacity }: PipeLayout): void {
  const packets = packetsOffset(capacity);
  const words = new Uint32Array(buffer, byteOffset, packets / 4).fill(0);
  words[PIPE.packetBytes / 4] = packetBytes;
  words[PIPE.capacity / 4] = capacity;
  words[PIPE.packets / 4] = packets;
}
