#include "assert.h"

enum Colour { RED, GREEN = 5, BLUE, DARK = -2, DARKER };
typedef int Number, Pair[2], *Pointer;
typedef struct Later Later;
struct Later { int value; };

int shadowing_parameter(int Number) { return Number * 2; }

TEST {
  ASSERT(0, RED);
  ASSERT(6, BLUE);
  ASSERT(-1, DARKER);
  ASSERT(4, sizeof(enum Colour));
  ASSERT(6, ({ enum Colour c = V(GREEN); c++; c; }));
  ASSERT(3, ({ enum { RED = 3 }; RED; }));
  ASSERT(8, sizeof(Pair));
  ASSERT(3, ({ Number n = V(3); Pointer p = &n; *p; }));
  ASSERT(2, ({ Later later = {V(2)}; later.value; }));
  ASSERT(6, ({ Number Number = V(2); Number * 3; }));
  ASSERT(1, ({ typedef char Number; sizeof(Number); }));
  ASSERT(4, ({ { typedef char Number; } sizeof(Number); }));
  ASSERT(7, ({ struct { Number Number; } s = {V(7)}; s.Number; }));
  ASSERT(8, shadowing_parameter(V(4)));
  ASSERT(1, ({ struct Later { char c; }; sizeof(struct Later); }));
  ASSERT(2, ({ int x = V(2); { int x = 3; x++; } x; }));
  ASSERT(8, sizeof(long int unsigned));
  ASSERT(2, sizeof(signed short));
  ASSERT(24, sizeof(int[2][3]));
  ASSERT(12, ({ int (*rows)[3]; sizeof *rows; }));
  ASSERT(0, ({ int n = 0; (void)sizeof(n++); n; }));
  ASSERT(3, ({ volatile int v = V(1); v += 2; v; }));
}
