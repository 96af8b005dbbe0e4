// Reading and changing the exponent of a number.

#include "formats.h"

#pragma for T,I,U in float,int,uint double,long,ulong

static INLINE bool has_exponent($T x) { return (x != 0) & __is_finite(x); }
static INLINE $T normalized($T x) { return fabs(x) < NORMAL_$T ? x * WHOLE_$T : x; }

static INLINE int exponent_of($T x) {
  int biased = (int)(as_$U(fabs(normalized(x))) >> FRACTION_BITS_$T);
  return biased - (fabs(x) < NORMAL_$T ? BIAS_$T + FRACTION_BITS_$T : BIAS_$T);
}

elementwise int ilogb($T x) {
  return has_exponent(x) ? exponent_of(x) : x == 0 ? FP_ILOGB0 : x != x ? FP_ILOGBNAN : INT_MAX;
}

elementwise $T logb($T x) { return has_exponent(x) ? ($T)exponent_of(x) : x == 0 ? -INFINITY : fabs(x); }

elementwise int __frexp_exponent($T x) { return has_exponent(x) ? exponent_of(x) + 1 : 0; }

elementwise $T __frexp($T x) {
  return has_exponent(x) ? as_$T((as_$U(normalized(x)) & ~as_$U(($T)INFINITY)) | as_$U(($T)0.5f)) : x;
}

// Takes from n as much as one normal power of two can hold, and gives that power.
static INLINE $T take_power_$T(private int *n) {
  int taken = __ir_smin(__ir_smax(*n, 1 - BIAS_$T), BIAS_$T);
  *n -= taken;
  return as_$T(($U)(uint)(taken + BIAS_$T) << FRACTION_BITS_$T);
}

// Three powers span the whole range. The most extreme comes last, so a product that was rounded earlier ends as zero.
elementwise $T ldexp($T x, broadcast int n) {
  $T last = take_power_$T(&n);
  $T middle = take_power_$T(&n);
  return x * take_power_$T(&n) * middle * last;
}

#pragma end
