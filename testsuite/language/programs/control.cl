#include "assert.h"

int sign_of(int x) {
  if (x < 0) return -1;
  else if (x > 0) return 1;
  return 0;
}

int first_multiple(int factor, int above) {
  for (int i = 0;; i++)
    while (i % factor == 0) {
      if (i > above) return i;
      break;
    }
}

TEST {
  const int id = get_global_id(0);
  ASSERT(-1, sign_of(V(-5)));
  ASSERT(id > 0, sign_of(id));
  ASSERT((id / 3 + 1) * 3, first_multiple(3, id));
  ASSERT(2, ({ int x = 0; if (V(1)) if (V(0)) x = 1; else x = 2; x; }));
  ASSERT(id * (id + 1) / 2, ({ int sum = 0; for (int i = 0; i <= id; i++) sum += i; sum; }));
  ASSERT(0, ({ int n = 0; while (V(0)) n++; n; }));
  ASSERT(1, ({ int n = 0; do n++; while (V(0)); n; }));
  ASSERT(3, ({ int i = ZERO; for (;; i++) if (i == 3) break; i; }));
  ASSERT(25, ({ int sum = 0; for (int i = ZERO; i < 10; i++) { if (i % 2 == 0) continue; sum += i; } sum; }));
  ASSERT(4, ({ int i = ZERO; do { if (i < 9) continue; i = 100; } while (++i < 4); i; }));
  ASSERT(3, ({ int n = 0; for (int i = 0; i < V(3); i++) for (;;) { n++; break; } n; }));
  ASSERT(21, ({ int a = 1, b = 2; for (int i = 0; i < V(3); i++) { int t = a; a = b; b = t; } 10 * a + b; }));
  ASSERT(5, ({ int i = V(5); for (int i = 0; i < 2; i++); i; }));

  ASSERT(0, ({ int n = 0; (void)(V(0) && n++); n; }));
  ASSERT(0, ({ int n = 0; (void)(V(2) || n++); n; }));
  ASSERT(1, V(2) && V(0.5f));
  ASSERT(id % 6 != 0, id % 2 || id % 3);
  ASSERT(id % 6 == 0 || id == 7, !(id % 2) && !(id % 3) || !(id - 7) ? 1 : 0);
  ASSERT(min(id, 2), id == 0 ? 0 : id == 1 ? 1 : 2);
  ASSERT(10, ({ int a = 0, b = 0; V(1) ? a++ : b++; 10 * a + b; }));
  ASSERT(1, ({ int n = 0; V(0) ? (void)0 : (void)n++; n; }));
  ASSERT(1.0f, V(1) ? 1 : 2.5f);
  ASSERT(id < 3 ? 1 : 0, id < 3 ? 1 : 0 / (id - 2));

  ASSERT(28, ({ int sum = 0; _Pragma("unroll") for (int i = 0; i < 8; i++) sum += V(i); sum; }));
  ASSERT(id, ({ int n = 0; _Pragma("unroll 4") for (int i = 0; i < id; i++) n++; n; }));
  ASSERT(3, ({ int n = 0; _Pragma("nounroll") while (n < V(3)) n++; n; }));
}
