// options: -cl-std=CL2.0
// The device has neither pipes nor device-side enqueue, which clang assumes.
kernel void consumes(read_only pipe int p) {} // error: a pipe needs the feature __opencl_c_pipes (clang differs)
kernel void launches(queue_t queue) {}        // error: __opencl_c_device_enqueue (clang differs)

void blocks(void) {
  int (^twice)(int) = ^(int x) { return 2 * x; }; // error: a block needs the feature (clang differs)
  get_default_queue();                            // error: __opencl_c_device_enqueue (clang differs)
}
