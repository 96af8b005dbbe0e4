int changing(void);

_Static_assert(7 / -2 == -3 && 7 % -2 == 1 && -7 % 2 == -1, "division truncates");
_Static_assert(-1 < 0u == 0 && -1L < 0u, "usual conversions");
_Static_assert(0xffffffffu + 1 == 0 && 0xffffffffUL + 1 == 0x100000000, "wrapping");
_Static_assert(1 << 33 == 2 && 1L << 33 == 0x200000000 && -8 >> 1 == -4, "shift counts wrap");
_Static_assert((uchar)-1 == 255 && (short)0x18000 == -32768 && (bool)0.25f == 1, "casts");
_Static_assert((int)-2.9f == -2 && (uint)3e9 == 3000000000u, "floats truncate");
_Static_assert((long)(float)16777217 == 16777216 && (long)(float)16777219 == 16777220, "ties go to even");
_Static_assert((long)(float)0x4000004000000001 == 0x4000008000000000, "a long rounds once");
_Static_assert(0.1f + 0.2f == 0.3f && 0.1 + 0.2 != 0.3, "each type rounds in its own way");
_Static_assert(NAN != NAN && !(NAN < 0) && INFINITY > FLT_MAX, ""); // (clang differs)
_Static_assert(!(0 && changing()) && (1 || changing()) && (1 ? 2 : changing()), "only what decides counts");
_Static_assert((0 ?: 5) == 5 && (3 ?: 5) == 3, "");
_Static_assert(1 == 2, "it is not"); // error: static assertion failed: it is not

enum { FIRST, SECOND, TENTH = 9, ELEVENTH, BELOW = -2, NEXT };
_Static_assert(SECOND == 1 && ELEVENTH == 10 && NEXT == -1, "");
enum __attribute__((packed)) small { TINY = 200 };
enum large { HUGE = 0x100000000 };
_Static_assert(sizeof(enum small) == 1 && sizeof(enum large) == 8, "");
enum { FIRST }; // error: redefinition of 'FIRST'

constant int width = 4;
constant int area = width * width;
constant float third = 1.0f / 3;
constant float4 ramp = (float4)(third, 1, 2, 3) * 2;
constant int table[] = {2, 3, 5};
constant int *constant second = &table[1];
constant int *constant past = table + 3;
constant char *constant names[] = {"a", "b"};
constant int from_table = table[2];

constant int late = changing(); // error: not a compile-time constant

kernel void sizes(int n) {
  const int rows = 3;
  int grid[rows * width];
  _Static_assert(sizeof grid == 48, "a const variable can size an array");
  int loose[n];        // error: variable length arrays are not supported
  int negative[-1];    // error: cannot be negative
  int fractional[2.0]; // error: must be an integer
  constant int copy = n; // error: not a compile-time constant
  switch (n) {
  case rows:
  case n:; // error: must be an integer constant expression
  }
  loose[0] = negative[0];
}
