// The reductions, scans and votes of sub-groups.
#include "sub-group.h"

// A `half` is combined as a `float`, and rounded once.
#pragma for T,AS,HAS_BITS in char,char,1 uchar,uchar,1 short,short,1 ushort,ushort,1 int,int,1 uint,uint,1 \
                             long,long,1 ulong,ulong,1 half,float,0 float,float,0 double,double,0
#pragma for OP,NEEDS_BITS in add,0 mul,0 min,0 max,0 and,1 or,1 xor,1
#if $HAS_BITS >= $NEEDS_BITS
collective $T sub_group_clustered_reduce_$OP($T value, uint cluster) { return __ir_reduce_$OP(($AS)value, cluster); }
collective $T sub_group_non_uniform_reduce_$OP($T value) { return __ir_reduce_$OP(($AS)value, SUB_GROUP_SIZE); }
collective $T sub_group_non_uniform_scan_inclusive_$OP($T value) { return __ir_scan_inclusive_$OP(($AS)value); }
collective $T sub_group_non_uniform_scan_exclusive_$OP($T value) { return __ir_scan_exclusive_$OP(($AS)value); }
#endif
#pragma end

#pragma for KIND in reduce scan_inclusive scan_exclusive
#pragma for OP in add min max
collective $T sub_group_${KIND}_$OP($T value) { return sub_group_non_uniform_${KIND}_$OP(value); }
#pragma end
#pragma end

collective int sub_group_non_uniform_all_equal($T value) {
  return sub_group_non_uniform_all(value == sub_group_broadcast_first(value));
}
#pragma end

#pragma for OP in and or xor
collective int sub_group_clustered_reduce_logical_$OP(int predicate, uint cluster) {
  return __ir_reduce_$OP(predicate ? -1 : 0, cluster) & 1;
}

#pragma for KIND in reduce scan_inclusive scan_exclusive
collective int sub_group_non_uniform_${KIND}_logical_$OP(int predicate) {
  return sub_group_non_uniform_${KIND}_$OP(predicate ? -1 : 0) & 1;
}
#pragma end
#pragma end

#pragma for KIND in _ non_uniform_
collective int sub_group_${KIND}all(int predicate) { return sub_group_non_uniform_reduce_logical_and(predicate); }
collective int sub_group_${KIND}any(int predicate) { return sub_group_non_uniform_reduce_logical_or(predicate); }
#pragma end

collective int sub_group_elect(void) { return SUB_GROUP_LANE == __ir_reduce_min(SUB_GROUP_LANE, SUB_GROUP_SIZE); }
