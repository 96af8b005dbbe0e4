// How kernels see a pipe: a header, a stamp for each packet, then the packets, in a ring.

/** Byte offsets of 32-bit words. The host fills in the first three and clears the rest, then leaves it to kernels. */
export const PIPE = {
  packetBytes: 0,
  capacity: 4,
  /** The offset of the first packet from the header, a multiple of `MAX_ALIGNMENT`. */
  packets: 8,
  /** Where the next read and the next write are reserved. Each has a cache line to itself. */
  head: 64,
  tail: 128,
  /** One word for each packet, which says whether it is written and committed, or read and free again. */
  stamps: 192,
} as const;

export const MAX_PIPE_PACKET_BYTES = 1 << 16;
export const MAX_PIPE_PACKETS = 0x1000_0000;
