#include "assert.h"

// The library's own functions go on calling the library's.
static float fabs(float x) { return 100; }
__attribute__((overloadable)) float dot(float4 a, float4 b) { return -1; }
int rotate(int x) { return x + 1; }

typedef struct { int value; } Number;
__attribute__((overloadable)) int max(Number a, Number b) { return max(a.value, b.value) + 1000; }

TEST {
  ASSERT(100, fabs(V(-1.0f)));
  ASSERT(-1, dot(V((float4)(1)), (float4)(1)));
  ASSERT(2, dot(V((float2)(1)), (float2)(1)));
  ASSERT(2, length(V((float4)(1))));
  ASSERT(3, rotate(V(2)));
  ASSERT(1002, max((Number){1}, (Number){V(2)}));
  ASSERT(6, ({ int step = V(2), min = 3; step * min; }));
}
