#include "check.h"

cl_platform_id platform;
cl_device_id device;
cl_context context;
cl_command_queue queue;
cl_int error;

static int checks, failures;

void compare(long long found, long long expected, const char *what, const char *file, int line) {
  checks++;
  if (found == expected) return;
  failures++;
  printf("%s:%d: %s is %lld, not %lld\n", file, line, what, found, expected);
}

cl_program built(const char *source, const char *options) {
  cl_program program = MADE(clCreateProgramWithSource(context, 1, &source, NULL, &error));
  OK(clBuildProgram(program, 1, &device, options, NULL, NULL));
  return program;
}

cl_kernel kernel_of(const char *source) {
  cl_program program = built(source, "-cl-std=CL2.0");
  cl_kernel kernel;
  OK(clCreateKernelsInProgram(program, 1, &kernel, NULL));
  OK(clReleaseProgram(program));
  return kernel;
}

void grow_memory(void) {
  size_t pages = __builtin_wasm_memory_size(0);
  for (void *volatile kept; pages == __builtin_wasm_memory_size(0);) kept = malloc(4 << 20), (void)kept;
}

void platforms(void), buffers(void), images(void), programs(void), kernels(void), events(void), svm(void);

int main(void) {
  OK(clGetPlatformIDs(1, &platform, NULL));
  OK(clGetDeviceIDs(platform, CL_DEVICE_TYPE_DEFAULT, 1, &device, NULL));
  context = MADE(clCreateContext(NULL, 1, &device, NULL, NULL, &error));
  queue = MADE(clCreateCommandQueue(context, device, CL_QUEUE_PROFILING_ENABLE, &error));
  platforms(), buffers(), images(), programs(), kernels(), events(), svm();

  // Addresses from here on are negative as JavaScript gets them.
  while ((uintptr_t)malloc(1 << 20) >> 31 == 0) {}
  buffers(), svm();

  OK(clReleaseCommandQueue(queue));
  OK(clReleaseContext(context));
  printf("%d of %d checks failed\n", failures, checks);
  return 0;
}
