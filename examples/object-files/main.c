// Draws a disc and counts its pixels, which should come to about pi times the square of its radius.
#include <math.h>
#include <stdio.h>

#include "kernels.h"

enum { SIDE = 1024, GROUP = 256 };

static uint8_t pixels[SIDE * SIDE];

int main(void) {
  Disc disc = {.centre = {.x = 512, .y = 512}, .radius = 500};
  clwasm_range picture = {.dimensions = 2, .global = {SIDE, SIDE}};
  clwasm_range groups = {.dimensions = 1, .global = {SIDE * SIDE}, .local = {GROUP}};
  uint32_t total = 0;

  int error = draw(&picture, pixels, disc);
  if (!error) error = count(&groups, pixels, &total, GROUP * sizeof(uint32_t));
  if (error) return fprintf(stderr, "a launch failed with %d\n", error), 1;

  double pi = total / (double)(disc.radius * disc.radius);
  printf("C: %u pixels, so pi is about %.3f\n", total, pi);
  return fabs(pi - M_PI) > 0.001;
}
