#define IS(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value)

typedef float quartet __attribute__((ext_vector_type(4)));
_Static_assert(__builtin_clz(1) == 31 && __builtin_ctzl(1UL << 40) == 40 && __builtin_popcount(0xf1) == 5, "");
_Static_assert(__builtin_bswap32(0x11223344) == 0x44332211, "");
_Static_assert(_Generic(1.0f, int: 0, float: 1, default: 2) == 1 && __builtin_choose_expr(0, 1, 2) == 2, "");

enum small : uchar { LAST = 255, BEYOND }; // error: 256 does not fit 'uchar'
enum real : float { ONE };                 // error: cannot be based on 'float'

__attribute__((intel_reqd_sub_group_size(16))) kernel void wide(void) {}
__attribute__((intel_reqd_sub_group_size(12))) kernel void odd(void) {} // error: 4, 8, 16, 32, 64, not 12 (clang differs)

void infers(const global short *g) {
  int array[2];
  __auto_type value = *g;
  __auto_type pointer = array;
  value++;
  IS(value, short);
  pointer = &array[1];
  __auto_type nothing; // error: '__auto_type' is for one plain variable
}

void uses(global int *g, quartet q, int n) {
  IS(q, float4);
  IS(({ float t = n; t * t; }), float);
  IS(__builtin_expect(n, 0), long);
  IS(__builtin_sqrtf(n), float);
  IS(__builtin_convertvector(q, int4), int4);
  IS(__builtin_shufflevector(q, q, 0, 7), float2);
  __typeof__(*g) copy = *g; // (clang differs)
  __typeof__(*g) *same = g;
  constant char *name = __func__;
  int words[4];
  __builtin_memset(words, 0, sizeof words);
  __builtin_memcpy(g, words, sizeof words);
  __builtin_assume(n > 0);
  __builtin_popcnt(n); // error: '__builtin_popcnt' is not supported; did you mean '__builtin_popcount'?
}
