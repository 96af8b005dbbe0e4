// The `__builtin_` functions of GCC and clang that are ordinary functions. The checker provides those that must fold to
// constants or take any type.

#pragma for T,BITS in uchar,8 ushort,16 uint,32 ulong,64
$T __builtin_rotateleft$BITS($T x, $T count) { return __ir_rotl(x, count); }
$T __builtin_rotateright$BITS($T x, $T count) { return __ir_rotl(x, ($T)-count); }
$T __builtin_bitreverse$BITS($T x) { return bit_reverse(x); }
#pragma end

#pragma for T,L in int,_ long,l long,ll
$T __builtin_${L}abs($T x) { return __ir_abs(x); }
int __builtin_ffs$L($T x) { return x ? __ir_ctz(x) + 1 : 0; }
int __builtin_parity$L(u$T x) { return __ir_popcount(x) & 1; }
int __builtin_clrsb$L($T x) { return __ir_clz(x < 0 ? ~x : x) - 1; }
#pragma end

#pragma for T,L in uchar,b ushort,s uint,_ ulong,l ulong,ll
$T __builtin_addc$L($T x, $T y, $T carry, $T *carry_out) {
  $T partial = x + y, sum = partial + carry;
  *carry_out = (partial < x) | (sum < partial);
  return sum;
}

$T __builtin_subc$L($T x, $T y, $T borrow, $T *borrow_out) {
  $T partial = x - y;
  *borrow_out = (x < y) | (partial < borrow);
  return partial - borrow;
}
#pragma end

#pragma for SPACE in global local private generic
$SPACE void *__builtin_memset($SPACE void *to, int value, size_t size) {
  for (size_t i = 0; i < size; i++) (($SPACE uchar *)to)[i] = value;
  return to;
}

#pragma for FROM in generic constant
$SPACE void *__builtin_memcpy($SPACE void *to, const $FROM void *from, size_t size) {
  for (size_t i = 0; i < size; i++) (($SPACE uchar *)to)[i] = ((const $FROM uchar *)from)[i];
  return to;
}

$SPACE void *__builtin_memmove($SPACE void *to, const $FROM void *from, size_t size) {
  if ((uintptr_t)to <= (uintptr_t)from) return __builtin_memcpy(to, from, size);
  while (size-- > 0) (($SPACE uchar *)to)[size] = ((const $FROM uchar *)from)[size];
  return to;
}
#pragma end
#pragma end

#pragma for A,B in generic,generic generic,constant constant,generic constant,constant
int __builtin_memcmp(const $A void *first, const $B void *second, size_t size) {
  int difference = 0;
  for (size_t i = 0; i < size && difference == 0; i++) {
    difference = ((const $A uchar *)first)[i] - ((const $B uchar *)second)[i];
  }
  return difference;
}
#pragma end

// Arithmetic that tells whether the exact result fits. The checker widens each operand to `long` or `ulong`, and the
// exact result is a pair of words. No product of two `ulong`s has all its high bits set, so none passes for negative.
static ulong high_word(long x) { return x >> 63; }
static ulong high_word(ulong x) { return 0; }

#pragma for T,WIDE in char,long uchar,ulong short,long ushort,ulong int,long uint,ulong long,long ulong,ulong
static bool store_low_word(ulong high, ulong low, $T *result) {
  $WIDE kept = *result = low;
  return (kept != low) | (high_word(kept) != high);
}

#pragma for A,B in long,long long,ulong ulong,long ulong,ulong
bool __builtin_add_overflow($A a, $B b, $T *result) {
  ulong low = (ulong)a + b;
  return store_low_word(high_word(a) + high_word(b) + (low < a), low, result);
}

bool __builtin_sub_overflow($A a, $B b, $T *result) {
  return store_low_word(high_word(a) - high_word(b) - ((ulong)a < b), (ulong)a - b, result);
}

bool __builtin_mul_overflow($A a, $B b, $T *result) {
  return store_low_word(__ir_umulhi((ulong)a, b) - (high_word(a) & b) - (high_word(b) & a), (ulong)a * b, result);
}
#pragma end
#pragma end

#pragma for T,SIGN,L in int,s,_ long,s,l long,s,ll uint,u,_ ulong,u,l ulong,u,ll
#pragma for OP in add sub mul
bool __builtin_$SIGN$OP${L}_overflow($T a, $T b, $T *result) { return __builtin_${OP}_overflow(a + 0l, b + 0l, result); }
#pragma end
#pragma end

// For the library's own copies, whose size is a constant after inlining.
void __copy_bytes(void *to, const void *from, uint size) {
  for (uint i = 0; i < size / 4; i++) ((uint *)to)[i] = ((const uint *)from)[i];
  for (uint i = size & ~3u; i < size; i++) ((uchar *)to)[i] = ((const uchar *)from)[i];
}
