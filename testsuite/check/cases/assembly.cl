void restrains(int x, int y, const int fixed) {
  __asm__ volatile("" ::: "memory");       // warning: accepted because it is empty (clang differs)
  __asm__("" : [value] "+r"(x) : "r"(y));  // warning: accepted because it is empty (clang differs)
  __asm__("mov.b32 %0, %%laneid;" : "=r"(x)); // error: not supported, unless it is empty (clang differs)
  __asm__("" : "=r"(x), "=r"(y) : "1"(x), "0"(y)); // error: only one input (clang differs)
  __asm__("" : "=r");                      // error: expected an operand
}
