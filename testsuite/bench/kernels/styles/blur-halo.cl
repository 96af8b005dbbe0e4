// A tile with a halo, filled by a strided loop, in groups of an odd size.
#define RADIUS 6
kernel void blur_halo(global float *out, global const float *in, local float *tile) {
  int me = get_local_id(0), size = get_local_size(0), first = get_group_id(0) * size - RADIUS;
  for (int k = me; k < size + 2 * RADIUS; k += size) tile[k] = in[clamp(first + k, 0, (int)get_global_size(0) - 1)];
  barrier(CLK_LOCAL_MEM_FENCE);
  float sum = 0;
  for (int k = 0; k <= 2 * RADIUS; k++) sum += tile[me + k];
  out[get_global_id(0)] = sum / (2 * RADIUS + 1);
}
