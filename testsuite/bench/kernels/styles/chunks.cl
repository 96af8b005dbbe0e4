// Groups of one work-item, each with a chunk of its own, as kernels written for CPUs have it.
kernel void chunks(global uint *sums, global const uint *data, int length) {
  global const uint *mine = data + get_group_id(0) * length;
  uint low = 1, high = 0;
  for (int k = 0; k < length; k++) {
    low += mine[k] ^ (mine[k] >> 15);
    high += low;
  }
  sums[get_group_id(0)] = high ^ low;
}
