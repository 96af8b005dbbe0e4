// `ndrange_t`, and the questions about a block's launch. The checker leaves the block out of those: all get one answer.
#include "children.h"

// A null array of offsets or local sizes stands for zeros.
static ndrange_t range_of(uint dimensions, const size_t *offsets, const size_t *sizes, const size_t *local_sizes) {
  ndrange_t range;
  *RANGE_WORDS(range, CHILD_WORK_DIMENSIONS) = dimensions;
#pragma unroll
  for (uint i = 0; i < 3; i++) {
    RANGE_WORDS(range, CHILD_GLOBAL_OFFSET)[i] = offsets && i < dimensions ? offsets[i] : 0;
    RANGE_WORDS(range, CHILD_GLOBAL_SIZE)[i] = i < dimensions ? sizes[i] : 1;
    RANGE_WORDS(range, CHILD_LOCAL_SIZE)[i] = !local_sizes ? 0 : i < dimensions ? local_sizes[i] : 1;
  }
  return range;
}

since(200) ndrange_t ndrange_1D(size_t size) { return range_of(1, 0, &size, 0); }
since(200) ndrange_t ndrange_1D(size_t size, size_t local_size) { return range_of(1, 0, &size, &local_size); }

since(200) ndrange_t ndrange_1D(size_t offset, size_t size, size_t local_size) {
  return range_of(1, &offset, &size, &local_size);
}

#pragma for N in 2 3
since(200) ndrange_t ndrange_${N}D(const size_t *sizes) { return range_of($N, 0, sizes, 0); }

since(200) ndrange_t ndrange_${N}D(const size_t *sizes, const size_t *local_sizes) {
  return range_of($N, 0, sizes, local_sizes);
}

since(200) ndrange_t ndrange_${N}D(const size_t *offsets, const size_t *sizes, const size_t *local_sizes) {
  return range_of($N, offsets, sizes, local_sizes);
}
#pragma end

since(200) uint get_kernel_work_group_size(void) { return MAX_GROUP_SIZE; }

// The most work-items that one step runs.
since(200) uint get_kernel_preferred_work_group_size_multiple(void) { return 16; }

// Where the local size is left to the runtime, this is the most that it could choose.
static uint group_items(ndrange_t range) {
  const uint *local_sizes = RANGE_WORDS(range, CHILD_LOCAL_SIZE);
  uint3 sizes = min(vload3(0, local_sizes[0] ? local_sizes : RANGE_WORDS(range, CHILD_GLOBAL_SIZE)), MAX_GROUP_SIZE);
  return min((ulong)sizes.x * sizes.y * sizes.z, (ulong)MAX_GROUP_SIZE);
}

since(200) uint get_kernel_sub_group_count_for_ndrange(ndrange_t range, uint sub_group_size) {
  return (group_items(range) + sub_group_size - 1) / sub_group_size;
}

since(200) uint get_kernel_max_sub_group_size_for_ndrange(ndrange_t range, uint sub_group_size) {
  return sub_group_size;
}
