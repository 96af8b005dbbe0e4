// Inverse trigonometric functions. Each finds a small angle by a polynomial and reflects it into place. The angle is
// converted to its unit first, so that the reflections of the `pi` forms are about exact numbers.

#include "formats.h"

#pragma for T in float double

// `mirror - angle` if `wanted`, else `angle`, for an angle from zero to `mirror`. It needs a mask but no blend.
static INLINE $T reflect($T angle, $T mirror, bool wanted) { return fabs((wanted ? mirror : 0) - angle); }

// asin(a) for a up to 1/2, and acos(a) / 2 above that.
static INLINE $T small_asin($T a) {
  $T rest = 0.5f - 0.5f * a;
  $T s = __ir_pmin(sqrt(rest), a);
  $T z = __ir_pmin(rest, a * a);
  return s + s * z * __asin_polynomial(z);
}

// The lesser of |y / x| and |x / y|.
INLINE $T __lesser_slope($T y, $T x) { return __ir_pmin(fabs(x), fabs(y)) / __ir_pmax(fabs(y), fabs(x)); }

// The angle of the point (x, y), given that of its mirror image in the first octant.
INLINE $T __place_angle($T angle, $T y, $T x, $T half_turn) {
  angle = reflect(angle, half_turn / 2, fabs(y) > fabs(x));
  return copysign((__has_sign(x) ? half_turn : 0) - angle, y);
}

// For t up to 1.
static INLINE $T small_atan($T t) {
  $T z = t * t;
  return t + t * z * __atan_polynomial(z);
}

#pragma for SUFFIX,HALF_TURN,RADIAN in _,M_PI,1 pi,1,M_1_PI

elementwise $T asin$SUFFIX($T x) {
  $T angle = small_asin(fabs(x)) * ($T)$RADIAN;
  return copysign(fabs(x) > 0.5f ? ($T)$HALF_TURN / 2 - 2 * angle : angle, x);
}

elementwise $T acos$SUFFIX($T x) {
  $T angle = small_asin(fabs(x)) * ($T)$RADIAN;
  return fabs(x) > 0.5f ? reflect(2 * angle, ($T)$HALF_TURN, x < 0) : ($T)$HALF_TURN / 2 - copysign(angle, x);
}

elementwise $T atan$SUFFIX($T x) {
  $T angle = small_atan(__ir_pmin(fabs(x), 1 / fabs(x))) * ($T)$RADIAN;
  return copysign(reflect(angle, ($T)$HALF_TURN / 2, fabs(x) > 1), x);
}

// On the diagonal, the slope may be 0 / 0 or infinity / infinity.
elementwise $T atan2$SUFFIX($T y, $T x) {
  $T angle = small_atan(__lesser_slope(y, x)) * ($T)$RADIAN;
  $T diagonal = x != 0 ? ($T)$HALF_TURN / 4 : 0;
  return __place_angle(fabs(x) == fabs(y) ? diagonal : angle, y, x, ($T)$HALF_TURN);
}

#pragma end
#pragma end
