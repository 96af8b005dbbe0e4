// options: -cl-std=CL2.0 -Wall
#define SETUP int from_macro = 0
#define SCALE 0.5

kernel void unused(global int *out, int parameter) {
  int never; // warning: unused variable 'never'
  local int tile[4]; // warning: unused variable 'tile'
  int set = 0; // warning: the variable 'set' is set but never used
  __attribute__((unused)) int spare;
  const int length = 4;
  int measured[length], quiet, captured = 1;
  SETUP;
  set = sizeof(measured);
  (void)quiet;
  int (^block)(void) = ^{ return 1; };
  out[0] = block() + captured;
}

void precision(global float *out, float v, double d) {
  out[0] = v * 0.1; // warning: this constant is a 'double' (clang differs)
  out[1] = SCALE - v; // warning: this constant is a 'double' (clang differs)
  out[2] /= 3.0; // warning: this constant is a 'double' (clang differs)
  out[3] = v * 0.1f + d * 0.1 + v * (double)2 + (double)v * 0.1;
  out[4] = 0.1;
}
