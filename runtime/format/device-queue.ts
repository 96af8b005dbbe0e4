// How kernels enqueue. They append records to a buffer, and when the launch has ended the runtime runs those, one at a
// time: every flag of `enqueue_kernel` is met by waiting for the whole parent. A launch of the host's and all its
// descendants share one buffer and its events, and the runtime touches neither while a kernel runs.
//
// A `queue_t` is the queue's size in bytes, or 0 for none. A `clk_event_t` is the address of an event, or 0.

export const MAX_DEVICE_EVENTS = 4096;
export const DEVICE_EVENT_BYTES = 32;

/** Byte offsets in the buffer. */
export const CHILDREN = {
  /**
   * Where the next record goes, counted from `records`. It starts at the bytes of the commands that are still queued.
   * A work-item claims room by an atomic update, and only if `used` then stays within the size of its queue.
   */
  used: 0,
  defaultQueue: 4,
  /** For kernels to keep where their search for a free event starts. It starts at 0. */
  nextEvent: 8,
  events: 128,
  records: 131200,
} as const;

/** Byte offsets in an event. All start at 0. */
export const DEVICE_EVENT = {
  /**
   * 0 means free. `enqueue_kernel` and `enqueue_marker` add one for the record to its own event and to each that it
   * waits for, and the runtime takes those away.
   */
  references: 0,
  /** `CL_SUBMITTED` from its creation, until it is `CL_COMPLETE` or negative. */
  status: 4,
  /** If not 0 when the command completes, the runtime copies `times` to this address. Cleared at creation. */
  timesTarget: 8,
  /** Once it is complete, the two `ulong`s of `CLK_PROFILING_COMMAND_EXEC_TIME`. */
  times: 16,
} as const;

/** Byte offsets of the 32-bit words of a record. */
export const CHILD = {
  /** Of the whole record, a multiple of 4. */
  size: 0,
  /** The address of the block kernel's name, which ends with a zero byte. 0 makes the record a marker. */
  kernel: 4,
  event: 8,
  waitCount: 12,
  /** The rest of the header is there in a marker too, and means nothing. */
  workDimensions: 16,
  /** Three words each. A local size of 0 leaves the choice to the runtime. */
  globalOffset: 20,
  globalSize: 32,
  localSize: 44,
  /** The events that it waits for, then the size of each local argument, then the bytes of the captures. */
  rest: 56,
} as const;
