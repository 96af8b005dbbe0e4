// Powers, as 2^(y log2(x)). The exponential multiplies the error of the logarithm by y, so the logarithm needs more
// bits the greater y is: float is enough for a float with a small y, double for any float, and a double takes a pair.
// Small whole powers are products, which is quicker and gives 10^2 exactly. The choice depends on y alone wherever it
// can, since y is usually a constant or the same for all work-items.

#include "formats.h"

// The greatest y that a float logarithm serves.
#define SMALL_POWER 4

// The greatest whole power that pow multiplies out. 3^15 is the last such power that a float holds exactly, and every
// factor costs a double up to an ULP.
#define MOST_FACTORS_float 15
#define MOST_FACTORS_double 8

// x^factors. A constant bound on `factors` lets the loop unroll.
static INLINE double product(double x, uint factors, uint bound) {
  double result = factors & 1 ? x : 1;
  while ((bound >>= 1) != 0) {
    factors >>= 1;
    x *= x;
    result = factors & 1 ? result * x : result;
  }
  return result;
}

static INLINE float whole_power(float x, int n, uint bound) {
  double power = product(x, __ir_abs(n), bound);
  return (float)(n < 0 ? 1 / power : power);
}

// log2(x) to about 62 bits, as a high half plus `low`. It follows log.cl, with 3 atanh(s) = 3s + s^3 + ... and with
// each number that matters cut into a head, whose products are exact, and a tail.
static INLINE double long_log2(double x, private double *low) {
  double e;
  double m = __split(x, &e);
  double f = m - 1;
  double s = f / (m + 1);
  double head = as_double(as_ulong(s) & (~0UL << 36));
  double tail = ((f - 2 * head) - head * __high_half(f) - head * (f - __high_half(f))) / (m + 1);

  double z = s * s;
  double cube = head * head * head;
  double rest = tail * (3 + z + head * (s + head)) + s * (z * z) * __long_log_polynomial(z);
  double sum_head = __high_half(3 * head + cube + rest);
  double sum_tail = ((3 * head - sum_head) + cube) + rest;

  double log_head = sum_head * TWO_THIRDS_LOG2E_1_double;
  double log_tail = sum_tail * TWO_THIRDS_LOG2E_1_double + (sum_head + sum_tail) * TWO_THIRDS_LOG2E_2_double;
  double high = __high_half(e + log_head);
  *low = ((e - high) + log_head) + log_tail;
  return high;
}

// 2^(high + low). The parts may be NaN where `estimate`, their plain counterpart, is far out of range.
static INLINE double exp2_of_parts(double estimate, double high, double low) {
  bool in_range = fabs(estimate) < 1100;
  return __exp2_of_sum(in_range ? high : CLAMP(estimate, -1100.0, 1100.0), in_range ? low : 0);
}

// This is powr, whose special cases are those of its formula.
static INLINE double any_power(double x, double y) {
  double low;
  double high = long_log2(x, &low);
  double head = __high_half(y);
  return exp2_of_parts(y * high, head * high, (y - head) * high + y * low);
}

static RARE float any_power(float x, float y) { return (float)exp2(y * log2((double)x)); }

static INLINE double any_root(double x, int n) {
  double low;
  double high = long_log2(x, &low);
  // With 21 bits, the head has an exact product with any int.
  double head = as_double(as_ulong(high / n) & (~0UL << 32));
  return exp2_of_parts(high / n, head, ((high - head * n) + low) / n);
}

static INLINE float any_root(float x, int n) { return (float)exp2(log2((double)x) / n); }

// (m 2^e)^y for y up to SMALL_POWER. `done` tells whether the result is normal, as it must be.
static INLINE float small_power(float m, float e, float y, private bool *done) {
  const float rounder = ROUNDER_float + BIAS_float;
  float head = __high_half(y);
  float high = head * e;
  float low = (y - head) * e + y * __short_log2(m);
  float rounded = (high + low) + rounder;
  float r = (high - (rounded - rounder)) + low;
  *done = (fabs(y) < 0.9f) | (fabs(high + low) < BIAS_float - 2);
  return (1 + r * __exp2_polynomial(r)) * __power_of_two(rounded);
}

// The same for any finite y.
static INLINE float large_power(float m, float e, float y, private bool *done) {
  double exponent = CLAMP(y * (e + __short_log2((double)m)), -160.0, 130.0);
  float high = (float)exponent;
  *done = __is_finite(y);
  return __exp2_of_sum(high, (float)(exponent - high));
}

static INLINE float usual_power(float x, float y, private bool *done) {
  float e;
  float m = __split_normal(x, &e);
  float result = fabs(y) <= SMALL_POWER ? small_power(m, e, y, done) : large_power(m, e, y, done);
  *done &= __is_positive_normal(x);
  return result;
}

// A positive power of +0 is not left to the rare path, as pictures are full of them.
static INLINE bool vanishes(float x, float y) { return (as_uint(x) == 0) & (y > 0); }

#pragma for T in float double

static RARE $T signed_power($T x, $T y) {
  $T a = fabs(x);
  bool whole = y == rint(y);
  bool odd = whole & (0.5f * y != rint(0.5f * y));
  $T result = any_power(a, y);
  result = (y == 0) | (x == 1) | ((a == 1) & whole) ? 1 : result;
  return (x < 0) & (x > -INFINITY) & !whole ? NAN : odd ? copysign(result, x) : result;
}

elementwise $T rootn($T x, int n) {
  $T root = any_root(fabs(x), n);
  return n & 1 ? copysign(root, x) : (n == 0) | (x < 0) ? NAN : root;
}

#pragma end

elementwise float pown(float x, int n) { return whole_power(x, n, __ir_abs(n)); }
elementwise double pown(double x, int n) { return pow(x, (double)n); }

elementwise float powr(float x, float y) {
  bool done;
  float result = usual_power(x, y, &done);
  if (!done) result = vanishes(x, y) ? 0 : any_power(x, y);
  return result;
}

elementwise double powr(double x, double y) { return any_power(x, y); }

elementwise float pow(float x, float y) {
  if (y == 2) return x * x;
  if ((y == rint(y)) & (fabs(y) <= MOST_FACTORS_float)) return whole_power(x, (int)y, MOST_FACTORS_float);
  bool done;
  float result = usual_power(x, y, &done);
  if (!done) result = vanishes(x, y) ? 0 : signed_power(x, y);
  return result;
}

// Negative powers are left out: their products overflow while the results are still denormal.
elementwise double pow(double x, double y) {
  if ((y == rint(y)) & (y >= 0) & (y <= MOST_FACTORS_double)) return product(x, (int)y, MOST_FACTORS_double);
  double result = any_power(x, y);
  if (__has_sign(x) | (result != result)) result = signed_power(x, y);
  return result;
}
