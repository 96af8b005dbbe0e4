// Square and cube roots.

#include "formats.h"

#pragma for T,U,CBRT_STEPS in float,uint,1 double,ulong,2

elementwise $T sqrt($T x) { return __ir_sqrt(x); }
elementwise $T rsqrt($T x) { return 1 / sqrt(x); }

// A third of the exponent is taken out. A polynomial gives 8 bits of the rest; each Halley step triples them.
elementwise $T cbrt($T x) {
  const $T rounder = ROUNDER_$T + BIAS_$T;
  $T e;
  $T m = __split(fabs(x), &e);
  $T rounded = e * (($T)1 / 3) + rounder;
  m *= __power_of_two(e - 3 * (rounded - rounder) + rounder);
  $T root = __cbrt_polynomial(m);
  for (int step = 0; step < $CBRT_STEPS; step++) {
    $T cube = root * root * root;
    root -= root * (cube - m) / (2 * cube + m);
  }
  return __is_finite(e) ? copysign(root * __power_of_two(rounded), x) : x;
}

// Works in units of a power of two near the greater operand, so that the squares neither overflow nor vanish.
elementwise $T hypot($T x, $T y) {
  x = fabs(x);
  y = fabs(y);
  $U unit = as_$U(CLAMP(__ir_pmax(x, y), NORMAL_$T, 1 / NORMAL_$T)) & as_$U(($T)INFINITY);
  $T inverse = as_$T(2 * as_$U(($T)1) - unit);
  $T a = x * inverse;
  $T b = y * inverse;
  return (x == INFINITY) | (y == INFINITY) ? INFINITY : sqrt(a * a + b * b) * as_$T(unit);
}

#pragma end
