constant int limit = 1;
int plain = 1;         // error: must be in the constant address space; a global one needs OpenCL C 2.0
global int counter;    // error: -cl-std=CL2.0
local int shared;      // error: must be in the constant address space
extern constant int elsewhere[];

private int result(void);       // error: a return value cannot be in the private address space
void by_value(global int value); // error: a parameter cannot be in the global address space
void takes_private(int *p);
void takes_array(global float values[4], local int tile[][8]);

void helper(void) {
  local int scratch;      // warning: each work-group has one for all uses (clang differs)
  constant int fixed = 1; // warning: only in the outermost scope of a kernel (clang differs)
  static constant int kept = 1; // (clang differs)
  static local int one;   // warning: cannot be 'static' (clang differs)
  static int calls;       // error: a static variable must be in the constant address space
}

kernel void spaces(global int *g, local int *l, constant int *c, const global int *r, global float *f) {
  local int tile[4][8];
  local int primed = 0;    // error: cannot have an initializer
  global int stray;        // error: cannot be in the global address space
  private local int both;  // error: multiple address spaces
  global int *local held;
  global void *any = g;
  g = any;
  g = 0;
  l = NULL;
  r = g;
  takes_array(f, tile);
  g = (global int *)f + (size_t)l;
  g = g ? g : NULL;
  g = l;             // error: they point into different address spaces
  g = (global int *)l; // error: cannot cast
  (private int *)g;  // error: cannot cast
  (global int *)&g;  // error: cannot cast
  takes_private(g);  // error: a pointer that names none is private, or generic with -cl-std=CL2.0
  g == l;            // error: different address spaces
  *c = 1;            // error: cannot write to the constant address space
  limit++;           // error: cannot write to the constant address space
  r[0] = 1;          // error: const
  g = r;             // warning: discards qualifiers
  g = f;             // warning: incompatible pointer types
  (void)(g == f);    // warning: mixes the pointer types
  g = 4;             // error: cannot convert 'int' to 'global int *'
  *g = g;            // error: cannot convert 'global int *' to 'int'
  g - f;             // error: invalid operands to '-'
  g + g;             // error: invalid operands to '+'
  g[1.0f];           // error: subscript must be an integer
  char *text = "a";  // error: different address spaces
  tile[0] = 0;       // error: not assignable
  {
    local int inner; // warning: outermost scope of a kernel (clang differs)
  }
}
