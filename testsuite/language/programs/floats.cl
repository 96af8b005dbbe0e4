#include "assert.h"

TEST {
  ASSERT(0.75f, V(0.5f) + 0.25f);
  ASSERT(3.5f, V(7.0f) / 2);
  ASSERT(16777216.0f, V(16777216.0f) + 1);
  ASSERT(16777217.0, V(16777216.0f) + 1.0);
  ASSERT(0x1.3333333333334p-2, V(0.1) + V(0.2));
  ASSERT(0x80000000u, as_uint(-V(0.0f)));
  ASSERT(INFINITY, V(1.0f) / V(0.0f));
  ASSERT(0, V(NAN) == V(NAN));
  ASSERT(1, V(NAN) != V(NAN));
  ASSERT(0, V(NAN) < 1 || V(NAN) >= 1);
  ASSERT(1, !(V(NAN) > 1));
  ASSERT(1, ({ int n = 2; if (V(NAN)) n = 1; n; }));
  ASSERT(2, ({ int n = 2; if (V(-0.0f)) n = 1; n; }));
  ASSERT(1, V(0.0f) == V(-0.0f));
  ASSERT(2.5f, ({ float x = V(1.5f); x += 1; x; }));
  ASSERT(1, as_int(V(0x1p-148f) / 2));
  ASSERT(2, as_int(V(0.0f) + 0x1p-148f));
  ASSERT(8, sizeof(1.0));
  ASSERT(4, sizeof(1.0f * 2L));
}
