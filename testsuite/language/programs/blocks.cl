// options: -cl-std=CL2.0
#include "assert.h"

typedef struct { int x, y; } Point;
typedef int (^Unary)(int);

global int counter = 5;
int (^const counted)(void) = ^{ return counter; };

TEST {
  const int id = get_global_id(0), three = 3;
  int factor = id;
  Unary scaled = ^(int x) { return x * factor; };
  Unary same = scaled;
  factor = -1;
  ASSERT(7 * id, scaled(7));
  ASSERT(2 * id, same(2.5f));
  ASSERT(-4, ^(int x) { return x * factor; }(4));
  ASSERT(5, counted());
  ASSERT(6, ^{ return counted() + 1; }());
  ASSERT(1, sizeof(^char { return 1000; }()));
  ASSERT(12, ^{ int a[three]; return sizeof a; }());
  ASSERT(id + 9, ^(int x) { return ^(int y) { return id + x + y; }(5); }(4));
  ASSERT(2, ^{ int id = 1; return ++id; }());
  ASSERT(id, ({ Point p = {1, id}; Point (^get)(void) = ^{ return p; }; p.y = -1; get().y; }));
  ASSERT(8, ({ int a[2] = {0, 0}; ^{ a[id & 1] = 8; }(); a[0] + a[1]; }));
  ASSERT_LANES((double2)(id + 1), ({ char c = 1; double2 v = id; ^{ return v + c; }(); }));
  ASSERT(6, ({ int n = 0; for (int i = 0; i < V(4); i++) { Unary f = ^(int x) { return x + i; }; n = f(n); } n; }));
  ASSERT(id > 3, ^{ for (int i = 0; i < id; i++) if (i == 3) return 1; return 0; }());
}
