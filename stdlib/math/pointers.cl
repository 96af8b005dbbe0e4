// The functions with a second result, each made of two elementwise ones. The optimiser merges the work they share.

#pragma for N in _ 2 3 4 8 16

#pragma for T in float double half

$T$N fract($T$N x, $T$N *whole) {
  *whole = floor(x);
  return __fract(x);
}

$T$N modf($T$N x, $T$N *whole) {
  *whole = trunc(x);
  return __modf(x);
}

$T$N frexp($T$N x, int$N *exponent) {
  *exponent = __frexp_exponent(x);
  return __frexp(x);
}

$T$N remquo($T$N x, $T$N y, int$N *quotient) {
  *quotient = __remquo_quotient(x, y);
  return remainder(x, y);
}

$T$N lgamma_r($T$N x, int$N *sign) {
  *sign = __gamma_sign(x);
  return lgamma(x);
}

$T$N sincos($T$N x, $T$N *cosine) {
  *cosine = cos(x);
  return sin(x);
}

#pragma end

float$N __relaxed_sincos(float$N x, float$N *cosine) {
  *cosine = __relaxed_cos(x);
  return __relaxed_sin(x);
}

#pragma end
