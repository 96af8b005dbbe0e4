// options: -cl-std=CL2.0
#include "assert.h"

typedef struct { int x, y; } Point;

global int counters[ITEMS];

int incremented(int *p) { return ++*p; }
Point loaded(const Point *p) { return *p; }
int space_of(int *p) { return (to_global(p) != 0) + 2 * (to_local(p) != 0) + 4 * (to_private(p) != 0); }

TEST {
  local int cells[ITEMS];
  local Point points[ITEMS];
  const int id = get_local_id(0);
  int own = 30;
  int *any[] = {&counters[id], &cells[id], &own};
  counters[id] = 10;
  cells[id] = 20;
  points[id] = (Point){id, -id};
  ASSERT(11, incremented(&counters[id]));
  ASSERT(21, incremented(&cells[id]));
  ASSERT(31, incremented(&own));
  ASSERT(12 + 10 * (id % 3), incremented(any[id % 3]));
  ASSERT(64, counters[id] + cells[id] + own);
  ASSERT(-id, loaded(&points[id]).y);
  ASSERT(1, space_of(&counters[id]));
  ASSERT(2, space_of(&cells[id]));
  ASSERT(4, space_of(&own));
  ASSERT(1 << id % 3, space_of(any[id % 3]));
  ASSERT(0, space_of(NULL));
  ASSERT(7, ({ *(local int *)any[1] = 7; cells[id]; }));
  ASSERT(8, ({ *to_private(any[2]) = 8; own; }));
  ASSERT(1, any[0] == &counters[id]);
  ASSERT(CLK_GLOBAL_MEM_FENCE, get_fence(any[0]) & CLK_GLOBAL_MEM_FENCE);
  ASSERT(2.0f, ({ float whole, *p = &whole; modf(V(2.5f), p); whole; }));
}
