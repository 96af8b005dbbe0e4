// How many steps each number takes to reach 1, if it is halved when even, and otherwise tripled and raised by one.
kernel void collatz(global uint *steps) {
  uint count = 0;
  for (ulong value = get_global_id(0) + 1; value > 1; count++) value = value % 2 ? 3 * value + 1 : value / 2;
  steps[get_global_id(0)] = count;
}
