// Early exits: neighbours need very different numbers of passes.
kernel void collatz(global int *steps, int limit) {
  uint n = get_global_id(0) + 1;
  for (int step = 0; step < limit; step++) {
    if (n == 1) {
      steps[get_global_id(0)] = step;
      return;
    }
    n = n % 2 ? 3 * n + 1 : n / 2;
  }
  steps[get_global_id(0)] = -1;
}
