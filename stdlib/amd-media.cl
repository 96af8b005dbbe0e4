// AMD's cl_amd_media_ops and cl_amd_media_ops2. Their macros stay undefined: a program that tests for them has a plain
// way too, and takes them as a sign of AMD's hardware.

yields uint amd_pack(float4 x) { return as_uint(convert_uchar4(convert_uint4(x))); }

#pragma for BYTE in 0 1 2 3
yields elementwise float amd_unpack$BYTE(uint x) { return (uchar)(x >> 8 * $BYTE); }
#pragma end

// The first shift is in two steps, as one by 32 would be none.
yields elementwise uint amd_bitalign(uint high, uint low, uint count) { return high << 1 << ~count | low >> count; }
yields elementwise uint amd_bytealign(uint high, uint low, uint count) { return amd_bitalign(high, low, 8 * count); }

// In each byte, half of the sum of two numbers and a carry, without a carry into the next byte.
yields elementwise uint amd_lerp(uint x, uint y, uint carries) {
  return (x & y) + ((x ^ y) >> 1 & 0x7f7f7f7f) + ((x ^ y) & carries & 0x01010101);
}

static uint sum_of_bytes(uchar4 bytes) { return __ir_udot(as_uint(bytes), 0x01010101u); }

yields elementwise uint amd_sad(uint x, uint y, uint sum) {
  return sum + sum_of_bytes(abs_diff(as_uchar4(x), as_uchar4(y)));
}

yields elementwise uint amd_msad(uint x, uint y, uint sum) {
  return amd_sad(x & as_uint(as_uchar4(y) != (uchar)0), y, sum);
}

yields elementwise uint amd_sadhi(uint x, uint y, uint sum) { return sum + (amd_sad(x, y, 0) << 16); }
yields elementwise uint amd_sadd(uint x, uint y, uint sum) { return sum + abs_diff(x, y); }

yields elementwise uint amd_sadw(uint x, uint y, uint sum) {
  return sum + abs_diff(x & 0xffff, y & 0xffff) + abs_diff(x >> 16, y >> 16);
}

yields uint amd_sad4(uint4 x, uint4 y, uint sum) {
  uint4 sums = amd_sad(x, y, (uint4)0);
  return sum + sums.x + sums.y + sums.z + sums.w;
}

#pragma for M in _ m
yields elementwise ulong amd_${M}qsad(ulong row, uint y, ulong sums) {
  ulong result = 0;
#pragma unroll
  for (int place = 0; place < 4; place++) {
    result |= (ulong)(ushort)amd_${M}sad((uint)(row >> 8 * place), y, (uint)(sums >> 16 * place)) << 16 * place;
  }
  return result;
}
#pragma end

yields elementwise uint amd_bfm(uint width, uint offset) { return ((1u << width) - 1) << offset; }

#pragma for T,SIGN in int,signed uint,unsigned
yields elementwise $T amd_bfe($T x, uint offset, uint width) {
  return bitfield_extract_$SIGN(x, offset & 31, min(width & 31, 32 - (offset & 31)));
}
#pragma end

#pragma for T,F in int,_ uint,_ float,f
yields elementwise $T amd_min3($T x, $T y, $T z) { return ${F}min(${F}min(x, y), z); }
yields elementwise $T amd_max3($T x, $T y, $T z) { return ${F}max(${F}max(x, y), z); }
yields elementwise $T amd_median3($T x, $T y, $T z) { return ${F}max(${F}min(x, y), ${F}min(${F}max(x, y), z)); }
#pragma end
