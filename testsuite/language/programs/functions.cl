#include "assert.h"

typedef struct { int items[4]; } Four;

int defined_later(int);
static int none(void) { return 3; }
static inline int tripled(int x) { return 3 * x; }
inline int plain_inline(int x) { return x + 1; }
extern inline int extern_inline(int x) { return x + 2; }
__attribute__((always_inline)) int always(int x) { return x + 3; }
__attribute__((noinline)) float4 never(char c, long l, float4 v, double d) { return v + (float)(c + l + d); }
char narrowed(int x) { return x; }
bool negation(bool b) { return !b; }
int bumped(int x) { return ++x; }
void store_unless(int *p, int skip) { if (skip) return; *p = 1; }

__attribute__((overloadable)) int kind(int x) { return 1; }
__attribute__((overloadable)) int kind(float x) { return 2; }
__attribute__((overloadable)) int kind(float2 x) { return 3; }
__attribute__((overloadable)) int kind(global uchar *x) { return 4; }
__attribute__((overloadable)) int kind(private uchar *x) { return 5; }

kernel void mark(global uchar *cell, Four four, int index) { *cell = four.items[index]; }

TEST {
  const int id = get_global_id(0);
  ASSERT(3, none());
  ASSERT(-id, defined_later(id));
  ASSERT(9 * id, tripled(tripled(id)));
  ASSERT(id + 6, plain_inline(extern_inline(always(id))));
  ASSERT_LANES((float4)(id + 5), never(-1, id, (float4)(4), 2));
  ASSERT(44, narrowed(V(300)));
  ASSERT(6, tripled(V(2.9f)));
  ASSERT(id == 0, negation(id));
  ASSERT(5, ({ int x = V(2); bumped(x) + x; }));
  ASSERT(!(id & 1), ({ int x = 0; store_unless(&x, id & 1); x; }));
  ASSERT(1, kind((char)1));
  ASSERT(2, kind(1.0f));
  ASSERT(3, kind((float2)(1)));
  ASSERT(4, kind(outcomes));
  ASSERT(5, ({ uchar c; kind(&c); }));
  ASSERT(5 + id % 4, ({ global uchar *p = outcomes + id * LINES; mark(p, (Four){{5, 6, 7, 8}}, id % 4); *p; }));
}

int defined_later(int x) { return -x; }
