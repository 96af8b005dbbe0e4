// How kernels print. They append records to a buffer, and the runtime formats those when the launch has ended.
//
// A record is a multiple of 4 bytes: its own size, the address of the format string, then each argument as a tag word
// followed by the argument's lanes, packed and padded to a multiple of 4 bytes. Scalars are recorded after C's default
// promotions, except that `float` stays `float`; a string is its address.

/** Byte offsets in the buffer. */
export const PRINTF = {
  /** Bytes of records so far. A work-item claims room by an atomic update, and only if the whole record fits. */
  used: 0,
  capacity: 4,
  records: 8,
} as const;

export const PRINTF_KINDS = { integer: 0, float: 1, pointer: 2 } as const;

export function printfTag(kind: keyof typeof PRINTF_KINDS, laneBytes: number, lanes: number): number {
  return PRINTF_KINDS[kind] | (laneBytes << 8) | (lanes << 16);
}
