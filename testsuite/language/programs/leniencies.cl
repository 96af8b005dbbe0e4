// options: -w
#include "assert.h"

// The kernel sees one of these in its own code, and the other only through a call.
#define SWAPPER(name, attribute) \
  attribute int name(int value) { local int cells[ITEMS]; int old = cells[get_local_id(0)]; cells[get_local_id(0)] = value; return old; }
SWAPPER(swap, __attribute__((always_inline)))
__attribute__((noinline)) int swap_apart(int value) { return swap(value); }

int reversed(int value) {
  local int row[ITEMS];
  barrier(CLK_LOCAL_MEM_FENCE);
  row[get_local_id(0)] = value;
  barrier(CLK_LOCAL_MEM_FENCE);
  return row[ITEMS - 1 - get_local_id(0)];
}

half halved(half x) { return x / 2; }

constant int table[] = {10, 20, 30};

TEST {
  int id = get_local_id(0);
  ASSERT(ITEMS - 1 - id, reversed(id));
  ASSERT(id, reversed(reversed(id)));
  swap(1);
  ASSERT(1, swap_apart(2));
  ASSERT(2, swap(3));
  ASSERT(3, swap_apart(4));
  for (int trip = 0; trip < 2; trip++) {
    local int row[ITEMS];
    { local int row[ITEMS]; constant int far = 9; row[id] = far; }
    row[id] = trip ? row[id] + 1 : id;
    ASSERT(id + trip, row[id]);
  }
  ASSERT(1.5f, halved(V(3)));

  local int words[ITEMS];
  words[id] = id;
  ASSERT(id, *(local int *)((char *)words + 4 * id));
  ASSERT(id, atomic_inc((int *)words + id));
  ASSERT(id + 1, ((short2 *)(void *)words)[id].x);
  ASSERT(30, *(constant int *)((char *)table + V(8)));

  int x = V(1), y = 0;
  ASSERT(1, ({ asm volatile("" : "+r"(x) :: "memory"); x; }));
  ASSERT(7, ({ __asm__("" : "=r"(y) : "0"(x + 6)); y; }));
  ASSERT(2, ({ __asm("// no more than a comment" :: "r"(x++)); x; }));
}
