// How soon each point leaves the Mandelbrot set. The ids place a work-item in the whole picture, and the offset places
// it in the band of rows that this launch fills.
kernel void mandelbrot(global ushort *steps, int size) {
  int x = get_global_id(0), y = get_global_id(1);
  float2 point = (float2)(x, y) * (2.6f / size) - (float2)(2.0f, 1.3f);
  float2 z = 0.0f;
  int step = 0;
  for (; step < 1000 && dot(z, z) < 4.0f; step++) z = (float2)(z.x * z.x - z.y * z.y, 2.0f * z.x * z.y) + point;
  steps[(y - get_global_offset(1)) * size + x] = step;
}
