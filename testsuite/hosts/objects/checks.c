// Calls the kernels of two objects and checks what they do. It is both C and C++.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "first.h"
#include "second.h"
// A header may be included again.
#include "first.h"

static int checks, failures;

#define CHECK(condition) (checks++, (condition) || (failures++, printf("line %d: %s\n", __LINE__, #condition)))

static const clwasm_range ONE = {.dimensions = 1, .global = {1}};

static void check_ranges(void) {
  static uint32_t out[5 * 4 * 3 * 12];
  clwasm_range range = {.dimensions = 3, .global = {5, 4, 3}, .local = {2, 4, 2}, .offset = {10, 20, 30}};
  CHECK(ids(&range, out) == 0);
  int wrong = 0;
  for (size_t item = 0; item < 60; item++) {
    size_t at[3] = {item % 5, item / 5 % 4, item / 20};
    for (int axis = 0; axis < 3; axis++) {
      size_t group = range.local[axis], left = range.global[axis] - at[axis] / group * group;
      uint32_t wanted[4] = {at[axis] + range.offset[axis], at[axis] % group, left < group ? left : group, 3};
      wrong += memcmp(out + 12 * item + 4 * axis, wanted, sizeof wanted) != 0;
    }
  }
  CHECK(wrong == 0);

  clwasm_range partly = {.dimensions = 2, .global = {6, 10, 99}, .local = {3, 0, 99}, .offset = {0, 0, 99}};
  CHECK(ids(&partly, out) == 0 && out[2] == 3 && out[6] == 10 && out[8] == 0 && out[10] == 1 && out[11] == 2);
  clwasm_range chosen = {.dimensions = 2, .global = {8, 8}};
  CHECK(required(&chosen, out) == 0 && out[0] == 42);
  clwasm_range hundred = {.dimensions = 1, .global = {100}};
  CHECK(sums(&hundred, out) == 0 && out[0] == 63 * 32 && out[99] == 163 * 18);
}

static void check_bad_ranges(void) {
  static const struct {
    clwasm_range range;
    int status;
  } cases[] = {
      {{.dimensions = 0, .global = {1}}, -53},
      {{.dimensions = 4, .global = {1, 1, 1}}, -53},
      {{.dimensions = 2, .global = {1u << 31, 1u << 31}}, -63},
      {{.dimensions = 1, .global = {2}, .offset = {SIZE_MAX}}, -56},
      {{.dimensions = 1, .global = {8192}, .local = {8192}}, -55},
      {{.dimensions = 2, .global = {128, 128}, .local = {128, 128}}, -54},
      {{.dimensions = 1, .global = {1}, .part = {2, 2}}, -30},
      {{.dimensions = 1, .global = {1}, .part = {1, 0}}, -30},
      {{.dimensions = 2, .global = {4, 0}}, 0},
  };
  uint8_t marks = 0;
  for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
    CHECK(mark(&cases[index].range, &marks) == cases[index].status);
    CHECK(mark_groups(&cases[index].range, &marks) == cases[index].status);
  }
  CHECK(mark(NULL, &marks) == CLWASM_INVALID_VALUE && marks == 0);
  clwasm_range other = {.dimensions = 2, .global = {8, 8}, .local = {2, 4}};
  CHECK(required(&other, NULL) == CLWASM_INVALID_WORK_GROUP_SIZE);
}

static void check_parts(void) {
  enum { WIDTH = 301, HEIGHT = 23 };
  static uint8_t marks[WIDTH * HEIGHT], ones[WIDTH * HEIGHT];
  memset(ones, 1, sizeof ones);
  for (int turn = 0; turn < 12; turn++) {
    size_t group = turn % 2 * 4;
    uint32_t count = turn % 3 == 0 ? 2 : turn % 3 == 1 ? 7 : 1000;
    clwasm_range range = {.dimensions = 2, .global = {WIDTH, HEIGHT}, .local = {group, group}, .part = {0, count}};
    int status = 0;
    memset(marks, 0, sizeof marks);
    for (; range.part.index < count; range.part.index++) status |= (turn < 6 ? mark : mark_groups)(&range, marks);
    CHECK(status == 0 && memcmp(marks, ones, sizeof marks) == 0);
  }
  memset(marks, 0, sizeof marks);
  clwasm_range second_of_four = {.dimensions = 1, .global = {100}, .local = {10}, .part = {1, 4}};
  CHECK(mark(&second_of_four, marks) == 0 && !marks[19] && marks[20] && marks[49] && !marks[50]);
}

// Each launch needs more than the stack has, so a leak would soon use up all memory.
static void check_local_memory(void) {
  static int32_t values[512];
  for (int index = 0; index < 512; index++) values[index] = index;
  clwasm_range range = {.dimensions = 1, .global = {512}, .local = {256}};
  int status = reverse(&range, values, 256, 1 << 20, 299);
  size_t pages = __builtin_wasm_memory_size(0);
  for (int turn = 0; turn < 20; turn++) status |= reverse(&range, values, 256, 1 << 20, 299);
  CHECK(status == 0 && values[0] == 255 && values[255] == 0 && values[300] == 467);
  CHECK(__builtin_wasm_memory_size(0) == pages);
  CHECK(reverse(&range, values, 0, 1024, 0) == CLWASM_INVALID_ARG_SIZE);
  CHECK(reverse(&range, values, SIZE_MAX, SIZE_MAX, 0) == CLWASM_OUT_OF_RESOURCES);
}

