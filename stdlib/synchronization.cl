// Barriers and fences. One thread runs a whole work-group, so its work-items see each other's accesses in order
// without help. A fence is needed only for global memory, and only for the sake of other groups.

static void fence_for_other_groups(cl_mem_fence_flags flags, memory_scope scope) {
  bool leaves_group = scope == memory_scope_device || scope == memory_scope_all_svm_devices;
  if (leaves_group && (flags & CLK_GLOBAL_MEM_FENCE)) __ir_fence();
}

__attribute__((always_inline)) void barrier(cl_mem_fence_flags flags) { __ir_barrier(); }

since(200) __attribute__((always_inline)) void work_group_barrier(cl_mem_fence_flags flags) { __ir_barrier(); }

since(200) __attribute__((always_inline)) void work_group_barrier(cl_mem_fence_flags flags, memory_scope scope) {
  fence_for_other_groups(flags, scope);
  __ir_barrier();
  fence_for_other_groups(flags, scope);
}

since(200) void atomic_work_item_fence(cl_mem_fence_flags flags, memory_order order, memory_scope scope) {
  if (order != memory_order_relaxed) fence_for_other_groups(flags, scope);
}

// The specification limits these to the work-group, but OpenCL C 1.x has no other fence, and kernels that hand results
// from group to group rely on them.
#pragma for NAME in mem_fence read_mem_fence write_mem_fence
void $NAME(cl_mem_fence_flags flags) { fence_for_other_groups(flags, memory_scope_device); }
#pragma end
