// Enqueuing from a kernel: each command is a record in the children's buffer. The checker turns a block into the name
// of its kernel and the bytes of its captures, and adds what the build options say.
#include "children.h"

since(200) queue_t get_default_queue(void) {
  global uchar *children = CHILDREN;
  return __ir_cast(queue_t, children ? *WORD(children, CHILDREN_DEFAULT_QUEUE) : 0u);
}

// Gives 0 if the queue has no room.
static global uchar *claim(uint queue_bytes, uint bytes) {
  global uint *used = WORD(CHILDREN, CHILDREN_USED);
  for (;;) {
    uint start = __ir_atomic_load(used);
    if (start > queue_bytes || bytes > queue_bytes - start) return 0;
    if (__ir_atomic_cmpxchg(used, start, start + bytes) == start) return CHILDREN + CHILDREN_RECORDS + start;
  }
}

// Writes a marker's record, with `extra_bytes` of room after its wait list.
static __attribute__((noinline)) int open_record(queue_t queue, uint wait_count, const clk_event_t *waits,
                                                 clk_event_t *event_out, uint extra_bytes, global uchar **opened) {
  if (queue == 0 || !CHILDREN) return CLK_INVALID_QUEUE;
  if ((wait_count == 0) != (waits == 0)) return CLK_INVALID_EVENT_WAIT_LIST;
  for (uint i = 0; i < wait_count; i++) {
    if (!is_valid_event(waits[i])) return CLK_INVALID_EVENT_WAIT_LIST;
  }
  clk_event_t event = 0;
  if (event_out && (event = create_user_event()) == 0) return CLK_EVENT_ALLOCATION_FAILURE;
  uint bytes = CHILD_REST + 4 * wait_count + (extra_bytes + 3) / 4 * 4;
  global uchar *record = *opened = claim(__ir_cast(uint, queue), bytes);
  if (!record) {
    release_event(event);
    return CLK_DEVICE_QUEUE_FULL;
  }
  *WORD(record, CHILD_SIZE) = bytes;
  *WORD(record, CHILD_KERNEL) = 0;
  *WORD(record, CHILD_EVENT) = __ir_cast(uint, event);
  *WORD(record, CHILD_WAIT_COUNT) = wait_count;
  retain_event(event);
  for (uint i = 0; i < wait_count; i++) {
    WORD(record, CHILD_REST)[i] = __ir_cast(uint, waits[i]);
    retain_event(waits[i]);
  }
  // This comes last, because it may be an entry of the wait list.
  if (event_out) *event_out = event;
  return CLK_SUCCESS;
}

// The specification gives the reason for a failure only to programs that are built with -g.
static int reported(int outcome, bool gives_reasons) {
  return outcome == CLK_SUCCESS || gives_reasons ? outcome : CLK_ENQUEUE_FAILURE;
}

since(200) int enqueue_marker(queue_t queue, uint wait_count, const clk_event_t *waits, clk_event_t *event_out,
                              bool gives_reasons) {
  global uchar *record;
  int outcome = waits ? open_record(queue, wait_count, waits, event_out, 0, &record) : CLK_INVALID_EVENT_WAIT_LIST;
  return reported(outcome, gives_reasons);
}

static bool is_launchable(ndrange_t range, bool needs_uniform_groups) {
  uint3 offsets = vload3(0, RANGE_WORDS(range, CHILD_GLOBAL_OFFSET));
  uint3 sizes = vload3(0, RANGE_WORDS(range, CHILD_GLOBAL_SIZE));
  uint3 group = vload3(0, RANGE_WORDS(range, CHILD_LOCAL_SIZE));
  if (*RANGE_WORDS(range, CHILD_WORK_DIMENSIONS) - 1 > 2 || any(offsets + sizes < offsets)) return false;
  if (group.x == 0) return true;
  if (any(group - 1 >= MAX_GROUP_SIZE) || (ulong)group.x * group.y * group.z > MAX_GROUP_SIZE) return false;
  return !needs_uniform_groups || all(sizes % group == 0);
}

// Children start when their parent has ended, which is as late as any of the flags asks.
since(200) int enqueue_kernel(queue_t queue, kernel_enqueue_flags_t flags, ndrange_t range, uint wait_count,
                              const clk_event_t *waits, clk_event_t *event_out, constant char *name,
                              const void *captures, uint capture_bytes, const uint *local_sizes, uint local_count,
                              bool needs_uniform_groups, bool gives_reasons) {
  if (!is_launchable(range, needs_uniform_groups)) return reported(CLK_INVALID_NDRANGE, gives_reasons);
  for (uint i = 0; i < local_count; i++) {
    if (local_sizes[i] == 0) return reported(CLK_INVALID_ARG_SIZE, gives_reasons);
  }
  global uchar *record;
  int outcome = open_record(queue, wait_count, waits, event_out, 4 * local_count + capture_bytes, &record);
  if (outcome != CLK_SUCCESS) return reported(outcome, gives_reasons);
  *WORD(record, CHILD_KERNEL) = (uint)name;
  *(global ndrange_t *)(record + CHILD_WORK_DIMENSIONS) = range;
  global uint *rest = WORD(record, CHILD_REST) + wait_count;
  __copy_bytes(rest, local_sizes, 4 * local_count);
  __copy_bytes(rest + local_count, captures, capture_bytes);
  return CLK_SUCCESS;
}
