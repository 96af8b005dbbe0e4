// Interleaved channels, each read and written in turn, through pointers that might be one buffer.
kernel void tint_rgb(global uchar *out, global const uchar *in, int width, int height) {
  int x = get_global_id(0), y = get_global_id(1);
  if (x >= width || y >= height) return;
  int at = (y * width + x) * 3;
  for (int c = 0; c < 3; c++) out[at + c] = min(in[at + c] * (9 + c) / 8 + 10, 255);
}
