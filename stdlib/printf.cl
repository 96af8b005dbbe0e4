// What `printf` needs at run time. The compiler writes each record, in the layout of runtime/format/printf.ts.

// Claims room for a record, or gives 0 if it does not fit.
__attribute__((noinline)) global uchar *__printf_reserve(uint bytes) {
  global uchar *buffer = __ir_cast(global uchar *, *(constant uint *)(__ir_launch() + LAUNCH_PRINTF_BUFFER));
  global uint *used = (global uint *)(buffer + PRINTF_USED);
  uint capacity = *(global uint *)(buffer + PRINTF_CAPACITY);
  for (;;) {
    uint start = __ir_atomic_load(used);
    if (bytes > capacity - start) return 0;
    if (__ir_atomic_cmpxchg(used, start, start + bytes) == start) return buffer + PRINTF_RECORDS + start;
  }
}
