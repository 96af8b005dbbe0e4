// Device events. They lie in a table in the children's buffer, where one without references is free.
#include "children.h"

#define FIELD(offset) WORD(__ir_cast(global uchar *, event), offset)

// Gives a null event if all are in use.
since(200) clk_event_t create_user_event(void) {
  global uchar *children = CHILDREN;
  if (!children) return 0;
  uint start = __ir_atomic_add(WORD(children, CHILDREN_NEXT_EVENT), 1);
  for (uint tried = 0; tried < MAX_DEVICE_EVENTS; tried++) {
    uint index = (start + tried) % MAX_DEVICE_EVENTS;
    clk_event_t event = __ir_cast(clk_event_t, children + CHILDREN_EVENTS + index * DEVICE_EVENT_BYTES);
    if (__ir_atomic_cmpxchg(FIELD(DEVICE_EVENT_REFERENCES), 0, 1) != 0) continue;
    *FIELD(DEVICE_EVENT_STATUS) = CL_SUBMITTED;
    *FIELD(DEVICE_EVENT_TIMES_TARGET) = 0;
    return event;
  }
  return 0;
}

since(200) bool is_valid_event(clk_event_t event) {
  uint offset = __ir_cast(uint, event) - (uint)(CHILDREN + CHILDREN_EVENTS);
  bool is_in_table = CHILDREN && offset < MAX_DEVICE_EVENTS * DEVICE_EVENT_BYTES && offset % DEVICE_EVENT_BYTES == 0;
  return is_in_table && __ir_atomic_load(FIELD(DEVICE_EVENT_REFERENCES)) != 0;
}

// An event that is not valid is passed over, as programs release what a failed enqueue never gave them.
since(200) void retain_event(clk_event_t event) {
  if (is_valid_event(event)) __ir_atomic_add(FIELD(DEVICE_EVENT_REFERENCES), 1);
}

since(200) void release_event(clk_event_t event) {
  if (is_valid_event(event)) __ir_atomic_sub(FIELD(DEVICE_EVENT_REFERENCES), 1);
}

since(200) void set_user_event_status(clk_event_t event, int status) {
  if (is_valid_event(event)) __ir_atomic_store(FIELD(DEVICE_EVENT_STATUS), status);
}

since(200) void capture_event_profiling_info(clk_event_t event, clk_profiling_info name, global void *value) {
  if (!is_valid_event(event) || name != CLK_PROFILING_COMMAND_EXEC_TIME) return;
  if (*FIELD(DEVICE_EVENT_STATUS) == CL_COMPLETE) *(global uint4 *)value = *(global uint4 *)FIELD(DEVICE_EVENT_TIMES);
  else *FIELD(DEVICE_EVENT_TIMES_TARGET) = (uint)value;
}
