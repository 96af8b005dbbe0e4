// options: -w
#include "assert.h"

#define OVERLOAD __attribute__((overloadable))
OVERLOAD int which(long v) { return 1; }
OVERLOAD int which(ulong v) { return 2; }
OVERLOAD int which(long long v) { return 3; }
OVERLOAD int which(unsigned long long v) { return 4; }
OVERLOAD int which(long *p) { return 5; }
OVERLOAD int which(long long *p) { return 6; }
OVERLOAD int plain(ulong v) { return 1; }
OVERLOAD int plain(uint v) { return 2; }

// Nothing but a choice by type tells the two apart.
typedef long int64;
typedef long long int64;
long twice(long v);
long long twice(long long v) { return 2 * v; }

TEST {
  long l = V(5L);
  long long ll = l;
  ASSERT(1234, 1000 * which(5L) + 100 * which(5UL) + 10 * which(5LL) + which(5ULL));
  ASSERT(56, 10 * which(&l) + which(&ll));
  ASSERT(65, 10 * which((long long *)&l) + which((long *)&ll));
  ASSERT(3, which(l + ll));
  ASSERT(4, which(ll + 1UL));
  ASSERT(3, which(-ll << 1UL));
  ASSERT(1, which(l << ll));
  ASSERT(3, which(ZERO ? 1 : ll));
  ASSERT(1, which((long)ll));
  ASSERT(4, which(0xffffffffffffffffLL));
  ASSERT(1, plain(5ULL));
  ASSERT(8, sizeof ll);
  ASSERT(10, twice(ll));
  ASSERT(2, _Generic(ll, long: 1, long long: 2));
  ASSERT(3, _Generic(ll, long: 1, default: 3));
  ASSERT(1, _Generic(ll, int: 0, long: 1));
  ASSERT(0, __builtin_types_compatible_p(long, long long));
  ASSERT(1, __builtin_types_compatible_p(size_t, uint));
  ASSERT(5, abs(-ll));
  ASSERT(3, min(l, 3LL));
  ASSERT(0, min(get_global_id(0) / 1000, 3ULL));
  ASSERT(40, rotate((ulong)l, 3ULL));
  ASSERT(5, ({ long long pair[2] = {4, ll}; long *p = pair; vload2(0, pair).y + *p - 4; }));
  ASSERT_LANES((long2)(5, 10), (long2)(1, 2) * ll);
}
