// 16-bit pixels and a 3x3 stencil, with the position taken from one id.
kernel void sobel_16(global ushort *out, global const ushort *in, int width, int height) {
  int i = get_global_id(0), x = i % width, y = i / width;
  if (x < 1 || y < 1 || x >= width - 1 || y >= height - 1) {
    out[i] = 0;
    return;
  }
  global const ushort *above = in + (y - 1) * width + x, *here = above + width, *below = here + width;
  int across = above[1] + 2 * here[1] + below[1] - above[-1] - 2 * here[-1] - below[-1];
  int down = below[-1] + 2 * below[0] + below[1] - above[-1] - 2 * above[0] - above[1];
  out[i] = convert_ushort_sat(abs(across) + abs(down));
}
