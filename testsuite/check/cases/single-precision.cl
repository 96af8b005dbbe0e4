// options: -cl-single-precision-constant
_Static_assert(sizeof(1.0) == 4, "");

float4 halved(float4 v, float x) { return v * 0.5 + fmax(x, 0.0); }
