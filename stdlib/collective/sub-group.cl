// Sub-groups: four work-items with consecutive linear ids, which run in the lanes of one step. Only the last of a group
// may be smaller, and what its missing lanes hold is garbage.
#include "operations.h"

#define collective since(200) __attribute__((always_inline))

collective uint get_max_sub_group_size(void) { return SUB_GROUP_SIZE; }
collective uint get_sub_group_id(void) { return __ir_local_linear_id(0) / SUB_GROUP_SIZE; }
collective uint get_sub_group_local_id(void) { return __ir_local_linear_id(0) % SUB_GROUP_SIZE; }
collective uint get_num_sub_groups(void) { return (GROUP_ITEMS + SUB_GROUP_SIZE - 1) / SUB_GROUP_SIZE; }

collective uint get_sub_group_size(void) {
  return min((uint)SUB_GROUP_SIZE, GROUP_ITEMS - get_sub_group_id() * SUB_GROUP_SIZE);
}

collective uint get_enqueued_num_sub_groups(void) {
  uint items = __ir_enqueued_local_size(0) * __ir_enqueued_local_size(1) * __ir_enqueued_local_size(2);
  return (items + SUB_GROUP_SIZE - 1) / SUB_GROUP_SIZE;
}

collective void sub_group_barrier(cl_mem_fence_flags flags) { __ir_rendezvous(); }

collective void sub_group_barrier(cl_mem_fence_flags flags, memory_scope scope) {
  atomic_work_item_fence(flags, memory_order_acq_rel, scope);
  __ir_rendezvous();
}

#pragma for T in char uchar short ushort int uint long ulong half float double
collective $T sub_group_shuffle($T value, uint index) {
  $T first = __ir_exchange(value, 0, 0, 0, 0), second = __ir_exchange(value, 1, 1, 1, 1);
  $T third = __ir_exchange(value, 2, 2, 2, 2), fourth = __ir_exchange(value, 3, 3, 3, 3);
  return index & 2 ? (index & 1 ? fourth : third) : (index & 1 ? second : first);
}

collective $T sub_group_shuffle_xor($T value, uint mask) {
  $T beside = __ir_exchange(value, 1, 0, 3, 2);
  $T across = __ir_exchange(value, 2, 3, 0, 1), opposite = __ir_exchange(value, 3, 2, 1, 0);
  return mask & 2 ? (mask & 1 ? opposite : across) : (mask & 1 ? beside : value);
}

collective $T sub_group_broadcast($T value, uint index) { return sub_group_shuffle(value, index); }
#pragma end

#pragma for T,LEAST,GREATEST in int,INT_MIN,INT_MAX uint,0,UINT_MAX long,LONG_MIN,LONG_MAX ulong,0,ULONG_MAX \
                                half,-INFINITY,INFINITY float,-INFINITY,INFINITY double,-INFINITY,INFINITY
#pragma for OP in add min max
collective $T sub_group_scan_inclusive_$OP($T value) {
  uint lane = get_sub_group_local_id();
  $T previous = __ir_exchange(value, 0, 0, 1, 2);
  $T pair = lane >= 1 ? COMBINE_$OP(previous, value) : value;
  $T earlier = __ir_exchange(pair, 0, 0, 0, 1);
  return lane >= 2 ? COMBINE_$OP(earlier, pair) : pair;
}

collective $T sub_group_scan_exclusive_$OP($T value) {
  $T before = __ir_exchange(sub_group_scan_inclusive_$OP(value), 0, 0, 1, 2);
  return get_sub_group_local_id() >= 1 ? before : ($T)IDENTITY_$OP($LEAST, $GREATEST);
}

// The first lane always exists, and takes from the others only if they do.
collective $T sub_group_reduce_$OP($T value) {
  uint id = __ir_local_linear_id(0);
  $T beside = __ir_exchange(value, 1, 0, 3, 2);
  $T pair = id + 1 < GROUP_ITEMS ? COMBINE_$OP(value, beside) : value;
  $T across = __ir_exchange(pair, 2, 3, 0, 1);
  $T total = id + 2 < GROUP_ITEMS ? COMBINE_$OP(pair, across) : pair;
  return __ir_exchange(total, 0, 0, 0, 0);
}
#pragma end
#pragma end

collective int sub_group_all(int predicate) { return sub_group_reduce_min((int)(predicate != 0)); }
collective int sub_group_any(int predicate) { return sub_group_reduce_max((int)(predicate != 0)); }
