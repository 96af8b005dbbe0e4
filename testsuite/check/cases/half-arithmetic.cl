#pragma OPENCL EXTENSION cl_khr_fp16 : enable
#define IS(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value)

_Static_assert((int)(half)2049 == 2048 && (int)(half)2051 == 2052 && (int)(2048.0h + 1.0h) == 2048, "");
_Static_assert((half)65519.0f == 65504.0f && (half)65520.0f == INFINITY && (half)0x1p-25f == 0, "");

kernel void computes(global half *h, half scale, half4 v) {
  IS(scale * 2, half);
  IS(scale * 2.0f, float);
  IS(v < v, short4);
  IS(fabs(scale), half);
  *h = h[1] * scale + v.x;
  v * 2.0f; // error: greater rank
}
