// Which space a generic pointer is in. All spaces share one memory, so the address tells: a thread has one area for
// private memory and one for local memory, and the rest is global.

static bool lies_in(const void *p, uint area, uint size_offset) {
  return __ir_cast(uint, p) - area < *(constant uint *)(__ir_launch() + size_offset);
}

static bool is_private(const void *p) { return lies_in(p, __ir_cast(uint, __ir_private()), LAUNCH_PRIVATE_BYTES); }
static bool is_local(const void *p) { return lies_in(p, __ir_cast(uint, __ir_local()), LAUNCH_LOCAL_BYTES); }
static bool is_global(const void *p) { return !is_private(p) & !is_local(p); }

#pragma for SPACE in global local private
since(200) $SPACE void *to_$SPACE(const void *p) { return is_$SPACE(p) ? __ir_cast($SPACE void *, p) : 0; }
#pragma end

since(200) cl_mem_fence_flags get_fence(const void *p) {
  return is_local(p) ? CLK_LOCAL_MEM_FENCE : CLK_GLOBAL_MEM_FENCE;
}
