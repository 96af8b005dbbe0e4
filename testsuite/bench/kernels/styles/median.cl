// A private window, sorted by loops with swaps.
kernel void median(global uchar *out, global const uchar *in) {
  int x = get_global_id(0), y = get_global_id(1), w = get_global_size(0), h = get_global_size(1);
  uchar window[9];
  int n = 0;
  for (int dy = -1; dy <= 1; dy++)
    for (int dx = -1; dx <= 1; dx++) window[n++] = in[clamp(y + dy, 0, h - 1) * w + clamp(x + dx, 0, w - 1)];
  for (int a = 0; a < 5; a++)
    for (int b = a + 1; b < 9; b++)
      if (window[b] < window[a]) {
        uchar swapped = window[a];
        window[a] = window[b];
        window[b] = swapped;
      }
  out[y * w + x] = window[4];
}
