// The sums of core/reduce.cl as a GPU makes them: by shuffles within each sub-group, and then among their totals.
float total_of(float x) {
  for (uint distance = get_max_sub_group_size() / 2; distance > 0; distance /= 2) x += sub_group_shuffle_down(x, distance);
  return x;
}

__attribute__((intel_reqd_sub_group_size(32)))
kernel void reduce_shuffles(global float *sums, global const float *in, local float *totals) {
  uint lane = get_sub_group_local_id();
  float total = total_of(in[get_global_id(0)]);
  if (lane == 0) totals[get_sub_group_id()] = total;
  barrier(CLK_LOCAL_MEM_FENCE);
  if (get_sub_group_id() > 0) return;
  total = total_of(lane < get_num_sub_groups() ? totals[lane] : 0);
  if (lane == 0) sums[get_group_id(0)] = total;
}
