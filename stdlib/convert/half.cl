// The bits of a half, to and from wider formats. Every use of half comes down to these, so they use none themselves.

#define HALF_SIGN 0x8000
#define HALF_QUIET_NAN 0x7e00
#define FLOAT_EXPONENT 0x7f800000

elementwise float __half_to_float(ushort bits) {
  int magnitude = bits & (HALF_SIGN - 1);
  // The exponent is first raised until half's largest meets float's, so that infinities and NaN survive the scaling.
  float normal = as_float((magnitude << 13) + (224 << 23)) * 0x1p-112f;
  float denormal = (float)magnitude * 0x1p-24f;
  return as_float(as_uint(denormal < 0x1p-14f ? denormal : normal) | (uint)(bits & HALF_SIGN) << 16);
}

// The float unit does the rounding. In a sum with 2^13 times the number's leading bit, float's last place is half's, so
// the low bits of the sum are the rounded significand. Its own leading bit then counts one towards the exponent.
elementwise ushort __float_to_half(float x) {
  float magnitude = __ir_pmin(__ir_fabs(x), 0x1p16f);
  int leading_bit = max(as_int(magnitude) & FLOAT_EXPONENT, as_int(0x1p-14f));
  int shifter = leading_bit + (13 << 23);
  int significand = as_int(magnitude + as_float(shifter)) - shifter;
  int bits = ((leading_bit - as_int(0x1p-14f)) >> 13) + significand;
  return (x == x ? bits : HALF_QUIET_NAN) | ((as_int(x) >> 16) & HALF_SIGN);
}

// Cuts to a float whose last bit says whether anything was lost. Rounding that to half, in any mode, gives what
// rounding the double would.
elementwise float __round_to_odd(double x) {
  float cut = convert_float_rtz(x);
  return as_float(as_int(cut) | ((double)cut != x));
}

elementwise ushort __double_to_half(double x) { return __float_to_half(__round_to_odd(x)); }
