// What a native program takes for granted: its files, arguments and environment, its stack, the order of its output,
// and its end. The first argument says how it ends.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *SOURCE =
    "#include \"word.h\"\n"
    "kernel void say(int number) { printf(\"%s %d, \", WORD, number); }\n"
    // Each group waits a while for the other, which only another thread can run meanwhile.
    "kernel void meet(volatile global int *arrived) {\n"
    "  atomic_inc(arrived);\n"
    "  for (int tries = 0; tries < 20000 && *arrived < get_global_id(0) + 2; tries++) {}\n"
    "  if (*arrived > get_global_id(0) + 1) arrived[1] = 1; }\n"
    "kernel void stray(void) { *(global int *)0xf0000000 = 1; }\n"
    "kernel void endless(volatile global int *never) { while (*never >= 0) {} }";

static volatile int is_done;

static void finish(cl_event event, cl_int status, void *how) {
  if (strcmp(how, "callback") == 0) exit(4);
  is_done = event && status == CL_COMPLETE;
}

static void give_up(const char *message, const void *private_info, size_t size, void *user_data) {
  printf("%.19s, ", message);
  exit(5);
}

static void say_last(void) {
  printf("last\n");
}

int main(int argc, char **argv) {
  volatile char on_the_stack[4 << 20];
  on_the_stack[0] = argc;
  char *how = on_the_stack[0] > 1 ? argv[1] : "return";
  atexit(say_last);
  if (getenv("FOLDER") && chdir(getenv("FOLDER")) != 0) return 2;

  cl_device_id device;
  clGetDeviceIDs(NULL, CL_DEVICE_TYPE_CPU, 1, &device, NULL);
  cl_context context = clCreateContext(NULL, 1, &device, give_up, NULL, NULL);
  cl_command_queue queue = clCreateCommandQueue(context, device, 0, NULL);
  cl_program program = clCreateProgramWithSource(context, 1, &SOURCE, NULL, NULL);
  cl_int error = clBuildProgram(program, 0, NULL, "-I include", NULL, NULL);
  if (error) return printf("error %d, ", error), 1;

  cl_kernel say = clCreateKernel(program, "say", NULL);
  if (strcmp(how, "trap") == 0) clEnqueueTask(queue, clCreateKernel(program, "stray", NULL), 0, NULL, NULL);
  cl_event event;
  for (int number = 1; number <= 2; number++) {
    printf("host %d, ", number);
    clSetKernelArg(say, 0, sizeof number, &number);
    clEnqueueTask(queue, say, 0, NULL, &event);
    if (number == 1) clFinish(queue);
  }
  clSetEventCallback(event, CL_COMPLETE, finish, how);
  while (!is_done) usleep(1000);

  int counts[2] = {0, 0};
  size_t groups = 4000, one = 1;
  cl_mem buffer = clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof counts, counts, NULL);
  cl_kernel meet = clCreateKernel(program, "meet", NULL), endless = clCreateKernel(program, "endless", NULL);
  clSetKernelArg(meet, 0, sizeof buffer, &buffer);
  cl_uint threads;
  clGetDeviceInfo(device, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof threads, &threads, NULL);
  for (int round = 0; round < 200 && threads > 1 && !counts[1]; round++) {
    clEnqueueWriteBuffer(queue, buffer, CL_TRUE, 0, sizeof counts, (int[]){0, 0}, 0, NULL, NULL);
    clEnqueueNDRangeKernel(queue, meet, 1, NULL, &groups, &one, 0, NULL, NULL);
    clEnqueueReadBuffer(queue, buffer, CL_TRUE, 0, sizeof counts, counts, 0, NULL, NULL);
  }
  printf(counts[1] ? "threads, " : "one thread, ");

  FILE *file = fopen("written.txt", "w");
  fputs(how, file);
  fclose(file);
  clSetKernelArg(endless, 0, sizeof buffer, &buffer);
  clEnqueueTask(queue, endless, 0, NULL, NULL);
  return 3;
}
