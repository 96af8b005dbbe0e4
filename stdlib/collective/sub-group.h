// A sub-group is work-items with consecutive linear ids, which run in the lanes of one step. Only the last of a group may
// be smaller. The compiler's collectives heed only the work-items that are active, so a function that all must reach is
// the same as its `non_uniform` twin.
#define collective since(200) __attribute__((always_inline))

#define SUB_GROUP_SIZE __ir_sub_group_size(0)
#define SUB_GROUP_LANE (__ir_local_linear_id(0) % SUB_GROUP_SIZE)
