// Sine, cosine and tangent. Sine and cosine take out a multiple of pi and share one polynomial, so that no lane has to
// choose between two. Pi comes in four parts, whose products with a moderate multiple are exact. A float beyond that
// range is done in double, and a double beyond it is multiplied by as many bits of 2/pi as it needs.

#include "formats.h"

// Up to here, the number of quarter turns has the 12 or 23 bits that the parts of pi leave free.
#define MODERATE_float 6400.0f
#define MODERATE_double 1.3e7

#pragma for T in float double

static INLINE $T minus_half_turns($T a, $T n) {
  return a - n * PI_1_$T - n * PI_2_$T - n * PI_3_$T - n * PI_4_$T;
}

// For r up to pi/2. No float gives more than 1, but there are too many doubles near the peak to know that of them.
static INLINE $T small_sin($T r) {
  $T z = r * r;
  $T wave = r + r * z * __sin_polynomial(z);
  return sizeof($T) == sizeof(float) ? wave : CLAMP(wave, ($T)-1, ($T)1);
}

// For r up to pi/4.
static INLINE $T small_tan($T r) {
  $T z = r * r;
  return r + r * z * __tan_polynomial(z);
}

static INLINE $T moderate_sin($T a) {
  $T rounded = a * ($T)M_1_PI + ROUNDER_$T;
  return __negate_if_odd(small_sin(minus_half_turns(a, rounded - ROUNDER_$T)), rounded);
}

// cos(a) = sin(a + pi/2), and the shift joins the multiple of pi, where it is exact.
static INLINE $T moderate_cos($T a) {
  $T rounded = (a * ($T)M_1_PI + 0.5f) + ROUNDER_$T;
  return __negate_if_odd(small_sin(minus_half_turns(a, (rounded - ROUNDER_$T) - 0.5f)), rounded);
}

static INLINE $T moderate_tan($T a) {
  $T quarters = rint(a * ($T)M_2_PI);
  $T half_turns = 0.5f * quarters;
  $T t = small_tan(minus_half_turns(a, half_turns));
  return half_turns == floor(half_turns) ? t : -1 / t;
}

#pragma end

static constant ulong two_over_pi[] = {TWO_OVER_PI_WORDS};

// The 64 bits of that table that follow the first `skipped`.
static INLINE ulong two_over_pi_bits(uint skipped) {
  uint word = skipped / 64;
  uint shift = skipped % 64;
  return two_over_pi[word] << shift | two_over_pi[word + 1] >> 1 >> (63 - shift);
}

// Writes a, which is beyond the moderate range, as quarters * pi/2 + r and gives r (Payne and Hanek's method).
static INLINE double reduce_huge(double a, private uint *quarters) {
  // a is significand 2^exponent. The bits of 2/pi that are skipped would add only whole turns.
  ulong significand = as_ulong(a) & (as_ulong(DBL_MIN) - 1) | as_ulong(DBL_MIN);
  int exponent = (int)(as_ulong(a) >> FRACTION_BITS_double) - (BIAS_double + FRACTION_BITS_double);
  uint skipped = __ir_smax(exponent + 62, 0);
  ulong middle = two_over_pi_bits(skipped + 64);
  ulong carried = __ir_umulhi(significand, two_over_pi_bits(skipped + 128));
  ulong low = significand * middle + carried;
  ulong high = significand * two_over_pi_bits(skipped) + __ir_umulhi(significand, middle) + (low < carried);

  // These 128 bits are the fraction of a turn. Without the quarters they are a signed fraction of one quarter.
  *quarters = (uint)((high + (1UL << 61)) >> 62);
  ulong sign = (long)(high << 2) >> 63;
  high = (high << 2 | low >> 62) ^ sign;
  low = low << 2 ^ sign;

  // No double is within 2^-62 of a multiple of pi/2, so `high` is not zero.
  ulong zeros = __ir_clz(high);
  ulong leading = high << zeros | low >> (64 - zeros);
  ulong radians = __ir_umulhi(leading, QUARTER_PI_WORD);
  double r = (double)radians * as_double((BIAS_double - 63 - zeros) << FRACTION_BITS_double);
  return a < INFINITY ? (sign ? -r : r) : NAN;
}

// sin(a + shift * pi/2)
static RARE double huge_wave(double a, uint shift) {
  uint quarters;
  double r = reduce_huge(a, &quarters);
  quarters += shift;
  double wave = quarters & 1 ? moderate_cos(fabs(r)) : small_sin(r);
  return quarters & 2 ? -wave : wave;
}

static INLINE double huge_sin(double a) { return huge_wave(a, 0); }
static INLINE double huge_cos(double a) { return huge_wave(a, 1); }

static RARE double huge_tan(double a) {
  uint quarters;
  double t = small_tan(reduce_huge(a, &quarters));
  return quarters & 1 ? -1 / t : t;
}

#pragma for F in sin cos tan
static RARE float huge_$F(float a) { return (float)$F((double)a); }
#pragma end

#pragma for T in float double

#pragma for F in sin cos tan
static INLINE $T positive_$F($T a) {
  $T result = moderate_$F(a);
  if (a > MODERATE_$T) result = huge_$F(a);
  return result;
}
#pragma end

elementwise $T sin($T x) { return __times_sign(positive_sin(fabs(x)), x); }
elementwise $T cos($T x) { return positive_cos(fabs(x)); }
elementwise $T tan($T x) { return __times_sign(positive_tan(fabs(x)), x); }

// x less the nearest even integer, which is exact and lies between -1 and 1.
static INLINE $T within_one_turn($T x) { return x - 2 * rint(0.5f * x); }

elementwise $T sinpi($T x) {
  $T t = within_one_turn(fabs(x));
  $T wave = small_sin(($T)M_PI * __ir_pmin(fabs(t), 1 - fabs(t)));
  // Adding zero turns -0 into +0, so that every zero takes the sign of x.
  return __times_sign(copysign(wave, t) + 0, x);
}

elementwise $T cospi($T x) { return small_sin(($T)M_PI * (0.5f - fabs(within_one_turn(x)))); }

elementwise $T tanpi($T x) {
  $T turn = within_one_turn(fabs(x));
  $T t = turn - rint(turn);
  $T small = small_tan(($T)M_PI * __ir_pmin(fabs(t), 0.5f - fabs(t)));
  $T magnitude = fabs(t) > 0.25f ? 1 / small : small;
  return __times_sign((t < 0) | (fabs(turn) == 1) ? -magnitude : magnitude, x);
}

#pragma end
