// Kernels: their arguments, queries and launches.
#include "check.h"

typedef struct { cl_char tag; cl_long big; cl_float3 three; } Mixed;

static const char *SOURCE =
    "typedef struct { char tag; long big; float3 three; } Mixed;"
    "kernel void all(global long *out, Mixed mixed, double real, local int *shared, global const int *absent, uint word) {"
    "  shared[get_local_id(0)] = get_global_id(0) + 100 * get_global_id(1);"
    "  barrier(CLK_LOCAL_MEM_FENCE);"
    "  if (get_global_id(0) > 10) return;"
    "  out[0] = mixed.tag; out[1] = mixed.big; out[2] = mixed.three.z; out[3] = real;"
    "  out[4] = shared[1]; out[5] = !absent; out[6] = word; }"
    "kernel __attribute__((reqd_work_group_size(8, 2, 1))) void fixed(void) {}";

static void arguments(cl_kernel kernel) {
  cl_long got[7];
  cl_mem out = MADE(clCreateBuffer(context, 0, sizeof got, NULL, &error)), none = NULL;
  Mixed mixed = {-3, 1ll << 40, {{1, 2, 9}}};
  double real = 1e10;
  SET(kernel, 0, out), SET(kernel, 1, mixed), SET(kernel, 2, real), SET(kernel, 4, none);
  OK(clSetKernelArg(kernel, 3, 8, NULL) | clSetKernelArg(kernel, 4, sizeof none, NULL));
  SAME(clEnqueueTask(queue, kernel, 0, NULL, NULL), CL_INVALID_KERNEL_ARGS);
  // A number that looks like a handle is still a number.
  SET(kernel, 5, out);
  SAME(clSetKernelArg(kernel, 0, 8, &out), CL_INVALID_ARG_SIZE);
  SAME(clSetKernelArg(kernel, 0, sizeof queue, &queue), CL_INVALID_MEM_OBJECT);
  SAME(clSetKernelArg(kernel, 2, 4, &real), CL_INVALID_ARG_SIZE);
  SAME(clSetKernelArg(kernel, 2, 8, NULL), CL_INVALID_ARG_VALUE);
  SAME(clSetKernelArg(kernel, 3, 8, &real), CL_INVALID_ARG_VALUE);
  SAME(clSetKernelArg(kernel, 6, 4, &real), CL_INVALID_ARG_INDEX);
  SAME(clSetKernelArg(NULL, 0, 4, &real), CL_INVALID_KERNEL);

  cl_kernel clone = MADE(clCloneKernel(kernel, &error));
  OK(clEnqueueNDRangeKernel(queue, clone, 2, SIZES(10, 3), SIZES(2, 1), SIZES(2, 1), 0, NULL, NULL));
  READ(out, got);
  ARE(got, -3, 1ll << 40, 9, 10000000000, 311, 1, (uintptr_t)out);
  OK(clEnqueueNDRangeKernel(queue, clone, 1, NULL, NULL, NULL, 0, NULL, NULL));
  SAME(clEnqueueNDRangeKernel(queue, clone, 0, NULL, SIZES(1), NULL, 0, NULL, NULL), CL_INVALID_WORK_DIMENSION);
  SAME(clEnqueueNDRangeKernel(queue, clone, -1, NULL, SIZES(1), NULL, 0, NULL, NULL), CL_INVALID_WORK_DIMENSION);
  SAME(clEnqueueNDRangeKernel(queue, clone, 1, NULL, SIZES(3), SIZES(2), 0, NULL, NULL), CL_INVALID_WORK_GROUP_SIZE);
  OK(clFinish(queue) | clRetainKernel(clone) | clReleaseKernel(clone) | clReleaseKernel(clone) | clReleaseMemObject(out));
  SAME(clRetainKernel(clone), CL_INVALID_KERNEL);
}

