// options: -w
#include "assert.h"

constant int table[] = {10, 20, 30};

__attribute__((noinline)) void put(int *p, int value) { *p = value; }
__attribute__((noinline)) int get(const int *p) { return *p; }

TEST {
  int id = get_local_id(0), own[2] = {1, 2};
  local int words[ITEMS];
  int *p = (int *)words + id;
  ASSERT(5, ({ words[id] = 4; *p = 5; words[id]; }));
  ASSERT(6, ({ put((int *)words + id, 6); words[id]; }));
  ASSERT(7, ({ put(own + V(1), 7); own[1]; }));
  ASSERT(6, get(p));
  ASSERT(6, get(&((struct { int field; } *)words + id)->field));
  ASSERT(6, *(ZERO ? own : (int *)words + id));
  ASSERT(6, atomic_inc((int *)words + id));
  ASSERT(30, ({ const char *byte = (const char *)table; *(constant int *)(byte + V(8)); }));
  ASSERT(20, get((int *)table + V(1)));
}
