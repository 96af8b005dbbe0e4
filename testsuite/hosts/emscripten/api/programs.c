// Programs: from strings, binaries and SPIR-V, in one step or two.
#include "check.h"

/** What the kernel writes first. */
static int result_of(cl_program program, const char *name) {
  int got[4];
  cl_mem out = MADE(clCreateBuffer(context, 0, sizeof got, NULL, &error));
  cl_kernel kernel = MADE(clCreateKernel(program, name, &error));
  SET(kernel, 0, out);
  OK(clEnqueueTask(queue, kernel, 0, NULL, NULL));
  READ(out, got);
  OK(clReleaseKernel(kernel) | clReleaseMemObject(out));
  return got[0];
}

static cl_program from_source(const char *source) {
  return MADE(clCreateProgramWithSource(context, 1, &source, NULL, &error));
}

static void note_status(cl_program program, void *place) {
  *(cl_build_status *)place = ASK(cl_build_status, clGetProgramBuildInfo, program, device, CL_PROGRAM_BUILD_STATUS);
}

static void sources(void) {
  // Lengths that cut a string, that count its zero, that are 0, and that part the bytes of one character.
  const char *parts[] = {"kernel void one(global int *a)!", "{ *a = N; }", "// \xc3", "\xa9"};
  cl_program program = MADE(clCreateProgramWithSource(context, 4, parts, SIZES(30, 12, 0, 1), &error));
  OK(strcmp(TEXT(clGetProgramInfo, program, CL_PROGRAM_SOURCE), "kernel void one(global int *a){ *a = N; }// \xc3\xa9"));
  cl_build_status status = CL_BUILD_NONE;
  SAME(clBuildProgram(program, 0, NULL, NULL, note_status, &status), CL_BUILD_PROGRAM_FAILURE);
  SAME(status, CL_BUILD_ERROR);
  HOLDS(strstr(TEXT(clGetProgramBuildInfo, program, device, CL_PROGRAM_BUILD_LOG), "1:38: error"));
  REFUSED(clCreateKernel(program, "one", &error), CL_INVALID_PROGRAM_EXECUTABLE);
  SAME(clBuildProgram(program, 0, NULL, "-no-such-option", NULL, NULL), CL_INVALID_BUILD_OPTIONS);
  SAME(clBuildProgram(program, 1, NULL, NULL, NULL, NULL), CL_INVALID_VALUE);
  SAME(clBuildProgram(program, 0, NULL, NULL, NULL, &status), CL_INVALID_VALUE);
  OK(clBuildProgram(program, 0, NULL, "-D N=41", note_status, &status));
  SAME(status, CL_BUILD_SUCCESS);
  SAME(result_of(program, "one"), 41);

  size_t size = ASK(size_t, clGetProgramInfo, program, CL_PROGRAM_BINARY_SIZES);
  unsigned char *binary = malloc(size), *skipped = NULL;
  OK(clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof skipped, &skipped, NULL));
  SAME(clGetProgramInfo(program, CL_PROGRAM_BINARIES, 1, &binary, NULL), CL_INVALID_VALUE);
  OK(clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL));
  cl_int loaded = 1;
  cl_program copy = MADE(clCreateProgramWithBinary(context, 1, &device, &size, (const unsigned char **)&binary, &loaded, &error));
  OK(loaded);
  memset(binary, 0, size);
  OK(clBuildProgram(copy, 1, &device, "", NULL, NULL));
  SAME(result_of(copy, "one"), 41);
  REFUSED(clCreateProgramWithBinary(context, 1, &device, &size, (const unsigned char **)&binary, &loaded, &error), CL_INVALID_BINARY);
  SAME(loaded, CL_INVALID_BINARY);
  REFUSED(clCreateProgramWithBinary(context, 1, &device, NULL, (const unsigned char **)&binary, NULL, &error), CL_INVALID_VALUE);

  REFUSED(clCreateProgramWithSource(context, 0, NULL, NULL, &error), CL_INVALID_VALUE);
  REFUSED(clCreateProgramWithSource(context, 1, (const char *[]){NULL}, NULL, &error), CL_INVALID_VALUE);
  REFUSED(clCreateProgramWithBuiltInKernels(context, 1, &device, "none", &error), CL_INVALID_VALUE);
  SAME(clSetProgramReleaseCallback(program, note_status, NULL), CL_INVALID_OPERATION);
  OK(clRetainProgram(copy) | clReleaseProgram(copy) | clReleaseProgram(copy) | clReleaseProgram(program));
  SAME(clRetainProgram(copy), CL_INVALID_PROGRAM);

  // A byte order mark, and a comment in Latin-1.
  program = built("\xef\xbb\xbf/* caf\xe9 */ kernel void one(global int *a) { *a = 1; }", NULL);
  SAME(result_of(program, "one"), 1);
  OK(clReleaseProgram(program));
}

