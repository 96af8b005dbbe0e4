typedef struct { half weights[4]; } packed_row;

kernel void stores(global half *h) {
  vstore_half(vload_half(0, h + 1), 0, &h[sizeof(half)]);
  float f = h[0]; // warning: reading a 'half' needs '#pragma OPENCL EXTENSION cl_khr_fp16 : enable' (clang differs)
  *h = 1.0h;      // (clang differs)
}

#pragma OPENCL EXTENSION cl_khr_fp16 : disable
half twice(float x); // warning: a result of type 'half' (clang differs)
