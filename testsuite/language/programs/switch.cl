#include "assert.h"

int sparse(long x) {
  switch (x) {
    case 1L << 40: return 1;
    case -5: return 2;
    default: return 0;
    case 0: return 3;
    case LONG_MIN: return 4;
    case 7: return 5;
    case 8: return 6;
  }
}

int unsigned_order(uint x) {
  switch (x) {
    case 0xffffffff: return 1;
    case 0x80000000: return 2;
    case 1: return 3;
    case 2: return 4;
    case 0x7fffffff: return 5;
  }
  return 0;
}

int duff(int count) {
  int done = 0, rounds = (count + 3) / 4;
  switch (count % 4) {
    case 0: do { done++;
    case 3:      done++;
    case 2:      done++;
    case 1:      done++;
            } while (--rounds > 0);
  }
  return done;
}

TEST {
  const int id = get_global_id(0);
  ASSERT(1, sparse(V(1L << 40)));
  ASSERT(2, sparse(V(-5)));
  ASSERT(3, sparse(V(0)));
  ASSERT(4, sparse(V(LONG_MIN)));
  ASSERT(id == 0 ? 3 : id == 7 ? 5 : id == 8 ? 6 : 0, sparse(id));
  ASSERT(1, unsigned_order(V(-1)));
  ASSERT(2, unsigned_order(V(INT_MIN)));
  ASSERT(5, unsigned_order(V(INT_MAX)));
  ASSERT(0, unsigned_order(V(3)));
  ASSERT(id + 1, duff(id + 1));
  ASSERT(6, ({ int n = 0; switch (V(1)) { case 0: n++; case 1: n += 2; case 2: n += 4; break; case 3: n++; } n; }));
  ASSERT(3, ({ int n = 0; switch (V(9)) { default: n += 1; case 0: n += 2; } n; }));
  ASSERT(0, ({ int n = 0; switch (V(0)) { n = 1; } n; }));
  ASSERT(1, ({ int n = 0; switch (V((char)-1)) { case 255: n = 2; break; case -1: n = 1; } n; }));
  ASSERT(id >= 3 && id <= 9, ({ int n = 0; switch (id) { case 3 ... 9: n = 1; } n; }));
  ASSERT(2, ({ int n = 0; for (int i = 0; i < V(3); i++) { switch (i) { case 1: continue; } n++; } n; }));
  ASSERT(2, ({ int n = 0; switch (V(1)) { case 1: switch (V(1)) { case 1: n++; break; } n++; } n; }));
  ASSERT(4, ({ int n = 0; switch (V(1)) { int x; case 1: x = 4; n = x; } n; }));
}
