#include "assert.h"

#define LARGER(a, b) ({ __typeof__(a) left = (a); __typeof__(b) right = (b); left > right ? left : right; })

typedef float Quad __attribute__((ext_vector_type(4)));
_Static_assert(sizeof(Quad) == 16, "four floats");

int leaves_early(int x) { return ({ if (x) return 7; 1; }) + 1; }

TEST {
  ASSERT(5, ({ int i = V(4); LARGER(++i, 2); }));
  ASSERT(2, ({ short s; __typeof__(s) t; sizeof t; }));
  ASSERT(2.5f, ({ int i = V(2); const __auto_type sum = i++ + 0.5f; sum + i - 3; }));
  ASSERT(2, ({ enum Wide : unsigned short { TOP = 65535 } wide = TOP; sizeof wide; }));
  ASSERT(16, sizeof(__typeof__(int[4])));
  ASSERT(7, leaves_early(V(1)));
  ASSERT(2, leaves_early(V(0)));
  ASSERT(2, ({ int n = 0; for (;;) n += ({ if (n == V(2)) break; 1; }); n; }));
  ASSERT(4, ({ int i = V(3); ++i ?: 9; }));
  ASSERT(9, V(0) ?: 9);
  ASSERT(2.0f, ((Quad)(1, V(2), 3, 4)).y);
  ASSERT(8, _Alignof(double));
  ASSERT(1, __builtin_expect(V(1), 0));
  ASSERT(3, __builtin_popcount(V(7)));
  ASSERT(31, __builtin_clz(V(1)));
  ASSERT(40, __builtin_ctzl(V(1L << 40)));
  ASSERT(0x04030201, __builtin_bswap32(V(0x01020304)));
  ASSERT(2.0f, __builtin_fabsf(V(-2.0f)));
  ASSERT(0x3f800000, __builtin_astype(V(1.0f), int));
  ASSERT_LANES((int2)(4, 1), __builtin_shufflevector(V((int2)(1, 2)), (int2)(3, 4), 3, 0));
  ASSERT_LANES((int2)(1, -2), __builtin_convertvector(V((float2)(1.5f, -2.5f)), int2));
  ASSERT(0x3f800000, ({ float f = V(1.0f); int i; __builtin_memcpy(&i, &f, 4); i; }));
  ASSERT('t', __func__[ZERO]);
}