static void linking(void) {
  cl_program header = from_source("int seven(void);");
  cl_program objects[] = {
      from_source("#include \"seven.h\"\nkernel void call(global int *a) { *a = seven(); }"),
      from_source("int seven(void) { return 7; }"),
  };
  cl_build_status status = CL_BUILD_NONE;
  SAME(clCompileProgram(objects[0], 0, NULL, NULL, 1, &header, NULL, NULL, NULL), CL_INVALID_VALUE);
  OK(clCompileProgram(objects[0], 0, NULL, NULL, 1, &header, (const char *[]){"seven.h"}, NULL, NULL));
  OK(clCompileProgram(objects[1], 1, &device, "", 0, NULL, NULL, note_status, &status));
  SAME(status, CL_BUILD_SUCCESS);
  cl_program linked = MADE(clLinkProgram(context, 0, NULL, NULL, 2, objects, NULL, NULL, &error));
  SAME(ASK(cl_uint, clGetProgramInfo, linked, CL_PROGRAM_REFERENCE_COUNT), 1);
  SAME(result_of(linked, "call"), 7);

  cl_program failed = clLinkProgram(context, 0, NULL, NULL, 1, objects, note_status, &status, &error);
  HOLDS(error == CL_LINK_PROGRAM_FAILURE && status == CL_BUILD_ERROR);
  HOLDS(strstr(TEXT(clGetProgramBuildInfo, failed, device, CL_PROGRAM_BUILD_LOG), "seven"));
  REFUSED(clLinkProgram(context, 0, NULL, "-no-such-option", 2, objects, NULL, NULL, &error), CL_INVALID_LINKER_OPTIONS);
  OK(clReleaseProgram(failed) | clReleaseProgram(linked) | clReleaseProgram(header));
  OK(clReleaseProgram(objects[0]) | clReleaseProgram(objects[1]));
}

/** Of testsuite/spirv/fixtures. Its kernel `specialized` starts by writing 6 times the float that has the id 2. */
static void spirv(void) {
  static char il[1 << 16];
  FILE *file = fopen("handmade.spv", "rb");
  size_t size = fread(il, 1, sizeof il, file), given = 0;
  fclose(file);
  cl_program program = MADE(clCreateProgramWithIL(context, il, size, &error));
  OK(clGetProgramInfo(program, CL_PROGRAM_IL, 0, NULL, &given));
  SAME(given, size);
  union { float real; int bits; } scale = {4}, result;
  SAME(clSetProgramSpecializationConstant(program, 2, 2, &scale), CL_INVALID_VALUE);
  SAME(clSetProgramSpecializationConstant(program, 99, 4, &scale), CL_INVALID_SPEC_ID);
  OK(clSetProgramSpecializationConstant(program, 2, 4, &scale));
  OK(clBuildProgram(program, 0, NULL, NULL, NULL, NULL));
  result.bits = result_of(program, "specialized");
  SAME(result.real, 24);
  REFUSED(clCreateProgramWithIL(context, NULL, size, &error), CL_INVALID_VALUE);
  OK(clReleaseProgram(program));
}

void programs(void) {
  sources(), linking(), spirv();
}
