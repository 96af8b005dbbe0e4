#include "assert.h"

TEST {
  ASSERT(-56, (char)V(200));
  ASSERT(255, (uchar)V(-1));
  ASSERT(513, (short)V(8590066177L));
  ASSERT(-1L, (long)V(-1));
  ASSERT(0xffffffffL, (long)V(-1u));
  ASSERT(ULONG_MAX, (ulong)V((char)-1));
  ASSERT(65535u, (uint)V((ushort)65535));
  ASSERT(-2, (int)V(-2.9f));
  ASSERT(200, (uchar)V(200.9f));
  ASSERT(-100, (char)V(-100.9));
  ASSERT(60000, (ushort)V(60000.5f));
  ASSERT(4000000000u, (uint)V(4e9f));
  ASSERT(1UL << 63, (ulong)V(0x1p63f));
  ASSERT(-10000000000L, (long)V(-1e10));
  ASSERT(-3.0f, (float)V((char)-3));
  ASSERT(253.0, (double)V((uchar)253));
  ASSERT(0x1p32f, (float)V(UINT_MAX));
  ASSERT(0x1p64, (double)V(ULONG_MAX));
  ASSERT(0x1.000002p62f, (float)V((1L << 62) + (1L << 38) + 1));
  ASSERT(0.1f, (float)V(0.1));

  ASSERT(1, (bool)V(256));
  ASSERT(1, (bool)V(1L << 40));
  ASSERT(1, (bool)V(0.25f));
  ASSERT(1.0f, (float)(bool)V(7));
  ASSERT(1, ({ bool b = V(1); b += 1; b; }));
  ASSERT(2, ({ bool b[3] = {V(5), 0, V(0.5f)}; b[0] + b[V(1)] + b[V(2)]; }));
  ASSERT(2, true + true + false);

  ASSERT(0x3f800000, as_int(V(1.0f)));
  ASSERT(1.0, as_double(V((int2)(0, 0x3ff00000))));
  ASSERT(0x04030201, as_int(V((char4)(1, 2, 3, 4))));
  ASSERT_LANES((short4)(2, 1, 4, 3), as_short4(V((int2)(0x10002, 0x30004))));
  ASSERT_LANES((int3)(1, 2, 3), as_int3(V((uint4)(1, 2, 3, 4))));
  ASSERT_LANES((uint3)(1, 2, 3), as_uint4(V((int3)(1, 2, 3))).xyz);
  ASSERT_LANES((float3)(1), as_float3(V((int3)(0x3f800000))));
}
