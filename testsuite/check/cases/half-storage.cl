half twice(float x);  // error: cl_khr_fp16
void takes(half x);   // error: cl_khr_fp16

typedef struct { half weights[4]; } packed_row;

kernel void stores(global half *h) {
  vstore_half(vload_half(0, h + 1), 0, &h[sizeof(half)]);
  half own;          // error: a variable of type 'half' needs '#pragma OPENCL EXTENSION cl_khr_fp16 : enable'
  float f = h[0];    // error: or use vload_half
  *h = 1;            // error: or use vstore_half
  f = 1.0h;          // error: cl_khr_fp16
  f = (half)f;       // error: cl_khr_fp16
}
