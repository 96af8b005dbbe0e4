// Rows along dimension 0 and ids spelled as in CUDA, in groups of 8x8.
kernel void gemm_turned(global float *c, global const float *a, global const float *b, int n) {
  int row = get_group_id(0) * get_local_size(0) + get_local_id(0);
  int column = get_group_id(1) * get_local_size(1) + get_local_id(1);
  if (row < n && column < n) {
    c[row * n + column] = 0;
    for (int k = 0; k < n; k++) c[row * n + column] += a[row * n + k] * b[k * n + column];
  }
}
