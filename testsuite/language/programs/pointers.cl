#include "assert.h"

void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
int corner(int rows[][3], int row) { return rows[row][2]; }
int *larger(int *a, int *b) { return *a > *b ? a : b; }

TEST {
  const int id = get_global_id(0);
  int a[5] = {10, 11, 12, 13, 14};
  int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
  ASSERT(10 + id % 5, a[id % 5]);
  ASSERT(12, V(2)[a]);
  ASSERT(13, *(a + V(3L)));
  ASSERT(11, (a + 3)[V((char)-2)]);
  ASSERT(12, *(&a[4] - V(2u)));
  ASSERT(-3, &a[1] - &a[V(4)]);
  ASSERT(1, &a[V(1)] < &a[2]);
  ASSERT(1, (int *)(&a + 1) == a + 5);
  ASSERT(21, ({ int *p = a; int first = *p++; first + *p; }));
  ASSERT(12, ({ int *p = a + 4; p -= V(2); *p; }));
  ASSERT(60, ({ int sum = 0; for (int *p = a; p != a + V(5); p++) sum += *p; sum; }));
  ASSERT(6, grid[V(1)][2]);
  ASSERT(4, **(grid + V(1)));
  ASSERT(id % 2 ? 6 : 3, corner(grid, id % 2));
  ASSERT(21, ({ int x = V(1), y = 2; swap(&x, &y); 10 * x + y; }));
  ASSERT(5, ({ int x = 3, *p = &x, **q = &p; **q = V(5); x; }));
  ASSERT(id > 4 ? 4 : id, ({ int x = id, y = 4; *larger(&x, &y) = 0; x + y; }));
  ASSERT(7, ({ int x = 0, y = 0, *both[2] = {&x, &y}; *both[id & 1] = 7; id & 1 ? y : x; }));
  ASSERT(11, ((uchar *)a)[V(4)]);
  ASSERT(11, ({ void *p = a; ((int *)p)[V(1)]; }));
  ASSERT(12, *(int *)((uintptr_t)a + V(8)));
  ASSERT(1, ({ int *p = 0; !p; }));
  ASSERT(0, ({ int *p = id & 1 ? a : NULL; (p != 0) ^ (id & 1); }));
  ASSERT(0, ({ char bytes[3] __attribute__((aligned(64))); (size_t)bytes % 64; }));
  ASSERT(0, ({ char c; long16 v; ((size_t)&v % 128) * (&c != 0); }));
}
