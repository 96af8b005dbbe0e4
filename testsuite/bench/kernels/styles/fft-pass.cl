// Complex numbers as float2: one radix-2 pass, whose indices depend on a run-time span.
float2 times(float2 a, float2 b) {
  return (float2)(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

kernel void fft_pass(global float2 *out, global const float2 *in, int span) {
  int i = get_global_id(0), k = i & (span - 1);
  float cosine, sine = sincos(-M_PI_F * k / span, &cosine);
  float2 even = in[i], odd = times(in[i + get_global_size(0)], (float2)(cosine, sine));
  out[2 * i - k] = even + odd;
  out[2 * i - k + span] = even - odd;
}
