// float8, with a long chain of dependent operations.
kernel void horner_8(global float8 *out, global const float8 *in, constant float *coefficients, int degree) {
  size_t i = get_global_id(0);
  float8 x = in[i], sum = 0;
  for (int k = 0; k <= degree; k++) sum = mad(sum, x, coefficients[k]);
  out[i] = sum;
}
