// options: -cl-std=CL2.0
int (^unset)(void);               // error: must be initialized with a block
extern int (^foreign)(void);      // error: cannot be 'extern'
void takes(void (^block)(void));  // error: a parameter cannot be a block

void uses(int n) {
  int (^get)(void) = ^{ return n; };
  get = ^{ return 1; };                           // error: cannot assign to the const variable
  ^{ n = 1; }();                                  // error: cannot assign to the const variable 'n'
  ^{ return get(); }();                           // error: cannot capture the block 'get'
  (n ? get : get)();                              // error: must be known when compiling (clang differs)
  static int (^kept)(void) = ^{ return n; };      // error: cannot capture variables
  float (^other)(void) = get;                     // error: incompatible types
  ^{ if (n) return 1; return 2.5f; }();           // error: returns 'float' here, but 'int' before
  get(1);                                         // error: takes 0 arguments
  for (;;) ^{ break; }();                         // error: not inside a loop
}

kernel void launches(queue_t queue, global int *out) {
  ndrange_t range = ndrange_1D(1);
  enqueue_kernel(queue, 0, range, ^{ launches(queue, out); });
  enqueue_kernel(queue, 0, range, ^(local void *p) {});        // error: a size for each parameter of its block
  enqueue_kernel(queue, 0, range, ^(global void *p) {}, 4);    // error: only 'local' pointers
  enqueue_kernel(queue, 0, range, 1);                          // error: needs a block
  enqueue_kernel(queue, 0, 1, ^{});                            // error: in argument 3
  get_kernel_work_group_size(out);                             // error: a block literal or block variable
}

void again(void) { ^{ again(); }(); } // error: recursion (clang differs)

kernel void pipes(read_only pipe int in, write_only pipe float4 out, global int *p) {
  read_pipe(in, p);
  write_pipe(in, p);        // error: needs a 'write_only' pipe
  write_pipe(out, p);       // error: needs a pointer to 'float4'
  read_pipe(p, p);          // error: needs a pipe
  read_pipe(in, 0, p);      // error: takes 2 or 4 arguments
}
