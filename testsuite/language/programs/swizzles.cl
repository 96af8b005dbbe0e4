#include "assert.h"

int4 counted(int *calls) { return (int4)(++*calls, 2, 3, 4); }

TEST {
  const int4 four = V((int4)(1, 2, 3, 4));
  const short16 all16 = V((short16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  ASSERT(3, four.z);
  ASSERT_LANES((int4)(4, 3, 2, 1), four.wzyx);
  ASSERT_LANES((int3)(2, 2, 1), four.yyx);
  ASSERT_LANES((int8)(1, 1, 2, 2, 3, 3, 4, 4), four.s00112233);
  ASSERT_LANES((short4)(10, 15, 11, 0), all16.sAfb0);
  ASSERT_LANES((short4)(8, 9, 10, 11), all16.hi.lo);
  ASSERT_LANES((short4)(1, 5, 9, 13), all16.odd.even);
  ASSERT(3, four.xyz.hi.x);
  ASSERT(2, four.xyz.odd.x);
  ASSERT(3, four[V(2)]);
  ASSERT(1, ({ int calls = ZERO; (void)counted(&calls).xxyy; calls; }));

  ASSERT_LANES((int4)(1, 9, 3, 4), ({ int4 v = four; v.y = 9; v; }));
  ASSERT_LANES((int4)(8, 2, 3, 7), ({ int4 v = four; v.wx = (int2)(7, 8); v; }));
  ASSERT_LANES((int4)(2, 1, 3, 4), ({ int4 v = four; v.xy = v.yx; v; }));
  ASSERT_LANES((int4)(0, 2, 0, 4), ({ int4 v = four; v.even = 0; v; }));
  ASSERT_LANES((int4)(1, 2, 9, 4), ({ int4 v = four; v.wzy.y = 9; v; }));
  ASSERT_LANES((int4)(1, 2, 13, 24), ({ int4 v = four; v.hi += (int2)(10, 20); v; }));
  ASSERT_LANES((int3)(1, 2, 7), ({ int3 v = four.xyz; v.hi = (int2)(7, 8); v; }));
  ASSERT_LANES((int4)(1, 2, 3, 9), ({ int4 v = four; v[V(3)] = 9; v; }));
  ASSERT(2, four.wzy[V(2)]);
  ASSERT_LANES((int4)(1, 2, 9, 4), ({ int4 v = four; v.wz[V(1)] = 9; v; }));
  ASSERT(34, ({ int4 v = four; int old = v.z++; 10 * old + v.z; }));

  ASSERT_LANES((int4)(8, 2, 3, 7), ({ int4 a[2] = {0, four}; a[V(1)].wx = (int2)(7, 8); a[1]; }));
  ASSERT_LANES((int4)(1, 9, 8, 7), ({ int4 a[2] = {0, four}; a[V(1)].wzy = (int3)(7, 8, 9); a[1]; }));
  ASSERT_LANES((int2)(4, 2), ({ int4 a[2] = {0, four}; a[V(1)].wy; }));
  ASSERT_LANES((int3)(1, 2, 7), ({ int3 a[2] = {0, four.xyz}; a[V(1)].hi = (int2)(7, 8); a[1]; }));
  ASSERT_LANES((int4)(1, 4, 3, 8), ({ int4 v = four, *p = &v; p->odd *= 2; v; }));
}
