#include "assert.h"

typedef union { float number; uint bits; uchar bytes[4]; } Word;
typedef union { struct { char a; int b; } padded; char bytes[7]; } Holed;

Word negated(Word word) {
  word.bits ^= 0x80000000;
  return word;
}

TEST {
  ASSERT(8, sizeof(union { int a; char b[6]; }));
  ASSERT(0x3f800000, ({ Word w; w.number = V(1.0f); w.bits; }));
  ASSERT(0x3f, ({ Word w = {V(1.0f)}; w.bytes[3]; }));
  ASSERT(0x80, ({ Word w = {V(1.0f)}; w.bytes[V(2)]; }));
  ASSERT(0x0102ff04, ({ Word w = {.bits = V(0x01020304)}; w.bytes[1] = 0xff; w.bits; }));
  ASSERT(-2.0f, negated((Word){V(2.0f)}).number);
  ASSERT(0x7f800001, ({ Word w = {.bits = V(0x7f800001)}, copy = w; copy.bits; }));
  ASSERT(3, ({ Holed h = {.bytes = {1, 2, V(3), 4, 5, 6, 7}}, copy = h; copy.bytes[2]; }));
  ASSERT(3.0f, ({ union { float4 whole; float lanes[4]; } u = {V((float4)(1, 2, 3, 4))}; u.lanes[2]; }));
  ASSERT(0x200000001L, ({ union { long whole; int2 halves; } u; u.halves.x = V(1); u.halves.y = 2; u.whole; }));
  ASSERT(5, ({ struct { int kind; union { int i; uint u; }; } s; s.i = V(5); s.u; }));
}
