#include "assert.h"

constant char greeting[] = "hi" " there";
constant char *constant words[] = {"zero", "one"};

TEST {
  ASSERT(511, 0777);
  ASSERT(48879, 0xBEEF);
  ASSERT(5, 0b101);
  ASSERT(4, sizeof(2147483647));
  ASSERT(8, sizeof(2147483648));
  ASSERT(4, sizeof(0xffffffff));
  ASSERT(1, -0x80000000 > 0);
  ASSERT(8, sizeof(1lu));
  ASSERT(1500.0f, 1.5e3f);
  ASSERT(0.5f, .5F);
  ASSERT(10.0, 0x1.4p3);
  ASSERT(0x3f800001, as_int(1.00000005960464477539062500001f));
  ASSERT(97, 'a');
  ASSERT(10, '\n');
  ASSERT(-1, '\xff');
  ASSERT(65, '\101');
  ASSERT(4, sizeof('a'));
  ASSERT(4, sizeof("a\tb"));
  ASSERT('b', "abc"[V(1)]);
  ASSERT(0, "abc"[V(3)]);
  ASSERT(9, sizeof greeting);
  ASSERT('t', greeting[V(3)]);
  ASSERT('n', words[V(1)][1]);
  ASSERT('c', ({ char text[] = "abc"; text[V(2)]; }));
  ASSERT(0, ({ char text[8] = "abc"; text[V(7)]; }));
  ASSERT('c', ({ char text[3] = "abc"; text[V(2)]; }));
}