static void queries(cl_kernel kernel, cl_kernel fixed) {
  size_t sizes[3], given = 0;
  OK(strcmp(TEXT(clGetKernelInfo, kernel, CL_KERNEL_FUNCTION_NAME), "all"));
  SAME(ASK(cl_uint, clGetKernelInfo, kernel, CL_KERNEL_NUM_ARGS), 6);
  OK(strcmp(TEXT(clGetKernelArgInfo, kernel, 1, CL_KERNEL_ARG_TYPE_NAME), "Mixed"));
  SAME(ASK(cl_kernel_arg_type_qualifier, clGetKernelArgInfo, kernel, 4, CL_KERNEL_ARG_TYPE_QUALIFIER), CL_KERNEL_ARG_TYPE_CONST);
  OK(clGetKernelWorkGroupInfo(fixed, NULL, CL_KERNEL_COMPILE_WORK_GROUP_SIZE, sizeof sizes, sizes, NULL));
  ARE(sizes, 8, 2, 1);
  size_t suggested[] = {0, 0, 77};
  OK(clGetKernelSuggestedLocalWorkSize(queue, fixed, 2, NULL, SIZES(16, 4), suggested));
  ARE(suggested, 8, 2, 77);
  SAME(clGetKernelSuggestedLocalWorkSizeKHR(queue, fixed, 2, NULL, NULL, suggested), CL_INVALID_GLOBAL_WORK_SIZE);
  SAME(clGetKernelSuggestedLocalWorkSizeKHR(queue, fixed, 2, NULL, SIZES(16, 4), NULL), CL_INVALID_VALUE);

  size_t width = ASK(size_t, clGetKernelSubGroupInfo, kernel, device, CL_KERNEL_MAX_SUB_GROUP_SIZE_FOR_NDRANGE, 8, SIZES(64, 2));
  SAME(ASK(size_t, clGetKernelSubGroupInfo, kernel, device, CL_KERNEL_SUB_GROUP_COUNT_FOR_NDRANGE, 8, SIZES(64, 2)), 128 / width);
  SAME(ASK(size_t, clGetKernelSubGroupInfo, kernel, device, CL_KERNEL_COMPILE_NUM_SUB_GROUPS, 0, NULL), 0);
  OK(clGetKernelSubGroupInfo(kernel, device, CL_KERNEL_LOCAL_SIZE_FOR_SUB_GROUP_COUNT, 4, SIZES(3), 8, sizes, &given));
  HOLDS(given == 8 && sizes[0] * sizes[1] == 3 * width);
  SAME(clGetKernelSubGroupInfo(kernel, device, CL_KERNEL_SUB_GROUP_COUNT_FOR_NDRANGE, 0, NULL, 4, sizes, NULL), CL_INVALID_VALUE);
}

typedef struct { int step; int *from, *to, *absent; } Native;

static void add_step(void *values) {
  Native *native = values;
  grow_memory();
  native->to[1] = native->from[0] + native->step + !!native->absent;
}

static void native(void) {
  int got[2] = {30, 0};
  cl_mem buffer = MADE(clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof got, got, &error));
  Native values = {.step = 12, .absent = got};
  const void *places[] = {&values.from, &values.to, &values.absent};
  OK(clEnqueueNativeKernel(queue, add_step, &values, sizeof values, 3, (cl_mem[]){buffer, buffer, NULL}, places, 0, NULL, NULL));
  values.step = 0;
  READ(buffer, got);
  ARE(got, 30, 42);
  SAME(clEnqueueNativeKernel(queue, NULL, NULL, 0, 0, NULL, NULL, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueNativeKernel(queue, add_step, NULL, 4, 0, NULL, NULL, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueNativeKernel(queue, add_step, &values, sizeof values, 1, &buffer, NULL, 0, NULL, NULL), CL_INVALID_VALUE);
  OK(clReleaseMemObject(buffer));
}

void kernels(void) {
  cl_program program = built(SOURCE, NULL);
  cl_kernel both[2];
  cl_uint count = 0;
  OK(clCreateKernelsInProgram(program, 0, NULL, &count));
  SAME(count, 2);
  SAME(clCreateKernelsInProgram(program, 1, both, NULL), CL_INVALID_VALUE);
  // Neither call has left a kernel behind, or this would be refused.
  OK(clBuildProgram(program, 0, NULL, NULL, NULL, NULL));
  OK(clCreateKernelsInProgram(program, 2, both, NULL));
  REFUSED(clCreateKernel(program, "other", &error), CL_INVALID_KERNEL_NAME);
  REFUSED(clCreateKernel(program, NULL, &error), CL_INVALID_VALUE);
  arguments(both[0]), queries(both[0], both[1]), native();
  OK(clReleaseKernel(both[0]) | clReleaseKernel(both[1]) | clReleaseProgram(program));
}
