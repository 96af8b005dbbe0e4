// Work-group collectives. Each work-item puts its value in local memory, and after a barrier the first combines them
// all. The others cost nothing meanwhile, as idle work-items are not run. The order is fixed, so results do not depend
// on how many work-items run side by side.
#include "operations.h"

#define collective since(200) __attribute__((always_inline))

#pragma for T,LEAST,GREATEST,HAS_BITS in int,INT_MIN,INT_MAX,1 uint,0,UINT_MAX,1 \
                                         long,LONG_MIN,LONG_MAX,1 ulong,0,ULONG_MAX,1 \
                                         float,-INFINITY,INFINITY,0 double,-INFINITY,INFINITY,0
// Between two calls a work-item touches only its own value, and reads `result`, which no call writes before a barrier.
typedef struct {
  $T values[MAX_GROUP_SIZE];
  $T result;
} Board_$T;

static __attribute__((always_inline)) local Board_$T *post($T value) {
  local Board_$T board;
  board.values[__ir_local_linear_id(0)] = value;
  __ir_barrier();
  return &board;
}

collective $T work_group_broadcast($T value, size_t x, size_t y, size_t z) {
  local Board_$T *board = post(value);
  $T chosen = board->values[((z * __ir_local_size(1) + y) * __ir_local_size(0) + x) % MAX_GROUP_SIZE];
  __ir_barrier();
  return chosen;
}

collective $T work_group_broadcast($T value, size_t x, size_t y) { return work_group_broadcast(value, x, y, 0); }
collective $T work_group_broadcast($T value, size_t x) { return work_group_broadcast(value, x, 0, 0); }

#pragma for OP,NEEDS_BITS in add,0 mul,0 min,0 max,0 and,1 or,1 xor,1
#if $HAS_BITS >= $NEEDS_BITS
static __attribute__((noinline)) $T total_$OP(local $T *values, uint count) {
  ${T}8 partial = IDENTITY_$OP($LEAST, $GREATEST);
  uint done = 0;
  for (; done + 8 <= count; done += 8) partial = COMBINE_$OP(partial, vload8(0, values + done));
  ${T}4 quarters = COMBINE_$OP(partial.lo, partial.hi);
  ${T}2 halves = COMBINE_$OP(quarters.lo, quarters.hi);
  $T total = COMBINE_$OP(halves.x, halves.y);
  for (; done < count; done++) total = COMBINE_$OP(total, values[done]);
  return total;
}

collective $T work_group_reduce_$OP($T value) {
  local Board_$T *board = post(value);
  if (__ir_local_linear_id(0) == 0) board->result = total_$OP(board->values, GROUP_ITEMS);
  __ir_barrier();
  return board->result;
}

static __attribute__((noinline)) void accumulate_$OP(local $T *values, uint count) {
  $T before = IDENTITY_$OP($LEAST, $GREATEST);
  for (uint item = 0; item < count; item++) {
    $T value = values[item];
    values[item] = before;
    before = COMBINE_$OP(before, value);
  }
}

collective $T work_group_scan_exclusive_$OP($T value) {
  local Board_$T *board = post(value);
  if (__ir_local_linear_id(0) == 0) accumulate_$OP(board->values, GROUP_ITEMS);
  __ir_barrier();
  return board->values[__ir_local_linear_id(0)];
}

collective $T work_group_scan_inclusive_$OP($T value) {
  $T before = work_group_scan_exclusive_$OP(value);
  return COMBINE_$OP(before, value);
}
#endif
#pragma end
#pragma end

collective int work_group_all(int predicate) { return work_group_reduce_min((int)(predicate != 0)); }
collective int work_group_any(int predicate) { return work_group_reduce_max((int)(predicate != 0)); }

#pragma for KIND in reduce scan_exclusive scan_inclusive
#pragma for OP in add mul min max
collective half work_group_${KIND}_$OP(half value) { return work_group_${KIND}_$OP((float)value); }
#pragma end

#pragma for OP in and or xor
collective int work_group_${KIND}_logical_$OP(int predicate) { return work_group_${KIND}_$OP(predicate ? 1 : 0) & 1; }
#pragma end
#pragma end

collective half work_group_broadcast(half value, size_t x, size_t y, size_t z) {
  return as_half((ushort)work_group_broadcast((uint)as_ushort(value), x, y, z));
}

collective half work_group_broadcast(half value, size_t x, size_t y) { return work_group_broadcast(value, x, y, 0); }
collective half work_group_broadcast(half value, size_t x) { return work_group_broadcast(value, x, 0, 0); }
