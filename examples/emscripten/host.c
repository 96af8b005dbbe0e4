// An ordinary OpenCL program, which knows nothing of clwasm: `cc host.c -lOpenCL` builds it too.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>

static void check(cl_int error, const char *step) {
  if (error == CL_SUCCESS) return;
  fprintf(stderr, "%s failed with %d\n", step, error);
  exit(1);
}

static cl_program build(cl_context context, cl_device_id device, const char *path) {
  static char text[4096];
  FILE *file = fopen(path, "r");
  if (!file) {
    perror(path);
    exit(1);
  }
  const char *source = text;
  size_t length = fread(text, 1, sizeof text, file);
  fclose(file);

  cl_int error;
  cl_program program = clCreateProgramWithSource(context, 1, &source, &length, &error);
  check(error, "clCreateProgramWithSource");
  error = clBuildProgram(program, 1, &device, "", NULL, NULL);
  if (error == CL_BUILD_PROGRAM_FAILURE) {
    clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, sizeof text, text, NULL);
    fprintf(stderr, "%s\n", text);
  }
  check(error, "clBuildProgram");
  return program;
}

int main(int argc, char **argv) {
  size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 1000000;
  cl_platform_id platform;
  cl_device_id device;
  cl_int error;
  check(clGetPlatformIDs(1, &platform, NULL), "clGetPlatformIDs");
  check(clGetDeviceIDs(platform, CL_DEVICE_TYPE_DEFAULT, 1, &device, NULL), "clGetDeviceIDs");
  cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, &error);
  check(error, "clCreateContext");
  cl_command_queue queue = clCreateCommandQueue(context, device, 0, &error);
  check(error, "clCreateCommandQueue");
  cl_program program = build(context, device, "collatz.cl");
  cl_kernel kernel = clCreateKernel(program, "collatz", &error);
  check(error, "clCreateKernel");

  size_t bytes = count * sizeof(cl_uint);
  cl_mem buffer = clCreateBuffer(context, CL_MEM_WRITE_ONLY, bytes, NULL, &error);
  check(error, "clCreateBuffer");
  check(clSetKernelArg(kernel, 0, sizeof buffer, &buffer), "clSetKernelArg");
  check(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &count, NULL, 0, NULL, NULL), "clEnqueueNDRangeKernel");
  cl_uint *steps = clEnqueueMapBuffer(queue, buffer, CL_TRUE, CL_MAP_READ, 0, bytes, 0, NULL, NULL, &error);
  check(error, "clEnqueueMapBuffer");

  size_t longest = 0;
  for (size_t index = 0; index < count; index++) {
    if (steps[index] > steps[longest]) longest = index;
  }
  printf("Up to %zu, the longest way is that of %zu: %u steps.\n", count, longest + 1, steps[longest]);

  clEnqueueUnmapMemObject(queue, buffer, steps, 0, NULL, NULL);
  clFinish(queue);
  clReleaseMemObject(buffer);
  clReleaseKernel(kernel);
  clReleaseProgram(program);
  clReleaseCommandQueue(queue);
  clReleaseContext(context);
  return 0;
}
