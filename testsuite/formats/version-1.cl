// The source of version-1.wasm and version-1-sanitized.wasm, which use every part of that format. They were built with
// `-cl-std=CL2.0`, the second also with `--sanitize`. They stand for binaries that users have: never build them again.

constant int PRIMES[] = {2, 3, 5, 7};
constant int *constant LAST_PRIME = PRIMES + 3;
global int launches = 10;
global int total;

typedef struct {
  char tag;
  long big;
  float3 place;
} Record;

kernel void data(global int *out) {
  total += *LAST_PRIME;
  out[0] = ++launches;
  out[1] = total;
}

kernel void values(global double *out, uchar a, Record record, short4 b, double c, constant float *d) {
  vstore8((double8)(a, record.tag, record.big, record.place.z, b.w, c, d[1], get_work_dim()), 0, out);
}

kernel void rows(global int *out, int pitch) {
  int at = get_global_id(0) * pitch + get_global_id(1);
  out[at] += at;
}

kernel void groups(global int *out, local int *given) {
  local int declared[32];
  int me = get_local_id(0), mirror = get_local_size(0) - 1 - me, kept[40];
  for (int k = 0; k < 40; k++) kept[k] = out[get_global_id(0)] + k;
  given[me] = me;
  declared[me] = 100 * get_group_id(0);
  barrier(CLK_LOCAL_MEM_FENCE);
  out[get_global_id(0)] = kept[given[mirror]] + declared[mirror] + 1000 * get_num_groups(0);
}

kernel void pictures(write_only image2d_t out, read_only image2d_t in, sampler_t sampler) {
  int x = get_global_id(0), y = get_global_id(1);
  write_imagef(out, (int2)(x, y), read_imagef(in, sampler, (int2)(x + 1, y)));
}

kernel void prints(void) { printf("%s %d %v2hlf\n", "text", -3, (float2)(0.5f, 2)); }

kernel void produce(write_only pipe int packets) {
  int packet = get_global_id(0) + 1;
  write_pipe(packets, &packet);
}

kernel void consume(global int *sum, read_only pipe int packets) {
  int packet;
  if (read_pipe(packets, &packet) == 0) atomic_add(sum, packet);
}

kernel void enqueues(global int *out, int factor) {
  clk_event_t filled;
  queue_t queue = get_default_queue();
  enqueue_kernel(queue, CLK_ENQUEUE_FLAGS_WAIT_KERNEL, ndrange_1D(3), 0, NULL, &filled,
                 ^{ out[get_global_id(0)] = factor; });
  enqueue_kernel(queue, CLK_ENQUEUE_FLAGS_WAIT_KERNEL, ndrange_1D(1), 1, &filled, NULL,
                 ^(local void *scratch) { out[3] = out[0] + out[1] + out[2]; }, 16u);
  release_event(filled);
}
