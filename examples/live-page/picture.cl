// A Julia set. Edit anything: it is compiled again in this page.

float3 palette(float t) {
  float3 phase = (float3)(3.0f, 3.6f, 4.1f);
  return 0.5f + 0.5f * cos(t + phase);
}

kernel void picture(global uchar4 *pixels, float seconds) {
  int x = get_global_id(0), y = get_global_id(1);
  int width = get_global_size(0), height = get_global_size(1);

  float2 z = 1.3f * (float2)(2 * x - width, 2 * y - height) / height;
  float turn = 0.3f * seconds;
  float2 c = (float2)(-0.76f, 0.16f);
  c += 0.02f * (float2)(cos(turn), sin(turn));

  int steps = 0;
  for (; steps < 200 && dot(z, z) < 256.0f; steps++)
    z = (float2)(z.x * z.x - z.y * z.y, 2.0f * z.x * z.y) + c;

  float smooth = steps + 2.0f - log2(log2(dot(z, z)));
  float3 colour = steps < 200 ? palette(0.06f * smooth) : 0.0f;
  pixels[y * width + x] = convert_uchar4_sat(255.0f * (float4)(colour, 1.0f));
}
