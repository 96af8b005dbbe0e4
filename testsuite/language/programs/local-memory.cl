#include "assert.h"

typedef struct { int id; float2 place; } Item;

int at(local const int *values, int index) { return values[index]; }

TEST {
  local int numbers[ITEMS];
  local Item items[ITEMS];
  local uchar4 shared[ITEMS];
  local int total;
  const int id = get_local_id(0), next = (id + 1) % ITEMS;
  if (id == 0) total = 0;
  numbers[id] = id * id;
  items[id] = (Item){id, (float2)(id, -id)};
  shared[id].xz = (uchar2)(id);
  shared[next].yw = (uchar2)(id);
  barrier(CLK_LOCAL_MEM_FENCE);
  atomic_add(&total, id);
  barrier(CLK_LOCAL_MEM_FENCE);
  ASSERT(next * next, at(numbers, next));
  ASSERT(-next, ({ Item copy = items[next]; copy.place.y; }));
  ASSERT_LANES((uchar4)(next, id, next, id), shared[next]);
  ASSERT(ITEMS * (ITEMS - 1) / 2, total);
  ASSERT(next, ({ local Item *p = items; (p + next)->id; }));
}
