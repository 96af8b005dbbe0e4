// The queries, barriers and shuffles of sub-groups.
#include "operations.h"
#include "sub-group.h"

collective uint get_max_sub_group_size(void) { return SUB_GROUP_SIZE; }
collective uint get_sub_group_id(void) { return __ir_local_linear_id(0) / SUB_GROUP_SIZE; }
collective uint get_sub_group_local_id(void) { return SUB_GROUP_LANE; }
collective uint get_num_sub_groups(void) { return (GROUP_ITEMS + SUB_GROUP_SIZE - 1) / SUB_GROUP_SIZE; }

collective uint get_sub_group_size(void) {
  uint size = min(SUB_GROUP_SIZE, GROUP_ITEMS - get_sub_group_id() * SUB_GROUP_SIZE);
  return __ir_whole_sub_groups(0) ? SUB_GROUP_SIZE : size;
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
#pragma for N in _ 2 3 4 8 16
collective $T$N sub_group_broadcast($T$N value, uint index) { return __ir_exchange_from(value, index); }
collective $T$N sub_group_non_uniform_broadcast($T$N value, uint index) { return __ir_exchange_from(value, index); }
#pragma end

collective $T sub_group_broadcast_first($T value) {
  return __ir_exchange_from(value, __ir_reduce_min(SUB_GROUP_LANE, SUB_GROUP_SIZE));
}

collective $T sub_group_shuffle($T value, uint index) { return __ir_exchange_from(value, index); }
collective $T sub_group_shuffle_xor($T value, uint mask) { return __ir_exchange_xor(value, mask); }
collective $T sub_group_shuffle_up($T value, uint delta) { return __ir_exchange_add(value, -delta); }
collective $T sub_group_shuffle_down($T value, uint delta) { return __ir_exchange_add(value, delta); }
collective $T sub_group_rotate($T value, int delta) { return __ir_exchange_add(value, delta); }

collective $T sub_group_clustered_rotate($T value, int delta, uint cluster) {
  return __ir_exchange_from(value, (SUB_GROUP_LANE & -cluster) | ((SUB_GROUP_LANE + delta) & (cluster - 1)));
}
#pragma end
