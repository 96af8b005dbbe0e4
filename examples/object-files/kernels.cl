typedef struct {
  float2 centre;
  float radius;
} Disc;

kernel void draw(global uchar *pixels, Disc disc) {
  int x = get_global_id(0), y = get_global_id(1);
  pixels[y * get_global_size(0) + x] = distance((float2)(x, y), disc.centre) <= disc.radius;
}

// Each group adds up its pixels in local memory, and then adds its sum to the total.
kernel void count(global const uchar *pixels, global uint *total, local uint *sums) {
  uint id = get_local_id(0);
  sums[id] = pixels[get_global_id(0)];
  for (uint step = get_local_size(0) / 2; step > 0; step /= 2) {
    barrier(CLK_LOCAL_MEM_FENCE);
    if (id < step) sums[id] += sums[id + step];
  }
  if (id == 0) atomic_add(total, sums[0]);
}
