// 8-bit pixels with three interleaved channels, read a byte at a time.
kernel void gray_rgb(global uchar *gray, global const uchar *rgb) {
  int i = get_global_id(0);
  gray[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2] + 128) >> 8;
}
