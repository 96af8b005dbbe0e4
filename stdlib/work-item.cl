// Work-item functions. The dimension is nearly always a constant, and then one query is all that remains of a call.

// The launch block describes unused dimensions as the specification does, so only those past the third need a case.
#pragma for QUERY,BEYOND in global_id,0 local_id,0 group_id,0 global_offset,0 global_size,1 local_size,1 num_groups,1
__attribute__((always_inline)) size_t get_$QUERY(uint dimension) {
  return dimension == 0 ? __ir_$QUERY(0) : dimension == 1 ? __ir_$QUERY(1) : dimension == 2 ? __ir_$QUERY(2) : $BEYOND;
}
#pragma end

since(200) __attribute__((always_inline)) size_t get_enqueued_local_size(uint dimension) {
  if (dimension == 0) return __ir_enqueued_local_size(0);
  if (dimension == 1) return __ir_enqueued_local_size(1);
  return dimension == 2 ? __ir_enqueued_local_size(2) : 1;
}

__attribute__((always_inline)) uint get_work_dim(void) {
  return *(constant uint *)(__ir_launch() + LAUNCH_WORK_DIMENSIONS);
}

since(200) __attribute__((always_inline)) size_t get_global_linear_id(void) {
  size_t x = __ir_global_id(0) - __ir_global_offset(0);
  size_t y = __ir_global_id(1) - __ir_global_offset(1);
  size_t z = __ir_global_id(2) - __ir_global_offset(2);
  return (z * __ir_global_size(1) + y) * __ir_global_size(0) + x;
}

since(200) __attribute__((always_inline)) size_t get_local_linear_id(void) { return __ir_local_linear_id(0); }
