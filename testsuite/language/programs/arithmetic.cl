#include "assert.h"

TEST {
  ASSERT(47, V(5) + V(6) * 7);
  ASSERT(15, V(5) * (V(9) - 6));
  ASSERT(-3, V(-7) / 2);
  ASSERT(-1, V(-7) % V(2));
  ASSERT(1, V(7) % V(-2));
  ASSERT(2147483644u, V(-7) / V(2u));
  ASSERT(10, - -V(10));
  ASSERT(-1, ~V(0));
  ASSERT(0, !V(3));
  ASSERT(1, !V(0.0f));
  ASSERT(2, V(6) & 3);
  ASSERT(7, V(6) | 3);
  ASSERT(5, V(6) ^ 3);
  ASSERT(0u, V(0xffffffffu) + 1);
  ASSERT(0, V(-1) < V(1u));
  ASSERT(1, V(-1L) < V(1u));
  ASSERT(1, V(3) >= 3);
  ASSERT(0, V(3) > 3);
  ASSERT(3, (V(1) < 2) + (V(2) <= 2) + (V(2) != 3));
  ASSERT(300, V((uchar)200) + V((uchar)100));
  ASSERT(-201, ~V((uchar)200));
  ASSERT(4, sizeof(+(char)1));

  ASSERT(-4, V(-16) >> 2);
  ASSERT(0x3ffffffcu, V(-16u) >> V(2));
  ASSERT(2, V(1) << V(33));
  ASSERT(1L << 33, V(1L) << V(33));
  ASSERT(2L, V(1L) << V(65));
  ASSERT(512, V((char)1) << V(9));
  ASSERT(4, sizeof(1 << 2L));
  ASSERT(INT_MIN, V(1) << V(-1));

  ASSERT(0x100000000L, V(0xffffffffL) + 1);
  ASSERT(0xfffffffe00000001UL, V(0xffffffffUL) * V(0xffffffffUL));
  ASSERT(-3000000000L, V(-9000000000L) / V(3));
  ASSERT(5UL, V(ULONG_MAX) % V(10));
  ASSERT(-1L, V(LONG_MIN) >> 63);

  ASSERT(7, ({ int i = V(2); i += 5; i; }));
  ASSERT(-3, ({ int i = V(2); i -= 5; }));
  ASSERT(3, ({ int i = V(7); i *= 0.5f; i; }));
  ASSERT(44, ({ uchar c = V(200); c += 100; c; }));
  ASSERT(-128, ({ char c = V(127); ++c; }));
  ASSERT(100, ({ uchar c = V(200); c /= 2L; c; }));
  ASSERT(0, ({ uchar c = V(1); c <<= 9; c; }));
  ASSERT(23, ({ int i = V(2); int j = i++; 10 * j + i; }));
  ASSERT(11, ({ int i = V(2); int j = --i; 10 * j + i; }));
  ASSERT(6, ({ int a, b; a = b = V(3); a + b; }));
  ASSERT(44, ({ char c; (c = V(300)); }));
  ASSERT(1, ({ int a[2] = {0, 0}, i = ZERO; a[i++] += 5; i; }));
  ASSERT(3, (V(1), V(2), V(3)));
}
