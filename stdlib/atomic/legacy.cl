// The atomic functions of OpenCL C 1.x, which take plain integers. The extensions spell them `atom_`, and only that
// spelling has 64-bit forms in the specification; other implementations accept both, as this does.

#pragma for SPACE in global local

#pragma for PREFIX in atomic atom
#pragma for T,SIGN in int,s uint,u long,s ulong,u

#pragma for NAME,OP in add,add sub,sub xchg,xchg and,and or,or xor,xor min,${SIGN}min max,${SIGN}max
$T ${PREFIX}_$NAME(volatile $SPACE $T *object, $T operand) { return __ir_atomic_$OP(object, operand); }
#pragma end

$T ${PREFIX}_inc(volatile $SPACE $T *object) { return __ir_atomic_add(object, ($T)1); }
$T ${PREFIX}_dec(volatile $SPACE $T *object) { return __ir_atomic_sub(object, ($T)1); }

$T ${PREFIX}_cmpxchg(volatile $SPACE $T *object, $T expected, $T desired) {
  return __ir_atomic_cmpxchg(object, expected, desired);
}

#pragma end

float ${PREFIX}_xchg(volatile $SPACE float *object, float desired) {
  return as_float(__ir_atomic_xchg((volatile $SPACE int *)object, as_int(desired)));
}
#pragma end

#pragma end
