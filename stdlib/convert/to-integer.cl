// Conversions to integers. Those from floating types saturate with or without `_sat`: the specification leaves the
// plain form open there, and saturating is no slower.

#pragma for SIGNED,NAME in char,CHAR short,SHRT int,INT long,LONG
#pragma for T,MIN,MAX in $SIGNED,${NAME}_MIN,${NAME}_MAX u$SIGNED,0,U${NAME}_MAX

#pragma for FROM_SIGNED,FROM_NAME in char,CHAR short,SHRT int,INT long,LONG
#pragma for FROM,LOW,HIGH in $FROM_SIGNED,${FROM_NAME}_MIN,${FROM_NAME}_MAX u$FROM_SIGNED,0,U${FROM_NAME}_MAX
#pragma for MODE in _ _rte _rtz _rtp _rtn
elementwise_as("convert_$T#$MODE") $T convert_$T$MODE($FROM x) { return ($T)x; }

elementwise_as("convert_$T#_sat$MODE") $T convert_${T}_sat$MODE($FROM x) {
#if $LOW < $MIN
  x = max(x, ($FROM)$MIN);
#endif
#if $HIGH > $MAX
  x = min(x, ($FROM)$MAX);
#endif
  return ($T)x;
}
#pragma end
#pragma end
#pragma end

#pragma for FROM,BITS,SHIFTER in float,int,0x1.8p23f double,long,0x1.8p52
#if $MAX <= USHRT_MAX
// Adding SHIFTER rounds a small number to the nearest whole one and leaves that in the low bits of the sum. wasm's own
// conversion takes several times as many machine instructions.
static $T ${T}_rte($FROM x) {
#if $MIN < 0
  x = x == x ? x : 0;
#endif
  return ($T)as_$BITS(__ir_pmin(__ir_pmax(($FROM)$MIN, x), ($FROM)$MAX) + $SHIFTER);
}
static $T ${T}_rtz($FROM x) { return ${T}_rte(__ir_ftrunc(x)); }
static $T ${T}_rtp($FROM x) { return ${T}_rte(__ir_ceil(x)); }
static $T ${T}_rtn($FROM x) { return ${T}_rte(__ir_floor(x)); }
#else
static $T ${T}_rte($FROM x) { return ($T)__ir_nearest(x); }
static $T ${T}_rtz($FROM x) { return ($T)x; }
static $T ${T}_rtp($FROM x) { return ($T)__ir_ceil(x); }
static $T ${T}_rtn($FROM x) { return ($T)__ir_floor(x); }
#endif
#pragma end

#pragma for FROM,WORKING in half,float float,float double,double
#pragma for SAT in _ _sat
#pragma for MODE,ROUNDING in _,rtz _rte,rte _rtz,rtz _rtp,rtp _rtn,rtn
elementwise_as("convert_$T#$SAT$MODE") $T convert_$T$SAT$MODE($FROM x) { return ${T}_$ROUNDING(($WORKING)x); }
#pragma end
#pragma end
#pragma end

#pragma end
#pragma end
