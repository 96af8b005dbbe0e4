// A sorting network in local memory.
kernel void bitonic(global uint *out, global const uint *in, local uint *keys) {
  uint me = get_local_id(0), size = get_local_size(0);
  keys[me] = in[get_global_id(0)];
  barrier(CLK_LOCAL_MEM_FENCE);
  for (uint run = 2; run <= size; run *= 2)
    for (uint distance = run / 2; distance > 0; distance /= 2) {
      uint other = me ^ distance;
      if (other > me) {
        uint a = keys[me], b = keys[other];
        if ((a > b) == ((me & run) == 0)) {
          keys[me] = b;
          keys[other] = a;
        }
      }
      barrier(CLK_LOCAL_MEM_FENCE);
    }
  out[get_global_id(0)] = keys[me];
}
