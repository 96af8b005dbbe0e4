// Conversions to floating types. wasm rounds only to the nearest, so the other modes start from that result and, if it
// lies on the wrong side, step to its neighbour by adding or subtracting one in its bits.

// The sign of |rounded| - |exact|, or 0 for NaN.
static int excess(half rounded, float exact) {
  return (fabs((float)rounded) > fabs(exact)) - (fabs((float)rounded) < fabs(exact));
}

static int excess(float rounded, double exact) {
  return (fabs((double)rounded) > fabs(exact)) - (fabs((double)rounded) < fabs(exact));
}

#pragma for T in float double
#pragma for FROM,LIMIT in int,0x1p31f uint,0x1p32f long,0x1p63f ulong,0x1p64f
static int excess($T rounded, $FROM exact) {
  // Converting back is exact unless rounding reached LIMIT, which no value of the integer type does.
  $FROM back = ($FROM)rounded;
  return ((abs(back) > abs(exact)) | (rounded == $LIMIT)) - (abs(back) < abs(exact));
}
#pragma end
#pragma end

#pragma for T in half float double
#pragma for MODE in _ _rte
#pragma for FROM in char uchar short ushort int uint long ulong half float double
elementwise_as("convert_$T#$MODE") $T convert_$T$MODE($FROM x) { return ($T)x; }
#pragma end
#pragma end
#pragma end

// OUTWARD says whether the mode rounds this number away from zero.
#pragma for MODE,OUTWARD in _rtz,false _rtp,!negative _rtn,negative

#pragma for T,BITS in half,short float,int double,long
static $T correct$MODE($T nearest, int excess) {
  bool negative = as_$BITS(nearest) < 0;
  return as_$T(($BITS)(as_$BITS(nearest) + ($OUTWARD ? excess < 0 : -(excess > 0))));
}

#pragma for FROM in char uchar half
elementwise_as("convert_$T#$MODE") $T convert_$T$MODE($FROM x) { return ($T)x; }
#pragma end
#pragma end

// The other conversions that are always exact.
#pragma for T,FROM in float,short float,ushort float,float
elementwise_as("convert_$T#$MODE") $T convert_$T$MODE($FROM x) { return ($T)x; }
#pragma end
#pragma for FROM in short ushort int uint float double
elementwise_as("convert_double#$MODE") double convert_double$MODE($FROM x) { return (double)x; }
#pragma end

#pragma for T,FROM in half,float float,int float,uint float,long float,ulong float,double double,long double,ulong
elementwise_as("convert_$T#$MODE") $T convert_$T$MODE($FROM x) { return correct$MODE(($T)x, excess(($T)x, x)); }
#pragma end

// An integer that float cannot hold is far beyond half's range, so rounding it twice does no harm.
#pragma for FROM in short ushort int uint long ulong
elementwise_as("convert_half#$MODE") half convert_half$MODE($FROM x) { return convert_half$MODE((float)x); }
#pragma end

elementwise_as("convert_half#$MODE") half convert_half$MODE(double x) { return convert_half$MODE(__round_to_odd(x)); }

#pragma end
