// options: -cl-std=CL2.0
#include "assert.h"

typedef struct { int value; global int *link; } Cell;

global int zeroed[ITEMS];
int implicit = 5;
global int numbers[] = {1, 2, 3};
global int *global middle = &numbers[1];
global Cell cell = {.link = numbers + 2};
static global float4 vector = (float4)(1, 2, 3, 4);
global atomic_int arrivals = ATOMIC_VAR_INIT(100);
extern global int tentative;
global int tentative;

int calls_by(int id) {
  static global int calls[ITEMS];
  return ++calls[id];
}

TEST {
  const int id = get_local_id(0);
  ASSERT(0, zeroed[id] + tentative);
  ASSERT(5, implicit);
  ASSERT(2, *middle);
  ASSERT(3, *cell.link + cell.value);
  ASSERT(3.0f, vector.z);
  ASSERT(1, calls_by(id));
  ASSERT(2, calls_by(id));
  barrier(CLK_GLOBAL_MEM_FENCE);
  zeroed[id] = id;
  atomic_fetch_add(&arrivals, 1);
  if (id == 3) *middle = 20;
  barrier(CLK_GLOBAL_MEM_FENCE);
  ASSERT(ITEMS - 1 - id, zeroed[ITEMS - 1 - id]);
  ASSERT(100 + ITEMS, atomic_load(&arrivals));
  ASSERT(20, numbers[1]);
}
