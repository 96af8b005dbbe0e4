#include "assert.h"

int leave_nest(int wanted) {
  int i, j;
  for (i = 0; i < 10; i++)
    for (j = 0; j < 10; j++)
      if (10 * i + j == wanted) goto found;
  return -1;
found:
  return i + j;
}

int count_up(int limit) {
  int n = 0;
again:
  if (n < limit) {
    n++;
    goto again;
  }
  return n;
}

// A loop with two entries, which no nesting of loops can express.
int irreducible(int n) {
  int sum = 0;
  if (n & 1) goto odd;
even:
  if (n == 0) return sum;
  sum += 100;
  n--;
odd:
  sum += 1;
  n--;
  goto even;
}

int into_loop(int start) {
  int i = start, sum = 0;
  goto inside;
  for (i = 0; i < 5; i++) {
    sum += 10;
  inside:
    sum++;
  }
  return sum;
}

int past_declaration(int x) {
  goto skip;
  int a[2];
skip:
  a[x & 1] = x;
  return a[x & 1];
}

int out_of_expression(int x) {
  int y = 1 + ({ if (x) goto out; 2; });
  return y;
out:
  return -1;
}

TEST {
  const int id = get_global_id(0);
  ASSERT(id / 10 + id % 10, leave_nest(id));
  ASSERT(-1, leave_nest(V(100)));
  ASSERT(id, count_up(id));
  ASSERT(id / 2 * 101 + id % 2, irreducible(id));
  ASSERT(1 + 11 * max(4 - id, 0), into_loop(id));
  ASSERT(id, past_declaration(id));
  ASSERT(id ? -1 : 3, out_of_expression(id));
}
