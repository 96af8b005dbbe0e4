// Vector loads and stores. An access through a vector pointer needs no alignment here, and one of three lanes touches
// only three, so each function is a single access.

#pragma for T in char uchar short ushort int uint long ulong half float double
#pragma for N in 2 3 4 8 16
#pragma for SPACE in _ constant
$T$N vload$N(size_t offset, const $SPACE $T *p) { return *(const $SPACE $T$N *)(p + offset * $N); }
#pragma end
void vstore$N($T$N data, size_t offset, $T *p) { *($T$N *)(p + offset * $N) = data; }
#pragma end
#pragma end

// The aligned forms differ only in giving three halves the room of four. Their scalar forms date from OpenCL C 1.0.
#pragma for N,PACKED,ALIGNED in _,1,1 2,2,2 3,3,4 4,4,4 8,8,8 16,16,16
#pragma for A,STRIDE in _,$PACKED a,$ALIGNED

#pragma for SPACE in _ constant
float$N vload${A}_half$N(size_t offset, const $SPACE half *p) {
  return convert_float$N(*(const $SPACE half$N *)(p + offset * $STRIDE));
}
#pragma end

#pragma for T in float double
#pragma for MODE in _ _rte _rtz _rtp _rtn
void vstore${A}_half$N$MODE($T$N data, size_t offset, half *p) {
  *(half$N *)(p + offset * $STRIDE) = convert_half$N$MODE(data);
}
#pragma end
#pragma end

#pragma end
#pragma end
