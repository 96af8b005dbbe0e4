// A grid-stride loop, then a tree reduction.
kernel void dot_strided(global float *sums, global const float *a, global const float *b, int n, local float *partial) {
  int me = get_local_id(0);
  float sum = 0;
  for (int i = get_global_id(0); i < n; i += get_global_size(0)) sum += a[i] * b[i];
  partial[me] = sum;
  barrier(CLK_LOCAL_MEM_FENCE);
  for (int distance = get_local_size(0) / 2; distance > 0; distance /= 2) {
    if (me < distance) partial[me] += partial[me + distance];
    barrier(CLK_LOCAL_MEM_FENCE);
  }
  if (me == 0) sums[get_group_id(0)] = partial[0];
}
