// The atomic functions of OpenCL C 2.0. Every wasm atomic is sequentially consistent across all threads, which
// satisfies any order and scope, so the three forms of a function differ only in the parameters that they ignore.

#define ORDER_DEFAULT
#define ORDER_GIVEN , memory_order order
#define ORDER_SCOPED , memory_order order, memory_scope scope
#define ORDERS_DEFAULT
#define ORDERS_GIVEN , memory_order success, memory_order failure
#define ORDERS_SCOPED , memory_order success, memory_order failure, memory_scope scope

#pragma for T in int uint long ulong half float double
since(200) void atomic_init(volatile atomic_$T *object, $T value) { *($T *)object = value; }
#pragma end

#define COMBINE_add(x, y) ((x) + (y))
#define COMBINE_min fmin
#define COMBINE_max fmax

#pragma for OP in add min max
#pragma for T in float double
static $T fetch_$OP($T *object, $T operand) { return __ir_atomic_f$OP(object, operand); }
#pragma end

static half fetch_$OP(half *object, half operand) {
  for (half old = __ir_atomic_load(object);;) {
    half found = __ir_atomic_cmpxchg(object, old, COMBINE_$OP(old, operand));
    if (as_short(found) == as_short(old)) return old;
    old = found;
  }
}
#pragma end

#pragma for SUFFIX,FORM in _,DEFAULT _explicit,GIVEN _explicit,SCOPED

#pragma for T,BITS in int,int uint,uint long,long ulong,ulong half,short float,int double,long
since(200) $T atomic_load$SUFFIX(volatile atomic_$T *object ORDER_$FORM) {
  return as_$T(__ir_atomic_load(($BITS *)object));
}

since(200) void atomic_store$SUFFIX(volatile atomic_$T *object, $T desired ORDER_$FORM) {
  __ir_atomic_store(($BITS *)object, as_$BITS(desired));
}

since(200) $T atomic_exchange$SUFFIX(volatile atomic_$T *object, $T desired ORDER_$FORM) {
  return as_$T(__ir_atomic_xchg(($BITS *)object, as_$BITS(desired)));
}

#pragma for NAME in atomic_compare_exchange_strong atomic_compare_exchange_weak
since(200) bool $NAME$SUFFIX(volatile atomic_$T *object, $T *expected, $T desired ORDERS_$FORM) {
  $BITS wanted = as_$BITS(*expected);
  $BITS found = __ir_atomic_cmpxchg(($BITS *)object, wanted, as_$BITS(desired));
  if (found != wanted) *expected = as_$T(found);
  return found == wanted;
}
#pragma end
#pragma end

#pragma for T,SIGN in int,s uint,u long,s ulong,u
#pragma for NAME,OP in add,add sub,sub and,and or,or xor,xor min,${SIGN}min max,${SIGN}max
since(200) $T atomic_fetch_$NAME$SUFFIX(volatile atomic_$T *object, $T operand ORDER_$FORM) {
  return __ir_atomic_$OP(($T *)object, operand);
}
#pragma end
#pragma end

#pragma for T in half float double
#pragma for NAME,OP,OPERAND in add,add,operand sub,add,-operand min,min,operand max,max,operand
since(200) $T atomic_fetch_$NAME$SUFFIX(volatile atomic_$T *object, $T operand ORDER_$FORM) {
  return fetch_$OP(($T *)object, $OPERAND);
}
#pragma end
#pragma end

since(200) bool atomic_flag_test_and_set$SUFFIX(volatile atomic_flag *object ORDER_$FORM) {
  return __ir_atomic_xchg((int *)object, 1) != 0;
}

since(200) void atomic_flag_clear$SUFFIX(volatile atomic_flag *object ORDER_$FORM) {
  __ir_atomic_store((int *)object, 0);
}

#pragma end
