#include "assert.h"

typedef struct { int x, y; } Point;
typedef struct { char tag; Point corners[2]; float3 colour; bool shown; } Box;
typedef struct { short values[301]; } Long;
struct Node { int value; struct Node *next; };

Point point(int x, int y) { return (Point){x, y}; }
Point swapped(Point p) { Point q = {p.y, p.x}; return q; }
Point swapped_twice(Point p) { return swapped(swapped(p)); }
int spoil(Point p) { return p.x = 99; }
int spoil_by_pointer(Point p) { int *x = &p.x; *x = 99; return p.x; }
int read_after_write(Point p, Point *alias) { alias->x = 99; return p.x; }
int pick(Long row, int index) { return row.values[index]; }
int spoil_item(Long row, int index) { row.values[index] = 99; return row.values[300]; }

Long counting(int start) {
  Long row;
  for (int i = 0; i < 301; i++) row.values[i] = start + i;
  return row;
}

TEST {
  const int id = get_global_id(0);
  ASSERT(16, sizeof(struct { int a; long b; }));
  ASSERT(64, sizeof(Box));
  ASSERT(32, __builtin_offsetof(Box, colour));
  ASSERT(5, sizeof(struct __attribute__((packed)) { char a; int b; }));
  ASSERT(32, sizeof(struct { char a; int b __attribute__((aligned(16))); }));
  ASSERT(7, ({ struct __attribute__((packed)) { char a; long b; } s[2] = {{1, 2}, {3, 7}}; s[V(1)].b; }));
  ASSERT(3, ({ Point p; p.x = V(1); p.y = 2; p.x + p.y; }));
  ASSERT(id, ({ Point p = {id, 2}, q; q = p; p.x = -1; q.x; }));
  ASSERT(2, ({ Point p = {1, V(2)}, q, r; r = q = p; r.y; }));
  ASSERT(2, ({ Point p = {1, V(2)}, q; (q = p).y; }));
  ASSERT(21, ({ Point p = {V(1), 2}; p = (Point){p.y, p.x}; 10 * p.x + p.y; }));
  ASSERT(id % 2 ? 1 : 3, ({ Point p = {1, 2}, q = {3, 4}; (id % 2 ? p : q).x; }));
  ASSERT(4, ({ Point p = {1, 2}, q = {3, 4}; (p, q).y; }));
  ASSERT(8, ({ Box a = {1, {{2, 3}, {4, 5}}, (float3)(6), true}, b = a; b.corners[V(1)].y + b.shown + b.tag * 2; }));
  ASSERT(2, ({ struct Node b = {2, 0}, a = {1, &b}; a.next->value; }));
  ASSERT(5, ({ struct { int a; struct { int b, c; }; } s; s.c = V(5); s.c; }));

  ASSERT(id, point(1, id).y);
  ASSERT(21, ({ Point p = {V(1), 2}; p = swapped(p); 10 * p.x + p.y; }));
  ASSERT(12, ({ Point p = swapped_twice(point(V(1), 2)); 10 * p.x + p.y; }));
  ASSERT(1, ({ Point p = {V(1), 2}; spoil(p); p.x; }));
  ASSERT(100, ({ Point p = {V(1), 2}; spoil_by_pointer(p) + p.x; }));
  ASSERT(1, ({ Point p = {V(1), 2}; read_after_write(p, &p); }));
  ASSERT(2 * id, pick(counting(id), id));
  ASSERT(id + 300, counting(id).values[V(300)]);
  ASSERT(300 + id, ({ Long row = counting(0); spoil_item(row, id) + row.values[id]; }));
  ASSERT(id + 300, ({ Long rows[2]; rows[id & 1] = counting(id); rows[~id & 1] = rows[id & 1]; rows[0].values[300]; }));
}
