// A row for each work-item, so that neighbours are a run-time distance apart.
kernel void matvec(global float *y, global const float *matrix, global const float *x, int columns) {
  int row = get_global_id(0);
  float sum = 0;
  for (int k = 0; k < columns; k++) sum += matrix[row * columns + k] * x[k];
  y[row] = sum;
}
