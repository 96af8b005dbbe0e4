// The functions on half. Float has so many bits more that its result, rounded, meets every limit, and is exact where
// the function is. Only those that depend on the format itself are written out.

#define SIGN 0x8000

#pragma for F in acos acosh acospi asin asinh asinpi atan atanh atanpi cos cosh cospi sin sinh sinpi tan tanh tanpi
elementwise half $F(half x) { return (half)$F((float)x); }
#pragma end

#pragma for F in cbrt erf erfc exp exp2 exp10 expm1 lgamma log log2 log10 log1p logb rsqrt sqrt tgamma
elementwise half $F(half x) { return (half)$F((float)x); }
#pragma end

#pragma for F in ceil floor rint round trunc __frexp __modf
elementwise half $F(half x) { return (half)$F((float)x); }
#pragma end

#pragma for F in atan2 atan2pi fdim fmod hypot maxmag minmag pow powr remainder
elementwise half $F(half x, half y) { return (half)$F((float)x, (float)y); }
#pragma end

#pragma for F in fmax fmin
elementwise half $F(half x, broadcast half y) { return (half)$F((float)x, (float)y); }
#pragma end

#pragma for F,MARK in pown,_ rootn,_ ldexp,broadcast
elementwise half $F(half x, $MARK int n) { return (half)$F((float)x, n); }
#pragma end

#pragma for F in ilogb __frexp_exponent __gamma_sign
elementwise int $F(half x) { return $F((float)x); }
#pragma end

elementwise int __remquo_quotient(half x, half y) { return __remquo_quotient((float)x, (float)y); }

elementwise half fabs(half x) { return as_half((ushort)(as_ushort(x) & ~SIGN)); }
elementwise half copysign(half x, half y) { return as_half((ushort)(as_ushort(fabs(x)) | as_ushort(y) & SIGN)); }
elementwise half nan(ushort code) { return as_half((ushort)(0x7e00 | code)); }
elementwise half __fract(half x) { return (half)__ir_pmin(__fract((float)x), 0x1.ffcp-1f); }
elementwise half mad(half a, half b, half c) { return a * b + c; }

// The sum is inexact in double only where the result overflows or is c, so rounding twice does no harm.
elementwise half fma(half a, half b, half c) { return (half)((double)a * (double)b + (double)c); }

elementwise half nextafter(half x, half y) {
  float from = x, to = y;
  ushort neighbor = from == 0 ? as_ushort(y) & SIGN | 1 : as_ushort(x) + ((from < to) == (from > 0) ? 1 : -1);
  return (from != from) | (to != to) ? x + y : from == to ? y : as_half(neighbor);
}
