#pragma OPENCL EXTENSION cl_khr_fp16 : enable
#include "shapes.h"

kernel void ids(global uint *out) {
  global uint *own = out + 12 * get_global_linear_id();
  for (int axis = 0; axis < 3; axis++) {
    vstore4((uint4)(get_global_id(axis), get_local_id(axis), get_local_size(axis), get_work_dim()), axis, own);
  }
}

kernel void mark(global uchar *marks) { marks[get_global_linear_id()]++; }

kernel void mark_groups(global uchar *marks) { marks[get_global_linear_id()] += get_num_groups(0) > 0; }

kernel __attribute__((reqd_work_group_size(4, 2, 1))) void required(global uint *out) {
  *out = get_local_size(0) * 10 + get_local_size(1);
}

kernel __attribute__((intel_reqd_sub_group_size(64))) void sums(global uint *out) {
  out[get_global_id(0)] = sub_group_reduce_add((uint)get_global_id(0));
}

// Reverses each group, through three kinds of local memory and a private array that outlives a barrier.
kernel void reverse(global int *data, local char *small, local int *large, int slot) {
  local int declared[256];
  int id = get_local_id(0), other = get_local_size(0) - 1 - id, kept[300];
  for (int k = 0; k < 300; k++) kept[k] = k * id;
  small[id] = id % 100;
  declared[id] = id;
  large[id] = data[get_global_id(0)];
  barrier(CLK_LOCAL_MEM_FENCE);
  data[get_global_id(0)] = large[other] + (declared[other] % 100 - small[other]) + (kept[slot] - slot * id);
}

constant int odd[] = {1, 3, 5}, even[] = {2, 4, 6};
constant int *constant rows[] = {odd + 1, even};
global int calls = 100, zeros[5000];
global int *global last = &zeros[4999];

kernel void data(global int *out, int row) {
  out[0] = rows[row][1];
  out[1] = ++calls;
  *last += 2;
  out[2] = zeros[4998 + row];
}

kernel void scalars(global double *out, char a, uchar b, short c, ushort d, int e, uint f, long g, ulong h, half i, float j,
                    double k) {
  vstore8((double8)(a, b, c, d, e, f, g, h), 0, out);
  vstore3((double3)(i, j, k), 0, out + 8);
}

kernel void vectors(global double *out, char2 a, float3 b, int8 c, double16 d, global const float4 *e) {
  vstore4((double4)(a.y, b.z, c.s7, d.sf + e[1].w), 0, out);
}

typedef struct __attribute__((packed)) {
  char first;
  int class;
  double last;
} Packed;

struct spread {
  char first;
  int second __attribute__((aligned(32)));
};

typedef struct {
  struct {
    float only[1];
  } inner;
} OneFloat;

typedef union {
  char only;
} OneChar;

typedef struct __attribute__((aligned(16))) {
  int only;
} Roomy;

kernel void structs(global double *out, Shape shape, Packed packed, struct spread spread, OneFloat one, OneChar new,
                    Roomy range) {
  vstore4((double4)(shape.colour.w, shape.count, shape.corners[1].at[2], shape.bytes[1]), 0, out);
  vstore4((double4)(packed.class, packed.last, spread.second, one.inner.only[0]), 1, out);
  vstore2((double2)(new.only, range.only), 4, out);
}

kernel void sample(read_only image2d_t image, sampler_t sampler, float2 at, global float4 *out) {
  *out = read_imagef(image, sampler, at);
}

kernel void flatten(read_only image3d_t volume, write_only image2d_array_t layers) {
  int4 at = (int4)(get_global_id(0), get_global_id(1), get_global_id(2), 0);
  write_imageui(layers, at, read_imageui(volume, at) + get_image_array_size(layers));
}

kernel void print(void) {
  printf("%d|%-4u|%#x|%hhd|%ld|%5.2f|%e|%c|%s|%%|%v2hlf|%v3hd|%.1v2hf\n", (int)get_global_id(0) - 1, 7, 255, 255,
         -(1L << 40), 3.14159f, 1e10, 'x', "text", (float2)(1, 2), (short3)(-1, 2, 3), (half2)(0.5h, 1.5h));
}
