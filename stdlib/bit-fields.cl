// The extended bit operations. A shift takes its count modulo the width, so a field of all bits or of none needs care.

#pragma for S,BITS in char,8 short,16 int,32 long,64
static u$S low_bits(u$S count) { return count >= $BITS ? (u$S)-1 : (u$S)~__ir_shl((u$S)-1, count); }

#pragma for T in $S u$S
yields elementwise $T bitfield_insert($T base, $T insert, broadcast uint offset, broadcast uint count) {
  $T field = __ir_shl(($T)low_bits((u$S)count), ($T)offset);
  return bitselect(base, __ir_shl(insert, ($T)offset), field);
}

yields elementwise u$S bitfield_extract_unsigned($T base, broadcast uint offset, broadcast uint count) {
  return __ir_and(__ir_lshr((u$S)base, (u$S)offset), low_bits((u$S)count));
}

yields elementwise $S bitfield_extract_signed($T base, broadcast uint offset, broadcast uint count) {
  $S field = __ir_ashr(__ir_shl(($S)base, ($S)(-offset - count)), ($S)-count);
  return count == 0 ? ($S)0 : field;
}

// Swaps the halves, then the halves of each half, and so on.
yields elementwise $T bit_reverse($T x) {
  $T mask = ($T)-1;
#pragma unroll
  for (int step = $BITS / 2; step > 0; step /= 2) {
    mask ^= __ir_shl(mask, ($T)step);
    x = __ir_or(__ir_and(__ir_lshr(x, ($T)step), mask), __ir_shl(__ir_and(x, mask), ($T)step));
  }
  return x;
}
#pragma end
#pragma end
