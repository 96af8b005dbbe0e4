// A binary search for each work-item: gathers whose latency neighbours can share.
kernel void lookup(global int *found, global const float *sorted, global const float *wanted, int count) {
  float key = wanted[get_global_id(0)];
  int low = 0, high = count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (sorted[middle] < key) low = middle + 1;
    else high = middle;
  }
  found[get_global_id(0)] = low;
}