static void check_data(void) {
  int32_t out[3];
  CHECK(data(&ONE, out, 0) == 0 && out[0] == 5 && out[1] == 101 && out[2] == 0);
  CHECK(data(&ONE, out, 1) == 0 && out[0] == 4 && out[1] == 102 && out[2] == 4);
  static Shape shapes[2];
  shapes[1].count = 1000;
  CHECK(second_data(&ONE, out, shapes) == 0 && out[0] == 2201);
  clwasm_range uneven = {.dimensions = 1, .global = {5}, .local = {2}};
  CHECK(second_data(&uneven, out, shapes) == CLWASM_INVALID_WORK_GROUP_SIZE);
}

static void check_values(void) {
  double out[11];
  const double numbers[] = {-1, 255, -3, 65535, -5, 4e9, -7e15, 1.8e19, 1.5, 0.25, 1e300};
  CHECK(scalars(&ONE, out, -1, 255, -3, 65535, -5, 4e9, -7e15, 1.8e19, 0x3e00, 0.25f, 1e300) == 0);
  CHECK(memcmp(out, numbers, sizeof numbers) == 0);

  clwasm_char2 a = {{1, -2}};
  clwasm_float3 b = {{1, 2, 3}};
  clwasm_int8 c = {{0, 1, 2, 3, 4, 5, 6, 7}};
  clwasm_double16 d = {{0}};
  clwasm_float4 e[2] = {{{0}}, {{0, 0, 0, 0.5f}}};
  d.s[15] = 15;
  CHECK(vectors(&ONE, out, a, b, c, d, e) == 0 && out[0] == -2 && out[1] == 3 && out[2] == 7 && out[3] == 15.5);

  static Shape shape;
  shape.colour.w = 1, shape.count = 2, shape.corners[1].at[2] = 3, shape.whole = 4 << 8;
  Packed packed = {.class_ = 5, .last = 6};
  struct spread spread = {0, 7};
  OneFloat one = {{{8}}};
  OneChar letter = {9};
  Roomy roomy = {10};
  CHECK(structs(&ONE, out, shape, packed, spread, one, letter, roomy) == 0);
  for (int index = 0; index < 10; index++) CHECK(out[index] == index + 1);
}

static void check_images(void) {
  // Two rows of two pixels, with a gap after each.
  float pixels[] = {1, 3, -1, 5, 7, -1};
  const clwasm_image image = {
      .pixels = pixels, .width = 2, .height = 2, .row_pitch = 12, .channel_order = CLWASM_R, .channel_type = CLWASM_FLOAT};
  clwasm_float2 middle = {{1, 1}}, beyond = {{1.75f, 0.75f}};
  clwasm_float4 out;
  CHECK(sample(&ONE, &image, CLWASM_FILTER_LINEAR | CLWASM_ADDRESS_CLAMP, middle, &out) == 0 && out.x == 4 && out.w == 1);
  clwasm_sampler repeating = CLWASM_NORMALIZED_COORDS_TRUE | CLWASM_ADDRESS_REPEAT | CLWASM_FILTER_NEAREST;
  CHECK(sample(&ONE, &image, repeating, beyond, &out) == 0 && out.x == 7);

  uint8_t bytes[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  uint16_t shorts[12] = {0};
  clwasm_image volume = {bytes, 2, 2, 2, 0, 0, 0, CLWASM_R, CLWASM_UNSIGNED_INT8};
  clwasm_image layers = {shorts, 2, 2, 0, 2, 0, 12, CLWASM_R, CLWASM_UNSIGNED_INT16};
  clwasm_range cube = {.dimensions = 3, .global = {2, 2, 2}};
  CHECK(flatten(&cube, &volume, &layers) == 0 && shorts[3] == 5 && shorts[4] == 0 && shorts[6] == 6 && shorts[9] == 9);

  clwasm_image bad;
#define REFUSES(change, status) (bad = image, change, CHECK(sample(&ONE, &bad, repeating, middle, &out) == status))
  REFUSES(bad.pixels = NULL, -38);
  REFUSES(bad.channel_order = 1, -39);
  REFUSES(bad.channel_type = CLWASM_UNORM_SHORT_565, -39);
  REFUSES(bad.channel_order = CLWASM_sRGBA, -10);
  REFUSES(bad.height = 0, -40);
  REFUSES(bad.height = 1 << 30, -40);
  REFUSES(bad.row_pitch = 4, -65);
  CHECK(sample(&ONE, NULL, repeating, middle, &out) == CLWASM_INVALID_MEM_OBJECT);
  // The value of CL_FILTER_LINEAR.
  CHECK(sample(&ONE, &image, 0x1141, middle, &out) == CLWASM_INVALID_SAMPLER);
}

int main(void) {
  check_ranges();
  check_bad_ranges();
  check_parts();
  check_local_memory();
  check_data();
  check_values();
  check_images();
  clwasm_range two = {.dimensions = 1, .global = {2}};
  CHECK(print(&two) == 0);
  printf("%d of %d checks failed\n", failures, checks);
  return 0;
}
