__attribute__((noinline)) uint mirrored(local uint *row) { return row[get_local_size(0) - 1 - get_local_id(0)]; }

kernel void count(global uint *counts) {
  local uint row[64];
  row[get_local_id(0)] = get_global_id(0);
  barrier(CLK_LOCAL_MEM_FENCE);
  atomic_add(counts + mirrored(row) % 4, mirrored(row) == (get_global_id(0) ^ 63));
}
