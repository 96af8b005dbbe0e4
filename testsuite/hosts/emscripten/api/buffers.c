// Buffers, host pointers and mapping.
#include "check.h"

static cl_mem counting(cl_mem_flags flags, int *host, int count) {
  for (int index = 0; index < count; index++) host[index] = index;
  return MADE(clCreateBuffer(context, flags, count * sizeof *host, host, &error));
}

static void transfers(void) {
  int *host = malloc(64), got[16], seven = 7;
  cl_mem from = counting(CL_MEM_COPY_HOST_PTR, host, 16);
  cl_mem to = MADE(clCreateBufferWithProperties(context, (cl_mem_properties[]){0}, CL_MEM_READ_WRITE, 64, NULL, &error));
  SAME(ASK(cl_mem_properties, clGetMemObjectInfo, to, CL_MEM_PROPERTIES), 0);
  SAME(ASK(void *, clGetMemObjectInfo, from, CL_MEM_HOST_PTR), NULL);
  OK(clEnqueueFillBuffer(queue, to, &seven, sizeof seven, 0, 64, 0, NULL, NULL));
  seven = 0;
  OK(clEnqueueCopyBuffer(queue, from, to, 8, 4, 8, 0, NULL, NULL));
  OK(clEnqueueWriteBuffer(queue, to, CL_FALSE, 16, 4, host + 9, 0, NULL, NULL));
  OK(clEnqueueReadBuffer(queue, to, CL_FALSE, 0, 24, got, 0, NULL, NULL));
  grow_memory();
  OK(clEnqueueMigrateMemObjects(queue, 2, (cl_mem[]){from, to}, CL_MIGRATE_MEM_OBJECT_HOST, 0, NULL, NULL));
  OK(clFinish(queue));
  ARE(got, 7, 2, 3, 7, 9, 7);

  // The middle of a 4 x 4 square.
  size_t *corner = SIZES(0, 0, 0), *middle = SIZES(4, 1, 0), *square = SIZES(8, 2, 1);
  OK(clEnqueueReadBufferRect(queue, from, CL_TRUE, middle, corner, square, 16, 0, 8, 0, got, 0, NULL, NULL));
  ARE(got, 5, 6, 9, 10);
  OK(clEnqueueCopyBufferRect(queue, from, to, middle, corner, square, 16, 0, 12, 0, 0, NULL, NULL));
  OK(clEnqueueWriteBufferRect(queue, to, CL_TRUE, SIZES(20, 0, 0), middle, square, 8, 0, 16, 0, host, 0, NULL, NULL));
  READ(to, got);
  ARE(got, 5, 6, 3, 9, 10, 5, 6, 9, 10, 7);

  SAME(clEnqueueReadBuffer(queue, to, CL_TRUE, 4, 64, got, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueReadBuffer(queue, to, CL_TRUE, 0, 4, NULL, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueReadBuffer(queue, to, CL_TRUE, 0, 4, (void *)-16, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueReadBuffer(queue, NULL, CL_TRUE, 0, 4, got, 0, NULL, NULL), CL_INVALID_MEM_OBJECT);
  SAME(clEnqueueReadBufferRect(queue, to, CL_TRUE, NULL, corner, square, 0, 0, 0, 0, got, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueFillBuffer(queue, to, &seven, 3, 0, 6, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueFillBuffer(queue, to, NULL, 4, 0, 4, 0, NULL, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueCopyBuffer(queue, to, to, 0, 4, 8, 0, NULL, NULL), CL_MEM_COPY_OVERLAP);
  SAME(clEnqueueMigrateMemObjects(queue, 0, NULL, 0, 0, NULL, NULL), CL_INVALID_VALUE);
  REFUSED(clCreateBuffer(context, 0, 0, NULL, &error), CL_INVALID_BUFFER_SIZE);
  REFUSED(clCreateBuffer(context, 0, 4, host, &error), CL_INVALID_HOST_PTR);
  REFUSED(clCreateBuffer(context, CL_MEM_USE_HOST_PTR, 4, NULL, &error), CL_INVALID_HOST_PTR);
  REFUSED(clCreateBuffer(context, CL_MEM_USE_HOST_PTR | CL_MEM_COPY_HOST_PTR, 4, host, &error), CL_INVALID_VALUE);
  OK(clReleaseMemObject(from) | clReleaseMemObject(to));
}

static void mapping(void) {
  int host[8], got[8];
  cl_mem source = counting(CL_MEM_COPY_HOST_PTR, host, 8);
  cl_mem pinned = counting(CL_MEM_COPY_HOST_PTR | CL_MEM_ALLOC_HOST_PTR, host, 8);
  cl_event event;
  int *mapped = MADE(clEnqueueMapBuffer(queue, pinned, CL_FALSE, CL_MAP_READ | CL_MAP_WRITE, 8, 16, 0, NULL, &event, &error));
  grow_memory();
  OK(clWaitForEvents(1, &event) | clReleaseEvent(event));
  ARE(mapped, 2, 3, 4, 5);
  SAME((uintptr_t)mapped % 128, 0);
  SAME(ASK(cl_uint, clGetMemObjectInfo, pinned, CL_MEM_MAP_COUNT), 1);
  mapped[0] = 20;
  // The read has not run when the unmap is enqueued.
  OK(clEnqueueReadBuffer(queue, source, CL_FALSE, 28, 4, mapped + 3, 0, NULL, NULL));
  SAME(clEnqueueUnmapMemObject(queue, pinned, mapped + 1, 0, NULL, NULL), CL_INVALID_VALUE);
  OK(clEnqueueUnmapMemObject(queue, pinned, mapped, 0, NULL, NULL));
  SAME(clEnqueueUnmapMemObject(queue, pinned, mapped, 0, NULL, NULL), CL_INVALID_VALUE);
  READ(pinned, got);
  ARE(got, 0, 1, 20, 3, 4, 7, 6, 7);

  // Two mappings at once, of which the one for reading gives nothing back.
  int *first = MADE(clEnqueueMapBuffer(queue, pinned, CL_TRUE, CL_MAP_READ, 0, 4, 0, NULL, NULL, &error));
  int *second = MADE(clEnqueueMapBuffer(queue, pinned, CL_TRUE, CL_MAP_WRITE_INVALIDATE_REGION, 4, 4, 0, NULL, NULL, &error));
  grow_memory();
  *first = *second = 11;
  OK(clEnqueueUnmapMemObject(queue, pinned, second, 0, NULL, NULL) | clEnqueueUnmapMemObject(queue, pinned, first, 0, NULL, NULL));
  READ(pinned, got);
  ARE(got, 0, 11, 20);
  REFUSED(clEnqueueMapBuffer(queue, pinned, CL_TRUE, CL_MAP_READ, 4, 32, 0, NULL, NULL, &error), CL_INVALID_VALUE);
  OK(clReleaseMemObject(source) | clReleaseMemObject(pinned));

  // Together these are more than the program's memory, so each must be freed: at the unmap, or with its buffer.
  for (int round = 0; round < 40; round++) {
    cl_mem large = MADE(clCreateBuffer(context, 0, 256 << 20, NULL, &error));
    void *all = MADE(clEnqueueMapBuffer(queue, large, CL_TRUE, CL_MAP_WRITE_INVALIDATE_REGION, 0, 256 << 20, 0, NULL, NULL, &error));
    if (round % 2) {
      cl_event never = MADE(clCreateUserEvent(context, &error));
      OK(clEnqueueUnmapMemObject(queue, large, all, 1, &never, NULL) | clSetUserEventStatus(never, -1) | clFinish(queue));
      OK(clReleaseEvent(never));
    }
    OK(clReleaseMemObject(large));
  }
}

static void note_end(cl_mem memobj, void *place) {
  *(cl_mem *)place = memobj;
}

static void host_pointers(void) {
  int *host = malloc(256), got[64];
  cl_mem whole = counting(CL_MEM_USE_HOST_PTR | CL_MEM_READ_WRITE, host, 64), ended = NULL;
  grow_memory();
  cl_mem part = MADE(clCreateSubBuffer(whole, 0, CL_BUFFER_CREATE_TYPE_REGION, &(cl_buffer_region){128, 16}, &error));
  REFUSED(clCreateSubBuffer(whole, 0, CL_BUFFER_CREATE_TYPE_REGION, NULL, &error), CL_INVALID_VALUE);
  SAME(ASK(cl_mem_flags, clGetMemObjectInfo, part, CL_MEM_FLAGS), CL_MEM_USE_HOST_PTR | CL_MEM_READ_WRITE);
  SAME(ASK(void *, clGetMemObjectInfo, whole, CL_MEM_HOST_PTR), host);
  SAME(ASK(void *, clGetMemObjectInfo, part, CL_MEM_HOST_PTR), host + 32);
  SAME(ASK(cl_mem, clGetMemObjectInfo, part, CL_MEM_ASSOCIATED_MEMOBJECT), whole);

  cl_kernel twice = kernel_of("kernel void twice(global int *a) { a[get_global_id(0)] *= 2; }");
  SET(twice, 0, part);
  RUN(twice, 4);
  int *mapped = MADE(clEnqueueMapBuffer(queue, part, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 4, 8, 0, NULL, NULL, &error));
  SAME(mapped, host + 33);
  ARE(mapped, 66, 68);
  mapped[1] = -1;
  grow_memory();
  OK(clEnqueueUnmapMemObject(queue, part, mapped, 0, NULL, NULL));
  READ(whole, got);
  ARE(got + 31, 31, 64, 66, -1, 70, 36);

  OK(clSetMemObjectDestructorCallback(whole, note_end, &ended));
  OK(clRetainMemObject(whole) | clReleaseMemObject(whole) | clReleaseMemObject(whole));
  SAME(ended, NULL);
  OK(clReleaseMemObject(part) | clReleaseKernel(twice));
  SAME(ended, whole);
  SAME(clReleaseMemObject(whole), CL_INVALID_MEM_OBJECT);
}

void buffers(void) {
  transfers(), mapping(), host_pointers();
}
