#include "assert.h"

typedef struct { int x, y; } Point;
typedef struct { Point from, to; char name[4]; } Line;

int sum(const int *values, int count) {
  int total = 0;
  while (count--) total += values[count];
  return total;
}

TEST {
  const int id = get_global_id(0);
  ASSERT(3, ({ int x = {V(3)}; x; }));
  ASSERT(12, ({ int a[] = {1, 2, 3,}; sizeof a; }));
  ASSERT(id % 4 ? 0 : 7, ({ int a[4] = {7}; a[id % 4]; }));
  ASSERT(5, ({ int a[2][3] = {1, 2, 3, 4, 5, 6}; a[V(1)][1]; }));
  ASSERT(0, ({ int a[2][3] = {{1}, {4, 5}}; a[V(0)][1]; }));
  ASSERT(4, ({ Line l = {1, 2, 3, V(4), "ab"}; l.to.y; }));
  ASSERT('b', ({ Line l = {1, 2, 3, 4, "ab"}; l.name[V(1)]; }));
  ASSERT(2, ({ Point p = {1, V(2)}; Line l = {{0}, p}; l.to.y; }));
  ASSERT(0, ({ Line l = {}; l.name[V(3)]; }));
  ASSERT(2.0f, ({ float2 a[2] = {(float2)(1, 2), (float2)(3, 4)}; a[ZERO].y; }));
  ASSERT(9, ({ int a[1000] = {[999] = V(9)}; sum(a, 1000); }));
  ASSERT(0, ({ char a[1003] = {1}; a[V(1002)] | a[V(999)]; }));
  ASSERT(3, ({ int total = 0; for (int i = 0; i < V(3); i++) { int a[2] = {0}; total += ++a[i & 1]; } total; }));

  ASSERT(24, ({ int a[] = {[4] = 1, 2}; sizeof a; }));
  ASSERT(8, ({ int a[3] = {1, 2, 3, [1] = 8}; a[V(1)]; }));
  ASSERT(10, ({ Point p = {.y = V(1)}; 10 * p.y + p.x; }));
  ASSERT(6, ({ Line l = {.from.y = 5, 6}; l.to.x; }));
  ASSERT(7, ({ Point a[2] = {[1].y = V(7)}; a[1].y + a[1].x; }));
  ASSERT(9, ({ int a[5] = {[1 ... 3] = 3}; sum(a, 5); }));

  ASSERT(id + 3, sum((int[]){1, 2, id}, 3));
  ASSERT(2, ((Point){1, V(2)}).y);
  ASSERT(5, ({ Point *p = &(Point){1, 2}; p->x += V(4); p->x; }));
  ASSERT(4, ++(int){V(3)});
}
