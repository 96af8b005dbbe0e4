#include "assert.h"

typedef struct { constant char *name; constant int *value; float2 place; } Entry;

extern constant int later;
constant int primes[] = {2, 3, 5, 7, 11};
constant int *constant third = &primes[2];
constant Entry entries[] = {{"first", primes, (float2)(1, 2)}, {.value = primes + 4, .name = "last"}};
constant int distance_in = &primes[4] - primes - 1;
constant float folded = 1.0f / 4 + sizeof(primes);
constant long4 wide = (long4)(1, (long2)(2, 3), 1L << 40);
constant uchar grid[2][300] = {{1}, {[299] = 2}};
constant struct Ring { constant struct Ring *next; int value; } ring[2] = {{&ring[1], 1}, {&ring[0], 2}};
static constant bool flags[] = {2, 0.0f};

int at(constant int *values, int index) { return values[index]; }

TEST {
  constant short inner[] = {-1, -2};
  const int id = get_global_id(0);
  ASSERT(id % 2 ? 3 : 2, primes[id % 2]);
  ASSERT(7, at(primes, V(3)));
  ASSERT(5, *third);
  ASSERT(id % 2 ? 11 : 2, *entries[id % 2].value);
  ASSERT('s', entries[V(1)].name[2]);
  ASSERT(2.0f, ({ Entry copy = entries[ZERO]; copy.place.y; }));
  ASSERT(3, distance_in);
  ASSERT(20.25f, folded);
  ASSERT(1L << 40, wide.w);
  ASSERT(2, grid[1][V(299)] + grid[0][V(299)]);
  ASSERT(1, ring[ZERO].next->next->value);
  ASSERT(1, flags[ZERO] + flags[1]);
  ASSERT(-2, inner[V(1)]);
  ASSERT(42, later);
}

constant int later = 6 * 7;
