// Coarse-grained shared virtual memory.
#include "check.h"

typedef struct Node { struct Node *next; int value; } Node;

#define MAP(pointer, flags) OK(clEnqueueSVMMap(queue, CL_TRUE, flags, pointer, sizeof *(pointer), 0, NULL, NULL))
#define UNMAP(pointer) OK(clEnqueueSVMUnmap(queue, pointer, 0, NULL, NULL))

static void lists(void) {
  // This takes the addresses in kernel memory that the program's allocator would give next.
  cl_mem obstacle = MADE(clCreateBuffer(context, 0, 300 << 20, NULL, &error));
  OK(clEnqueueFillBuffer(queue, obstacle, "!", 1, 0, 64 << 20, 0, NULL, NULL));
  Node *nodes[3];
  for (int index = 2; index >= 0; index--) {
    nodes[index] = clSVMAlloc(context, CL_MEM_READ_WRITE, sizeof(Node), 0);
    MAP(nodes[index], CL_MAP_WRITE_INVALIDATE_REGION);
    *nodes[index] = (Node){index < 2 ? nodes[index + 1] : NULL, 10 << index};
    // A second map must not bring back what the kernels have.
    MAP(nodes[index], CL_MAP_WRITE);
    UNMAP(nodes[index]);
  }
  // Each node gets the sum up to it, and the last points back to the first.
  cl_kernel walk = kernel_of(
      "typedef struct Node { global struct Node *next; int value; } Node;"
      "kernel void walk(global Node *first) {"
      "  global Node *node = first;"
      "  for (; node->next; node = node->next) node->next->value += node->value;"
      "  node->next = first; }");
  OK(clSetKernelArgSVMPointer(walk, 0, NULL) | clSetKernelArgSVMPointer(walk, 0, nodes[0]));
  OK(clSetKernelExecInfo(walk, CL_KERNEL_EXEC_INFO_SVM_PTRS, sizeof nodes, nodes));
  SAME(clSetKernelExecInfo(walk, CL_KERNEL_EXEC_INFO_SVM_FINE_GRAIN_SYSTEM, 4, &(cl_bool){CL_TRUE}), CL_INVALID_OPERATION);
  SAME(clSetKernelArgSVMPointer(walk, 0, nodes), CL_INVALID_ARG_VALUE);
  RUN(walk, 1);
  grow_memory();
  MAP(nodes[2], CL_MAP_READ);
  HOLDS(nodes[2]->value == 70 && nodes[2]->next == nodes[0]);
  UNMAP(nodes[2]);
  OK(clEnqueueSVMMigrateMem(queue, 3, (const void **)nodes, NULL, 0, 0, NULL, NULL));
  SAME(clEnqueueSVMMigrateMem(queue, 1, (const void **)nodes, SIZES(9), 0, 0, NULL, NULL), CL_INVALID_VALUE);
  OK(clEnqueueSVMFree(queue, 3, (void **)nodes, NULL, NULL, 0, NULL, NULL) | clFinish(queue));
  SAME(clEnqueueSVMUnmap(queue, nodes[0], 0, NULL, NULL), CL_INVALID_VALUE);
  OK(clReleaseKernel(walk) | clReleaseMemObject(obstacle));
}

static void free_by_hand(cl_command_queue given, cl_uint count, void *pointers[], void *place) {
  if (given == queue && count == 1) clSVMFree(context, *(void **)place = pointers[0]);
}

static void copies(void) {
  typedef struct { int at[4]; } Four;
  Four *shared = clSVMAlloc(context, 0, sizeof(Four), 128), *freed = NULL;
  int host[4] = {1, 2, 3, 4}, got[4];
  SAME((uintptr_t)shared % 128, 0);
  OK(clEnqueueSVMMemFill(queue, shared, &host[3], 4, 16, 0, NULL, NULL));
  OK(clEnqueueSVMMemcpy(queue, CL_FALSE, shared->at + 1, host, 8, 0, NULL, NULL));
  OK(clEnqueueSVMMemcpy(queue, CL_FALSE, got, shared, 16, 0, NULL, NULL));
  grow_memory();
  OK(clFinish(queue));
  ARE(got, 4, 1, 2, 4);
  SAME(clEnqueueSVMMemcpy(queue, CL_TRUE, shared, shared->at + 1, 8, 0, NULL, NULL), CL_MEM_COPY_OVERLAP);

  // While it is mapped, the bytes are the program's.
  MAP(shared, CL_MAP_READ | CL_MAP_WRITE);
  shared->at[0] = 9;
  OK(clEnqueueSVMMemcpy(queue, CL_TRUE, got, shared, 16, 0, NULL, NULL));
  ARE(got, 9, 1, 2, 4);
  UNMAP(shared);

  cl_mem buffer = MADE(clCreateBuffer(context, CL_MEM_USE_HOST_PTR, sizeof(Four), shared, &error));
  SAME(ASK(cl_bool, clGetMemObjectInfo, buffer, CL_MEM_USES_SVM_POINTER), CL_TRUE);
  OK(clEnqueueWriteBuffer(queue, buffer, CL_TRUE, 12, 4, host, 0, NULL, NULL));
  SAME(MADE(clEnqueueMapBuffer(queue, buffer, CL_TRUE, CL_MAP_READ, 0, 16, 0, NULL, NULL, &error)), shared);
  ARE(shared->at, 9, 1, 2, 1);
  OK(clEnqueueUnmapMemObject(queue, buffer, shared, 0, NULL, NULL) | clReleaseMemObject(buffer));
  OK(clEnqueueSVMFree(queue, 1, (void **)&shared, free_by_hand, &freed, 0, NULL, NULL) | clFinish(queue));
  SAME(freed, shared);
}

/** The unmap runs after its block was freed, and must leave alone the one that has taken its place. */
static void hasty_free(void) {
  cl_command_queue other = MADE(clCreateCommandQueue(context, device, 0, &error));
  int *first = clSVMAlloc(context, 0, 4096, 0), got = 0;
  OK(clEnqueueSVMMap(queue, CL_TRUE, CL_MAP_WRITE, first, 4096, 0, NULL, NULL));
  first[100] = 1;
  UNMAP(first);
  clSVMFree(context, first);
  int *second = clSVMAlloc(context, 0, 4096, 0);
  SAME(second, first);
  OK(clEnqueueSVMMemcpy(other, CL_TRUE, second + 100, &(int){2}, 4, 0, NULL, NULL));
  OK(clEnqueueSVMMemcpy(queue, CL_TRUE, &got, second + 100, 4, 0, NULL, NULL));
  SAME(got, 2);
  clSVMFree(context, second);
  OK(clReleaseCommandQueue(other));
}

void svm(void) {
  SAME(ASK(cl_device_svm_capabilities, clGetDeviceInfo, device, CL_DEVICE_SVM_CAPABILITIES), CL_DEVICE_SVM_COARSE_GRAIN_BUFFER);
  SAME(clSVMAlloc(context, CL_MEM_SVM_FINE_GRAIN_BUFFER, 4, 0), NULL);
  SAME(clSVMAlloc(context, 0, 0, 0), NULL);
  SAME(clSVMAlloc(context, 0, 4, 3), NULL);
  clSVMFree(context, NULL);
  lists(), copies(), hasty_free();
  // More than either memory has, unless each is freed in both.
  for (int round = 0; round < 20; round++) {
    void *large = clSVMAlloc(context, 0, 256 << 20, 0);
    HOLDS(large);
    clSVMFree(context, large);
  }
}
