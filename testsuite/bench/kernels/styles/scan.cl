// An inclusive scan in local memory, in groups of 64.
kernel void scan(global int *out, global const int *in) {
  local int sums[64];
  int me = get_local_id(0);
  sums[me] = in[get_global_id(0)];
  for (int distance = 1; distance < 64; distance *= 2) {
    barrier(CLK_LOCAL_MEM_FENCE);
    int before = me >= distance ? sums[me - distance] : 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    sums[me] += before;
  }
  out[get_global_id(0)] = sums[me];
}
