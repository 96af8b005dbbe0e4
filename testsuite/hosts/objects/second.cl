// Has the names of first.cl, and calls a function of another source.
#include "shapes.h"

global int calls = 200;
int twice(int x);

kernel void data(global int *out, global const Shape *shapes) { *out = ++calls + twice(shapes[1].count); }
