#include "threads.h"

static uint32_t counts[4];

__attribute__((export_name("share"))) int share(uint32_t index, uint32_t parts) {
  clwasm_range range = {.dimensions = 1, .global = {1 << 22}, .local = {64}, .part = {index, parts}};
  return count(&range, counts);
}

__attribute__((export_name("counted"))) uint32_t counted(int index) { return counts[index]; }
