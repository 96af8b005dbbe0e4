// Integer functions. Intrinsics stand where C's operators would promote a narrow type and so widen its lanes.

#pragma for SIGNED in char short int long

elementwise u$SIGNED abs($SIGNED x) { return __ir_abs(x); }
elementwise u$SIGNED abs(u$SIGNED x) { return x; }

#pragma for T,SIGN,SHIFT in $SIGNED,s,ashr u$SIGNED,u,lshr
elementwise $T min($T x, broadcast $T y) { return __ir_${SIGN}min(x, y); }
elementwise $T max($T x, broadcast $T y) { return __ir_${SIGN}max(x, y); }
elementwise $T clamp($T x, broadcast $T low, broadcast $T high) { return min(max(x, low), high); }
elementwise u$SIGNED abs_diff($T x, $T y) { return __ir_sub(max(x, y), min(x, y)); }

elementwise $T add_sat($T x, $T y) { return __ir_${SIGN}addsat(x, y); }
elementwise $T sub_sat($T x, $T y) { return __ir_${SIGN}subsat(x, y); }

// x + y is 2 (x & y) + (x ^ y), and also 2 (x | y) - (x ^ y). Halving the terms cannot overflow.
elementwise $T hadd($T x, $T y) { return __ir_add(__ir_and(x, y), __ir_$SHIFT(__ir_xor(x, y), ($T)1)); }
elementwise $T rhadd($T x, $T y) { return __ir_sub(__ir_or(x, y), __ir_$SHIFT(__ir_xor(x, y), ($T)1)); }

elementwise $T mul_hi($T x, $T y) { return __ir_${SIGN}mulhi(x, y); }
elementwise $T mad_hi($T a, $T b, $T c) { return __ir_add(mul_hi(a, b), c); }

elementwise $T clz($T x) { return __ir_clz(x); }
since(200) elementwise $T ctz($T x) { return __ir_ctz(x); }
elementwise $T popcount($T x) { return __ir_popcount(x); }
elementwise $T rotate($T x, $T count) { return __ir_rotl(x, count); }
#pragma end

#pragma end

#pragma for NARROW,WIDE,BITS in char,short,8 short,int,16 int,long,32
#pragma for U in _ u
elementwise $U$WIDE upsample($U$NARROW high, u$NARROW low) {
  return __ir_or(__ir_shl(($U$WIDE)high, ($U$WIDE)$BITS), ($U$WIDE)low);
}

elementwise $U$NARROW mad_sat($U$NARROW a, $U$NARROW b, $U$NARROW c) {
  return convert_$U${NARROW}_sat(__ir_add(__ir_mul(($U$WIDE)a, ($U$WIDE)b), ($U$WIDE)c));
}
#pragma end
#pragma end

elementwise ulong mad_sat(ulong a, ulong b, ulong c) {
  ulong sum = add_sat(a * b, c);
  return mul_hi(a, b) == 0 ? sum : ULONG_MAX;
}

// The sum is formed in 128 bits. It fits when its high half only repeats the sign of its low half.
elementwise long mad_sat(long a, long b, long c) {
  ulong low = (ulong)a * (ulong)b + (ulong)c;
  long carry = low < (ulong)c;
  long high = mul_hi(a, b) + (c >> 63) + carry;
  return high == (long)low >> 63 ? (long)low : (high >> 63) ^ LONG_MAX;
}

// Operands beyond 24 bits give an implementation-defined result: here, the whole product.
#pragma for T in int uint
elementwise $T mul24($T x, $T y) { return x * y; }
elementwise $T mad24($T x, $T y, $T z) { return x * y + z; }
#pragma end

// Dot products of four bytes. Each mix of signs names its operands in the order that the operation takes them.
#pragma for SIGNS,A,B,T,OP,X,Y in uu,uchar,uchar,uint,u,a,b ss,char,char,int,s,a,b su,char,uchar,int,su,a,b us,uchar,char,int,su,b,a
yields $T dot_4x8packed_${SIGNS}_$T(uint a, uint b) { return __ir_${OP}dot($X, $Y); }
yields $T dot_acc_sat_4x8packed_${SIGNS}_$T(uint a, uint b, $T sum) {
  return add_sat(dot_4x8packed_${SIGNS}_$T(a, b), sum);
}

yields $T dot(${A}4 a, ${B}4 b) { return dot_4x8packed_${SIGNS}_$T(as_uint(a), as_uint(b)); }
yields $T dot_acc_sat(${A}4 a, ${B}4 b, $T sum) { return add_sat(dot(a, b), sum); }
#pragma end
