// 4x4 matrices as float16, with swizzles.
float4 row_times(float4 row, float16 m) {
  return row.x * m.s0123 + row.y * m.s4567 + row.z * m.s89ab + row.w * m.scdef;
}

kernel void matrices_16(global float16 *out, global const float16 *left, global const float16 *right) {
  size_t i = get_global_id(0);
  float16 a = left[i], b = right[i];
  out[i] = (float16)(row_times(a.lo.lo, b), row_times(a.lo.hi, b), row_times(a.hi.lo, b), row_times(a.hi.hi, b));
}
