#include "assert.h"
#pragma OPENCL EXTENSION cl_khr_fp16 : enable

half twice(half x) { return x + x; }

constant half table[] = {0.5, -2, 65504};

TEST {
  ASSERT(2, sizeof(half));
  ASSERT(8, sizeof(half3));
  ASSERT(2, sizeof(1.0h * 2));
  ASSERT(4, sizeof(1.0h * 2.0f));
  ASSERT(0x3c00, as_ushort((half)V(1)));
  ASSERT(0x3555, as_ushort(V(1.0h) / V(3.0h)));
  ASSERT(0x8000, as_ushort(-V(0.0h)));
  ASSERT(2048, V(2048.0h) + 1.0h);
  ASSERT(2052, V(2050.0h) + 1.0h);
  ASSERT(2048, V(2048.0h) + 1.0h + 1.0h);
  ASSERT(0x7c00, as_ushort(twice(V(40000.0h))));
  ASSERT(1, as_ushort((half)V(0x1p-24f)));
  ASSERT(0x3c01, as_ushort((half)V(1 + 0x1p-11 + 0x1p-40)));
  ASSERT(-2, (int)V(-2.75h));
  ASSERT(1, V(-2.0h) < V(-1.0h));
  ASSERT(1, V(0.0h) == -V(0.0h));
  ASSERT(0, (bool)-V(0.0h));
  ASSERT(65504, table[V(2)]);
  ASSERT(3.5f, ({ half h = V(1.5h); h += 2; h; }));
  ASSERT_LANES((half4)(2, 4, 6, 8), V((half4)(1, 2, 3, 4)) * 2);
  ASSERT_LANES((short2)(-1, 0), V((half2)(-1, 2)) < (half2)(1));
}
