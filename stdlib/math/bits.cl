// The steps on the representation of a number that the other files share.

#include "formats.h"

#pragma for T,I,U,HIGH_HALF in float,int,uint,0xfffff000U double,long,ulong,0xfffffffff8000000UL

INLINE bool __has_sign($T x) { return as_$I(x) < 0; }
INLINE bool __is_finite($T x) { return fabs(x) < INFINITY; }
INLINE bool __is_positive_normal($T x) { return (x >= NORMAL_$T) & (x <= GREATEST_$T); }

// x, negated if `sign` has its sign bit set.
INLINE $T __times_sign($T x, $T sign) { return as_$T(as_$U(x) ^ (as_$U(sign) & as_$U(($T)-0.0f))); }

// x, negated if the integer n is odd, given n + ROUNDER.
INLINE $T __negate_if_odd($T x, $T rounded) { return as_$T(as_$U(x) ^ (as_$U(rounded) << (8 * sizeof($T) - 1))); }

// The leading 12 bits of a float or 26 of a double. The product of two such numbers is exact.
INLINE $T __high_half($T x) { return as_$T(as_$U(x) & $HIGH_HALF); }

// 2^n, given n + BIAS + ROUNDER.
INLINE $T __power_of_two($T rounded) { return as_$T(as_$U(rounded) << FRACTION_BITS_$T); }

// Writes a positive normal x as m 2^exponent and gives m, which lies between sqrt(1/2) and sqrt(2).
INLINE $T __split_normal($T x, private $T *exponent) {
  $U offset = as_$U(x) - as_$U(($T)M_SQRT1_2);
#if FRACTION_BITS_$T == FRACTION_BITS_float
  *exponent = (int)offset >> FRACTION_BITS_float;
#else
  // SIMD has no conversion from 64-bit integers.
  *exponent = as_double(((offset + as_ulong(1.0)) >> FRACTION_BITS_double) | as_ulong(WHOLE_double)) -
              (WHOLE_double + BIAS_double);
#endif
  return as_$T((offset & (as_$U(NORMAL_$T) - 1)) + as_$U(($T)M_SQRT1_2));
}

// The same for any x. If that is not positive and finite, the exponent is its logarithm and m some ordinary number.
INLINE $T __split($T x, private $T *exponent) {
  bool denormal = x < NORMAL_$T;
  $T scaled_exponent;
  $T m = __split_normal(denormal ? x * WHOLE_$T : x, &scaled_exponent);
  $T special = x == 0 ? -INFINITY : x < 0 ? NAN : x;
  *exponent = (x > 0) & (x < INFINITY) ? scaled_exponent - (denormal ? ($T)FRACTION_BITS_$T : 0) : special;
  return m;
}

#pragma end
