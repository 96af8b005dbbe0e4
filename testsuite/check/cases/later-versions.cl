kernel void edits(read_write image2d_t image) {} // error: build with -cl-std=CL2.0 or -cl-std=CL3.0
kernel void counts(global atomic_int *count) {}  // error: the type 'atomic_int' needs OpenCL C 2.0
kernel void nests(global int *global *table) {}  // error: points at a pointer needs OpenCL C 2.0

// Names that came later are free for a program's own use.
typedef struct { int head, tail; } queue_t;
int get_global_linear_id(void) { return get_global_id(0); }

kernel void uses(global queue_t *queue) {
  queue->head = get_global_linear_id();
  ctz(1);               // error: 'ctz' needs OpenCL C 2.0
  work_group_all(1);    // error: 'work_group_all' needs OpenCL C 2.0
  memory_order_relaxed; // error: -cl-std=CL2.0
}
