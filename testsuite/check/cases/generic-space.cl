// options: -cl-std=CL2.0
#define IS(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value)

int counter;
int counter;
global float4 history[8] = {1};
static global int *global last = &counter;
int *anywhere = &counter;
constant int *global mistaken = &counter; // error: different address spaces
local int shared;                         // error: must be in the global or constant address space
int changing = counter;                   // error: not a compile-time constant

int next(int *p) {
  static int calls = 1;
  global int loose; // error: unless it is 'static'
  return *p + calls++;
}

typedef struct { global int *data; } handle;

kernel void spaces(global int *g, local int *l, constant int *c, handle h, global int *global *table) {
  int own = 0;
  local int tile;
  static int *early = &tile; // error: not a compile-time constant
  int *p = own ? &own : (int *)l;
  next(g) + next(l) + next(&own);
  g = (global int *)p;
  IS(own ? p : g, int *);
  (void)(p == l);
  vload4(0, p);
  IS(to_global(p), global int *);
  IS(to_local((const float *)p), const local float *);
  int **inner = table; // error: different address spaces
  g = p;       // error: different address spaces
  next(c);     // error: different address spaces
  own ? g : l; // error: different address spaces
}

kernel void unplaced(int *p) {} // error: must point to the global, constant or local address space
