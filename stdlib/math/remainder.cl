// fmod, remainder and remquo, by long division in floating point. Every step is exact. One step gives a quotient of
// half the significand's length, which is usually all of it.

#include "formats.h"

#define DIGIT_BITS_float 11
#define DIGIT_BITS_double 26

// remquo reports this many bits of the quotient.
#define QUOTIENT_BITS 7

#pragma for T in float double

static INLINE bool one_step_divides($T a, $T b) { return a < b * (1 << DIGIT_BITS_$T); }

// a modulo b, where one step divides them. The quotient may have been rounded up to the next integer.
static INLINE $T divide_once($T a, $T b, private $T *quotient) {
  $T q = floor(a / b);
  $T rest = a < b ? a : a - q * __high_half(b) - q * (b - __high_half(b));
  *quotient = rest < 0 ? q - 1 : q;
  return rest < 0 ? rest + b : rest;
}

// Takes multiples of b out of a until one step is left, keeping the low bits of the quotient.
static RARE $T shorten($T a, $T b) {
  if (!((a < INFINITY) & (b > 0))) return NAN;
  while (!one_step_divides(a, b)) {
    $T quotient;
    int shift = __ir_smax(ilogb(a) - ilogb(b) - (DIGIT_BITS_$T - 1), QUOTIENT_BITS);
    a = divide_once(a, ldexp(b, shift), &quotient);
  }
  return a;
}

static INLINE $T divide_down($T a, $T b, private $T *quotient) {
  if (!one_step_divides(a, b)) a = shorten(a, b);
  return divide_once(a, b, quotient);
}

static INLINE $T divide_to_nearest($T a, $T b, private $T *quotient) {
  $T q;
  $T rest = divide_down(a, b, &q);
  bool up = (rest > b - rest) | ((rest == b - rest) & (0.5f * q != floor(0.5f * q)));
  *quotient = up ? q + 1 : q;
  return up ? rest - b : rest;
}

elementwise $T fmod($T x, $T y) {
  $T quotient;
  return copysign(divide_down(fabs(x), fabs(y), &quotient), x);
}

elementwise $T remainder($T x, $T y) {
  $T quotient;
  return __times_sign(divide_to_nearest(fabs(x), fabs(y), &quotient), x);
}

// A quotient that is NaN converts to zero.
elementwise int __remquo_quotient($T x, $T y) {
  $T quotient;
  divide_to_nearest(fabs(x), fabs(y), &quotient);
  int bits = (int)quotient & ((1 << QUOTIENT_BITS) - 1);
  return __has_sign(x) == __has_sign(y) ? bits : -bits;
}

#pragma end
