// Logarithms and inverse hyperbolic functions. With x = m 2^e and m near 1, log(m) = 2 atanh(s) for
// s = (m - 1) / (m + 1). That series is so short that the division pays for itself.

#include "formats.h"

#pragma for T in float double

// What log(m) falls short of m - 1. As 2s = (m - 1) - s (m - 1), the rounding of s touches only this small part.
static INLINE $T shortfall($T m) {
  $T s = (m - 1) / (m + 1);
  $T z = s * s;
  return s * ((m - 1) - z * __log_polynomial(z));
}

static INLINE $T log_near_one($T m) { return (m - 1) - shortfall(m); }

// log2(m) to about 23 bits in float and 30 in double, for powers of floats and for relaxed math.
INLINE $T __short_log2($T m) {
  $T s = (m - 1) / (m + 1);
  return s * __short_log2_polynomial(s * s);
}

static RARE $T log2_of_any($T x) {
  $T e;
  $T m = __split(x, &e);
  return e + log_near_one(m) * ($T)M_LOG2E;
}

elementwise $T log($T x) {
  $T e;
  $T m = __split_normal(x, &e);
  $T result = e * ($T)M_LN2 + log_near_one(m);
  if (!__is_positive_normal(x)) result = log2_of_any(x) * ($T)M_LN2;
  return result;
}

elementwise $T log2($T x) {
  $T e;
  $T m = __split_normal(x, &e);
  $T result = e + log_near_one(m) * ($T)M_LOG2E;
  if (!__is_positive_normal(x)) result = log2_of_any(x);
  return result;
}

elementwise $T log10($T x) {
  $T e;
  $T m = __split_normal(x, &e);
  $T result = e * LOG10_2_1_$T + (e * LOG10_2_2_$T + log_near_one(m) * ($T)M_LOG10E);
  if (!__is_positive_normal(x)) result = log2_of_any(x) * (LOG10_2_1_$T + LOG10_2_2_$T);
  return result;
}

// log(1 + x) + doublings log(2). What the sum u loses of x comes back through the derivative, 1 / u.
static INLINE $T log1p_doubled($T x, $T doublings) {
  $T u = 1 + x;
  $T e;
  $T m = __split_normal(u, &e);
  e += doublings;
  $T small = (x - (u - 1)) / u + e * LN2_2_$T;
  $T result = e * LN2_1_$T + ((m - 1) - (shortfall(m) - small));
  // Such a u is never denormal, so its logarithm is the same in every base.
  if (!__is_positive_normal(u)) result = log2_of_any(u);
  return result;
}

elementwise $T log1p($T x) { return copysign(log1p_doubled(x, ($T)0), x); }

// For huge arguments, whose squares might overflow, asinh and acosh are both log(2x).
elementwise $T asinh($T x) {
  $T a = fabs(x);
  bool huge = a > WHOLE_$T;
  $T excess = huge ? a : a + a * a / (1 + sqrt(1 + a * a));
  return copysign(log1p_doubled(excess, huge ? ($T)1 : 0), x);
}

elementwise $T acosh($T x) {
  bool huge = x > WHOLE_$T;
  $T excess = (x - 1) + (huge ? 0 : sqrt(x - 1) * sqrt(x + 1));
  return log1p_doubled(excess, huge ? ($T)1 : 0);
}

elementwise $T atanh($T x) {
  $T a = fabs(x);
  return copysign(0.5f * log1p_doubled(2 * (a / (1 - a)), ($T)0), x);
}

#pragma end
