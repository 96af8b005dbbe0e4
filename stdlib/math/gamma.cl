// The gamma function and its logarithm, in double for both types. Small arguments step to within 1/2 of 1 by
// gamma(x + 1) = x gamma(x). Large ones use Stirling's formula, and negative ones its reflection,
// gamma(x) gamma(-x) = -pi / (x sinpi(x)).

#include "formats.h"

#define STIRLING_START 12

// The factorials up to here fit a double, and stepping gives them exactly.
#define LAST_EXACT_FACTORIAL 23

// 1 / gamma(1 + f) - 1, for f within 1/2 of zero.
static INLINE double reciprocal_excess(double f) { return f * __gamma_polynomial(f); }

// Every factor is exact, as it is x less an integer and no greater than x.
static double stepped_gamma(double x) {
  double product = 1;
  double y = x;
  while (y > 1.5) product *= --y;
  while (y < -0.5) product *= y++;
  bool below = y < 0.5;
  double reciprocal = 1 + reciprocal_excess(below ? y : y - 1);
  return below ? 1 / (product * y * reciprocal) : product / reciprocal;
}

// The power is taken in two halves, as it overflows long before the result does, or before its reflection vanishes.
static double stirling_gamma(double x) {
  double a = AT_MOST(fabs(x), 200.0);
  double root = powr(a, 0.5 * a - 0.25);
  double rest = root * exp(-a) * __stirling_polynomial(1 / a);
  return x > 0 ? rest * root : M_PI / (a * sinpi(x) * rest) / root;
}

static INLINE bool is_pole(double x) { return (x <= 0) & (x == floor(x)); }

elementwise double tgamma(double x) {
  if ((x < 0) & is_pole(x)) return NAN;
  if ((fabs(x) < STIRLING_START) | ((fabs(x) <= LAST_EXACT_FACTORIAL) & (x == floor(x)))) return stepped_gamma(x);
  return stirling_gamma(x);
}

elementwise double lgamma(double x) {
  double a = fabs(x);
  if (is_pole(x) | (a == INFINITY)) return INFINITY;
  if (a < 0x1p-60) return -log(a);
  if ((x >= 0.5) & (x <= 2.5)) {
    // Around the zeros at 1 and 2, gamma(x) - 1 is found without cancellation.
    double excess = reciprocal_excess(x < 1.5 ? x - 1 : x - 2);
    return log1p(((x < 1.5 ? 0 : x - 2) - excess) / (1 + excess)) + 0;
  }
  if (a < STIRLING_START) return log(fabs(stepped_gamma(x)));
  double positive = (a - 0.5) * (log(a) - 1) + (log(__stirling_polynomial(1 / a)) - 0.5);
  return x > 0 ? positive : log(M_PI / fabs(a * sinpi(x))) - positive;
}

elementwise float tgamma(float x) { return (float)tgamma((double)x); }
elementwise float lgamma(float x) { return (float)lgamma((double)x); }

elementwise int __gamma_sign(double x) { return is_pole(x) ? 0 : (x < 0) & (sinpi(x) < 0) ? -1 : 1; }
elementwise int __gamma_sign(float x) { return __gamma_sign((double)x); }
