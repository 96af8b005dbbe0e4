// The `__builtin_` functions of GCC and clang that are ordinary functions. The checker provides those that must fold to
// constants or take any type.

#pragma for T,BITS in uchar,8 ushort,16 uint,32 ulong,64
$T __builtin_rotateleft$BITS($T x, $T count) { return __ir_rotl(x, count); }
$T __builtin_rotateright$BITS($T x, $T count) { return __ir_rotl(x, ($T)-count); }

// Swaps the halves, then the halves of each half, and so on.
$T __builtin_bitreverse$BITS($T x) {
  $T mask = ($T)-1;
#pragma unroll
  for (int step = $BITS / 2; step > 0; step /= 2) {
    mask ^= mask << step;
    x = ((x >> step) & mask) | ((x & mask) << step);
  }
  return x;
}
#pragma end

#pragma for T,L in int,_ long,l long,ll
$T __builtin_${L}abs($T x) { return __ir_abs(x); }
int __builtin_ffs$L($T x) { return x ? __ir_ctz(x) + 1 : 0; }
int __builtin_parity$L(u$T x) { return __ir_popcount(x) & 1; }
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
#pragma end
#pragma end
