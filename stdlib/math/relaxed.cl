// The quick forms for float: those that -cl-fast-relaxed-math selects, which the native_ functions share. They have no
// rare path and few selects: denormals, NaN and huge angles get no care. The half_ functions owe the same special
// cases as the ordinary ones, so they are the ordinary ones.

#include "formats.h"

// Adds n straight to the exponent. At the ends of the range r is zero, which gives exactly zero and infinity.
elementwise float __relaxed_exp2(float x) {
  x = CLAMP(x, (float)-BIAS_float, BIAS_float + 1.0f);
  float rounded = x + ROUNDER_float;
  float r = x - (rounded - ROUNDER_float);
  return as_float(as_uint(1 + r * __exp2_polynomial(r)) + (as_uint(rounded) << FRACTION_BITS_float));
}

elementwise float __relaxed_exp(float x) { return __relaxed_exp2(x * M_LOG2E_F); }
elementwise float __relaxed_exp10(float x) { return __relaxed_exp2(x * (float)(M_LN10 * M_LOG2E)); }

// Zero and negative numbers give `bottom`.
static INLINE float quick_log2(float x, float bottom) {
  float e;
  float m = __split_normal(x, &e);
  return e + (x <= 0 ? bottom : 0) + __short_log2(m);
}

elementwise float __relaxed_log2(float x) { return quick_log2(x, -INFINITY); }
elementwise float __relaxed_log(float x) { return __relaxed_log2(x) * M_LN2_F; }

// The reciprocal of this constant rounds too badly to multiply by.
elementwise float __relaxed_log10(float x) { return __relaxed_log2(x) / (float)(M_LN10 * M_LOG2E); }

// The finite bottom makes 0^0 come out as 1.
elementwise float __relaxed_powr(float x, float y) { return __relaxed_exp2(y * quick_log2(x, -FLT_MAX)); }

// The ordinary function is the quicker one for most whole powers, and knows their sign.
elementwise float __relaxed_pow(float x, float y) { return y == rint(y) ? pow(x, y) : __relaxed_powr(x, y); }

elementwise float __relaxed_sinpi(float x) {
  float rounded = x + ROUNDER_float;
  float r = x - (rounded - ROUNDER_float);
  float z = r * r;
  return __negate_if_odd(r, rounded) * (2 + (0.25f - z) * __relaxed_sinpi_polynomial(z));
}

elementwise float __relaxed_cospi(float x) { return __relaxed_sinpi(x + 0.5f); }
elementwise float __relaxed_sin(float x) { return __relaxed_sinpi(x * M_1_PI_F); }
elementwise float __relaxed_cos(float x) { return __relaxed_cospi(x * M_1_PI_F); }
elementwise float __relaxed_tan(float x) { return __relaxed_sin(x) / __relaxed_cos(x); }

// The limit on the slope turns the NaN of 0 / 0 into zero.
elementwise float __relaxed_atan2(float y, float x) {
  float t = __ir_pmax(0.0f, __lesser_slope(y, x));
  float z = t * t;
  return __place_angle(t + t * z * __relaxed_atan_polynomial(z), y, x, M_PI_F);
}

elementwise float __relaxed_atan(float x) { return __relaxed_atan2(x, 1.0f); }

// In this order they still drop a NaN in x, which is how kernels use them.
elementwise float __relaxed_fmax(float x, broadcast float y) { return __ir_pmax(y, x); }
elementwise float __relaxed_fmin(float x, broadcast float y) { return __ir_pmin(y, x); }

#pragma for PREFIX,FORM in native_,__relaxed_ half_,_

#pragma for F in cos exp exp2 exp10 log log2 log10 sin tan
elementwise float $PREFIX$F(float x) { return $FORM$F(x); }
#pragma end

elementwise float ${PREFIX}powr(float x, float y) { return ${FORM}powr(x, y); }
elementwise float ${PREFIX}divide(float x, float y) { return x / y; }
elementwise float ${PREFIX}recip(float x) { return 1 / x; }
elementwise float ${PREFIX}sqrt(float x) { return sqrt(x); }
elementwise float ${PREFIX}rsqrt(float x) { return rsqrt(x); }

#pragma end
