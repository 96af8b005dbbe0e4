// A transpose through a padded tile, in groups of 8x8.
kernel void transpose(global float *out, global const float *in, int width, int height) {
  local float tile[8][9];
  int x = get_local_id(0), y = get_local_id(1), left = get_group_id(0) * 8, top = get_group_id(1) * 8;
  if (left + x < width && top + y < height) tile[y][x] = in[(top + y) * width + left + x];
  barrier(CLK_LOCAL_MEM_FENCE);
  if (top + x < height && left + y < width) out[(left + y) * height + top + x] = tile[x][y];
}
