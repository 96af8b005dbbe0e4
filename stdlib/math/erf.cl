// The error function and its complement. Near zero, erf is a polynomial. Further out, erfc is exp(-x^2) times a slowly
// changing factor, a polynomial in a variable that folds the whole tail into a short range.

#include "formats.h"

#pragma for T in float double

static INLINE $T small_erf($T x) { return x * __erf_polynomial(x * x); }

static INLINE $T erfc_tail($T a) {
  a = AT_MOST(a, ERFC_END_$T);
  $T factor = __erfc_polynomial((a - ERFC_CENTER_$T) / (a + ERFC_CENTER_$T)) / (a + ERFC_CENTER_$T);
  // The exponential would magnify the rounding of a^2, so the square comes in two parts.
  $T head = __high_half(a);
  return __exp_of_sum(-head * head, (head - a) * (head + a)) * factor;
}

elementwise $T erf($T x) { return fabs(x) < ERFC_START_$T ? small_erf(x) : copysign(1 - erfc_tail(fabs(x)), x); }

elementwise $T erfc($T x) {
  $T tail = erfc_tail(fabs(x));
  return fabs(x) < ERFC_START_$T ? 1 - small_erf(x) : x < 0 ? 2 - tail : tail;
}

#pragma end
