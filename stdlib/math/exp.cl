// Exponential and hyperbolic functions. Each writes its argument as n log(2) + r, with n an integer and r so small
// that a short polynomial gives e^r, and builds 2^n from the bits of n. None has a branch: in a Gaussian, underflow
// is the rule.

#include "formats.h"

// Beyond these powers of two, any result is zero or infinite.
#define UNDERFLOW_float -160.0f
#define UNDERFLOW_double -1100.0
#define OVERFLOW_float 130.0f
#define OVERFLOW_double 1026.0

#pragma for T,U in float,uint double,ulong

#define TWO_STEP_ROUNDER_$T (ROUNDER_$T + 2 * BIAS_$T)

// x 2^n, given n + TWO_STEP_ROUNDER. Two factors reach the denormals and infinity, which one cannot.
static INLINE $T scale($T x, $T rounded) {
  $U first = as_$U(rounded) >> 1;
  return x * __power_of_two(as_$T(first)) * __power_of_two(as_$T(as_$U(rounded) - first));
}

static INLINE $T reduce($T x, $T n) { return x - n * LN2_1_$T - n * LN2_2_$T; }

// Keeps x within reach of `scale`, where `unit` is what doubles the result.
static INLINE $T limit($T x, $T unit) { return CLAMP(x, UNDERFLOW_$T * unit, OVERFLOW_$T * unit); }

elementwise $T exp($T x) {
  x = limit(x, ($T)M_LN2);
  $T rounded = x * ($T)M_LOG2E + TWO_STEP_ROUNDER_$T;
  $T r = reduce(x, rounded - TWO_STEP_ROUNDER_$T);
  return scale(1 + r * __exp_polynomial(r), rounded);
}

elementwise $T exp2($T x) {
  x = limit(x, ($T)1);
  $T rounded = x + TWO_STEP_ROUNDER_$T;
  $T r = x - (rounded - TWO_STEP_ROUNDER_$T);
  return scale(1 + r * __exp2_polynomial(r), rounded);
}

elementwise $T exp10($T x) {
  x = limit(x, LOG10_2_1_$T);
  $T rounded = x * ($T)(M_LN10 * M_LOG2E) + TWO_STEP_ROUNDER_$T;
  $T n = rounded - TWO_STEP_ROUNDER_$T;
  $T r = x - n * LOG10_2_1_$T - n * LOG10_2_2_$T;
  return scale(1 + r * __exp10_polynomial(r), rounded);
}

// e^(high + low), for an exponent that has more bits than one number holds and is at most a little out of range.
INLINE $T __exp_of_sum($T high, $T low) {
  $T rounded = (high + low) * ($T)M_LOG2E + TWO_STEP_ROUNDER_$T;
  $T r = reduce(high, rounded - TWO_STEP_ROUNDER_$T) + low;
  return scale(1 + r * __exp_polynomial(r), rounded);
}

// 2^(high + low) likewise.
INLINE $T __exp2_of_sum($T high, $T low) {
  $T rounded = (high + low) + TWO_STEP_ROUNDER_$T;
  $T r = (high - (rounded - TWO_STEP_ROUNDER_$T)) + low;
  return scale(1 + r * __exp2_polynomial(r), rounded);
}

// (e^x - 1) / 2, for x whose n is above -BIAS and at most BIAS + 1. The halving keeps that last power finite.
static INLINE $T half_expm1($T x) {
  const $T rounder = ROUNDER_$T + (BIAS_$T - 1);
  $T rounded = x * ($T)M_LOG2E + rounder;
  $T r = reduce(x, rounded - rounder);
  $T power = __power_of_two(rounded);
  return power * (r + r * r * __expm1_polynomial(r)) + (power - 0.5f);
}

// Where a function is x to the last bit, this keeps the sign of a zero and the last bits of a denormal.
static INLINE $T unless_tiny($T x, $T result) { return fabs(x) < 0.5f / WHOLE_$T ? x : result; }

elementwise $T expm1($T x) {
  return unless_tiny(x, 2 * half_expm1(CLAMP(x, ($T)-40, (BIAS_$T + 1.25f) * ($T)M_LN2)));
}

elementwise $T tanh($T x) {
  $T t = half_expm1(2 * AT_MOST(fabs(x), ($T)20));
  return unless_tiny(x, copysign(t / (t + 1), x));
}

// sinh(a) for sign = -1 and cosh(a) for sign = 1, by the addition theorems on n log(2) and r. The powers are halved
// once more than those ask, to stay finite for as long as the result does.
static INLINE $T hyperbolic($T a, $T sign) {
  const $T rounder = ROUNDER_$T + (BIAS_$T - 2);
  a = AT_MOST(a, (BIAS_$T + 2.25f) * ($T)M_LN2);
  $T rounded = a * ($T)M_LOG2E + rounder;
  $T r = reduce(a, rounded - rounder);
  $T z = r * r;
  $T rising = __power_of_two(rounded);
  $T falling = sign * 0.0625f / rising;
  $T own = rising + falling;
  $T other = rising - falling;
  return 2 * (own + (other * (r + r * z * __sinh_polynomial(z)) + own * (z * __cosh_polynomial(z))));
}

elementwise $T sinh($T x) { return unless_tiny(x, copysign(hyperbolic(fabs(x), ($T)-1), x)); }
elementwise $T cosh($T x) { return hyperbolic(fabs(x), ($T)1); }

#pragma end
