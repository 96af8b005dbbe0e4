// The nearest of several centres, over rows whose length is known only at run time.
kernel void clusters(global int *nearest, global const float *points, global const float *centres,
                     int count, int size) {
  int i = get_global_id(0), best = 0;
  float least = FLT_MAX;
  for (int c = 0; c < count; c++) {
    float distance = 0;
    for (int d = 0; d < size; d++) {
      float apart = points[i * size + d] - centres[c * size + d];
      distance += apart * apart;
    }
    if (distance < least) least = distance, best = c;
  }
  nearest[i] = best;
}
