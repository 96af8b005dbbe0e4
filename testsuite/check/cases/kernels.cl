typedef struct { float4 position; int id[2]; } particle;
typedef struct { bool alive; } flagged;
typedef struct { global int *data; } indirect;
typedef size_t index_t;

kernel void fine(particle p, global flagged *f, local void *l, sampler_t s, write_only image3d_t i, uchar3 c) {}
kernel void calls(void) { calls; } // error: no function pointers
kernel int valued(void) { return 0; }  // error: a kernel must return 'void'
static kernel void hidden(void) {}     // error: cannot be 'static'
kernel void truth(bool b) {}           // error: 'bool' cannot be the type of a kernel parameter
kernel void sized(index_t n) {}        // error: 'index_t' cannot be the type of a kernel parameter
kernel void holds(flagged f) {}        // error: the size of 'bool' depends on the device
kernel void points(indirect i) {}      // error: a pointer inside a struct needs OpenCL C 2.0
kernel void waits(event_t e) {}        // error: the host cannot make one
kernel void unplaced(float *p) {}      // error: must point to the global, constant or local address space
kernel constant int variable = 1;      // error: only a function can be 'kernel'

__attribute__((reqd_work_group_size(8, 8, 1), vec_type_hint(float4))) kernel void hinted(void) {}
__attribute__((reqd_work_group_size(8, 8))) kernel void flat(void) {}    // error: takes 3 arguments
__attribute__((reqd_work_group_size(0, 1, 1))) kernel void none(void) {} // error: above zero
__attribute__((reqd_work_group_size(1, 1, 1))) void helper(void) {}      // error: applies only to kernels
__attribute__((noinlin)) void misspelt(void) {} // warning: did you mean 'noinline'?
