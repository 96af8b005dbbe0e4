// Every function of cl.h, a chapter to a file. Expected values follow from the specification.
#define CL_TARGET_OPENCL_VERSION 300
#define CL_USE_DEPRECATED_OPENCL_1_0_APIS
#define CL_USE_DEPRECATED_OPENCL_1_1_APIS
#define CL_USE_DEPRECATED_OPENCL_1_2_APIS
#define CL_USE_DEPRECATED_OPENCL_2_0_APIS
#define CL_USE_DEPRECATED_OPENCL_2_2_APIS
#include <CL/opencl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef CL_VERSION_3_1
#define CL_DEVICE_SPIRV_EXTENDED_INSTRUCTION_SETS 0x12b9
cl_int clGetKernelSuggestedLocalWorkSize(cl_command_queue, cl_kernel, cl_uint, const size_t *, const size_t *, size_t *);
#endif

extern cl_platform_id platform;
extern cl_device_id device;
extern cl_context context;
extern cl_command_queue queue;
/** The `errcode_ret` of MADE and REFUSED. */
extern cl_int error;

void compare(long long found, long long expected, const char *what, const char *file, int line);
cl_program built(const char *source, const char *options);
/** The only kernel of the source. */
cl_kernel kernel_of(const char *source);
/** Makes the program's memory grow, which detaches all of JavaScript's views of it. */
void grow_memory(void);

#define SAME(found, expected) compare((long long)(found), (long long)(expected), #found, __FILE__, __LINE__)
#define HOLDS(condition) SAME(!!(condition), 1)
#define OK(call) SAME(call, CL_SUCCESS)
#define MADE(call) ({ error = 1; __typeof__(call) made = call; compare(error, 0, #call, __FILE__, __LINE__); HOLDS(made); made; })
#define REFUSED(call, code) ({ error = 1; HOLDS(!call); compare(error, code, #call, __FILE__, __LINE__); })

/** The answer to a query, which must have just the size of the type. */
#define ASK(type, query, ...) ({ \
  type answer; size_t answer_size = 0; \
  memset(&answer, 0xa5, sizeof answer); \
  OK(query(__VA_ARGS__, sizeof answer, &answer, &answer_size)); \
  SAME(answer_size, sizeof answer); \
  answer; })

#define TEXT(query, ...) ({ \
  static char text[4096]; size_t text_size = 0; \
  OK(query(__VA_ARGS__, sizeof text, text, &text_size)); \
  SAME(text_size, strlen(text) + 1); \
  text; })

#define SIZES(...) ((size_t[]){__VA_ARGS__})
#define SET(kernel, index, value) OK(clSetKernelArg(kernel, index, sizeof(value), &(value)))
#define RUN(kernel, count) OK(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, SIZES(count), NULL, 0, NULL, NULL))
#define READ(buffer, array) OK(clEnqueueReadBuffer(queue, buffer, CL_TRUE, 0, sizeof array, array, 0, NULL, NULL))
#define ARE(array, ...) ({ \
  long long values[] = {__VA_ARGS__}; \
  for (size_t at = 0; at < sizeof values / sizeof *values; at++) compare((array)[at], values[at], #array, __FILE__, __LINE__); })
