#include "assert.h"

float8 doubled(float8 x) { return x + x; }

TEST {
  ASSERT(16, sizeof(float3));
  ASSERT(128, __alignof__(long16));
  ASSERT(4, vec_step(int3));
  ASSERT(1, vec_step(float));
  ASSERT(7, ((int4)(V(7))).w);
  ASSERT_LANES((int4)(1, 2, 3, 4), (int4)(V((int2)(1, 2)), V(3), 4));
  ASSERT_LANES((float8)(1, 2, 3, 4, 5, 6, 7, 8), (float8)(1, V((float3)(2, 3, 4)), (float4)(5, 6, 7, 8)));
  ASSERT_LANES((int2)(2, 2), (int2)V(2.5f));
  ASSERT_LANES((float2)(3, 3), ({ float2 v = V(3); v; }));
  ASSERT_LANES((int4)(1, 2, 3, 4), ({ int4 v = {V(1), 2, 3, 4}; v; }));

  ASSERT_LANES((int3)(11, 22, 33), V((int3)(1, 2, 3)) + (int3)(10, 20, 30));
  ASSERT_LANES((float4)(2, 1, 0.5f, -4), 4 / V((float4)(2, 4, 8, -1)));
  ASSERT_LANES((uchar2)(44, 101), V((uchar2)(200, 1)) + (uchar)100);
  ASSERT_LANES((char4)(-3, 3, 0, -64), V((char4)(-7, 7, 1, -128)) / (char)2);
  ASSERT_LANES((ushort2)(5, 0), V((ushort2)(65535, 10)) % (ushort)10);
  ASSERT_LANES((long2)(1L << 40, -6), V((long2)(1 << 20, 2)) * (long2)(1 << 20, -3));
  ASSERT_LANES((double3)(-1, 2, -3), -V((double3)(1, -2, 3)));
  ASSERT_LANES((short2)(-1, -6), ~V((short2)(0, 5)));
  ASSERT_LANES((float8)(6), doubled(V((float8)(3))));
  ASSERT_LANES((int16)(6), V((int16)(2)) * 3);
  ASSERT_LANES((int2)(2, 3), ({ int2 v = V((int2)(1, 2)); v++; v; }));
  ASSERT_LANES((float2)(2, 4), ({ float2 v = V((float2)(1, 2)); v *= 2; }));

  ASSERT_LANES((uchar4)(1, 2, 1, 2), (uchar4)(1) << V((uchar4)(0, 1, 8, 9)));
  ASSERT_LANES((short2)(-8, -8), V((short2)(-16)) >> (short)17);
  ASSERT_LANES((ulong2)(2, 1UL << 33), (ulong2)(1) << V((ulong2)(65, 33)));

  ASSERT_LANES((int4)(-1, 0, 0, 0), V((float4)(1, 2, 3, NAN)) < 2);
  ASSERT_LANES((long2)(0, -1), V((double2)(1, NAN)) != 1);
  ASSERT_LANES((char2)(-1, 0), V((uchar2)(200, 1)) > (uchar)100);
  ASSERT_LANES((int2)(-1, 0), !V((int2)(0, 5)));
  ASSERT_LANES((int4)(0, 0, 0, -1), V((int4)(0, 0, 1, 2)) && (int4)(0, 1, 0, 4));
  ASSERT_LANES((int4)(0, -1, -1, -1), V((int4)(0, 0, 1, 2)) || (int4)(0, 1, 0, 4));
  ASSERT(1, ({ int2 count = 0; (void)(V((int2)(0)) && count++); count.x; }));
  ASSERT_LANES((int4)(2, 2, 1, 1), V((int4)(0, 1, -1, INT_MIN)) ? (int4)(1) : (int4)(2));
  ASSERT_LANES((float2)(1, 2), V((int2)(-1, 0)) ? 1.0f : 2.0f);
  ASSERT_LANES((int2)(3, 4), V(1) ? (int2)(3, 4) : (int2)(5, 6));
}
