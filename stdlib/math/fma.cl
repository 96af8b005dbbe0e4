// a * b + c with one rounding, which WebAssembly lacks. The product is made exact, in a double or a pair of them. Sums
// on the way are rounded to odd: an inexact one gets its last bit set, so that the final rounding never mistakes it
// for a tie (Boldo and Melquiond's method).

#include "formats.h"

// What the rounded sum of a and b lacks, exactly.
static INLINE double sum_error(double a, double b) {
  double sum = a + b;
  double from_b = sum - a;
  return (a - (sum - from_b)) + (b - from_b);
}

static INLINE double sum_to_odd(double a, double b) {
  ulong sum = as_ulong(a + b);
  double error = sum_error(a, b);
  ulong truncated = sum - ((sum ^ as_ulong(error)) >> 63);
  return as_double(fabs(error) > 0 ? truncated | 1 : sum);
}

static RARE float fma_near_tie(float a, float b, float c) { return (float)sum_to_odd((double)a * b, c); }

// Rounding twice goes wrong only if the first rounding ends half-way between two floats: at the 29th bit, unless they
// are denormal. Short operands often give such a sum exactly, which is harmless. Taking the larger term from an inexact
// sum is exact, and so does not give the other.
elementwise float fma(float a, float b, float c) {
  double product = (double)a * b;
  double sum = product + c;
  float result = (float)sum;
  bool may_tie = ((uint)as_ulong(sum) << 3 == 0x80000000U) | (fabs(result) <= FLT_MIN);
  bool is_inexact = (sum - product != c) | (sum - c != product);
  if (may_tie & is_inexact) result = fma_near_tie(a, b, c);
  return result;
}

// x rounded to 26 bits, which leaves a rest of 26 bits too.
static INLINE double rounded_half(double x) { return __high_half(as_double(as_ulong(x) + (1UL << 26))); }

// a * b + c as a head and a tail that is rounded to odd, if nothing on the way overflows or underflows.
static INLINE double long_fma(double a, double b, double c, private double *tail) {
  double a_high = rounded_half(a), a_low = a - a_high;
  double b_high = rounded_half(b), b_low = b - b_high;
  double product = a * b;
  double product_error = (a_high * b_high - product) + a_high * b_low + a_low * b_high + a_low * b_low;
  *tail = sum_to_odd(sum_error(product, c), product_error);
  return product + c;
}

// Works at the scale where the product is near 1.
static RARE double extreme_fma(double a, double b, double c) {
  if (!(__is_finite(a) & __is_finite(b)) | (a == 0) | (b == 0)) return a * b + c;
  int exponent = __frexp_exponent(a) + __frexp_exponent(b);
  int lead = __frexp_exponent(c) - exponent;
  if (!__is_finite(c) | ((c != 0) & (lead > 60))) return c;

  // Far below the last bit of the product, only the sign of c counts.
  double tail;
  double head = long_fma(__frexp(a), __frexp(b), ldexp(__frexp(c), __ir_smax(lead, -200)), &tail);
  double sum = head + tail;
  double result = ldexp(sum, exponent);

  // A denormal result was rounded twice. Mend it if the second rounding saw a tie and broke it the wrong way.
  double dropped = sum - ldexp(result, -exponent);
  bool wrong = (fabs(dropped) == ldexp(0.5, -1074 - exponent)) & (dropped * sum_error(head, tail) > 0);
  return wrong ? copysign(result + copysign(LEAST_double, dropped), sum) : result;
}

// An overflow on the way shows in the result. A product with a zero factor needs no tail, which might spoil its sign.
elementwise double fma(double a, double b, double c) {
  double tail;
  double head = long_fma(a, b, c, &tail);
  double result = tail == 0 ? head : head + tail;
  bool underflows = (fabs(a * b) < 0x1p-960) & (a != 0) & (b != 0);
  if (underflows | !__is_finite(result)) result = extreme_fma(a, b, c);
  return result;
}
