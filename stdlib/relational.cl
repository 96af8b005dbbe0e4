// Relational functions. Truth is 1 in a scalar and all ones in a vector's lane, so each test has a second, hidden
// definition that gives the vector overloads.

#pragma for T,MASK,LEAST_NORMAL in float,int,FLT_MIN double,long,DBL_MIN half,short,0x1p-14f

int isequal($T x, $T y) { return x == y; }
int isnotequal($T x, $T y) { return x != y; }
int isgreater($T x, $T y) { return x > y; }
int isgreaterequal($T x, $T y) { return x >= y; }
int isless($T x, $T y) { return x < y; }
int islessequal($T x, $T y) { return x <= y; }
int islessgreater($T x, $T y) { return (x < y) | (x > y); }
int isordered($T x, $T y) { return (x == x) & (y == y); }
int isunordered($T x, $T y) { return (x != x) | (y != y); }

int isfinite($T x) { return fabs(x) < INFINITY; }
int isinf($T x) { return fabs(x) == INFINITY; }
int isnan($T x) { return x != x; }
int isnormal($T x) { return (fabs(x) >= $LEAST_NORMAL) & isfinite(x); }
int signbit($T x) { return as_$MASK(x) < 0; }

#pragma for NAME in equal notequal greater greaterequal less lessequal lessgreater ordered unordered
elementwise_as("is$NAME") $MASK __lane_is$NAME($T x, $T y) { return is$NAME(x, y) ? ($MASK)-1 : ($MASK)0; }
#pragma end

#pragma for NAME in isfinite isinf isnan isnormal signbit
elementwise_as("$NAME") $MASK __lane_$NAME($T x) { return $NAME(x) ? ($MASK)-1 : ($MASK)0; }
#pragma end

elementwise $T bitselect($T a, $T b, $T c) { return as_$T(bitselect(as_$MASK(a), as_$MASK(b), as_$MASK(c))); }

#pragma end

#pragma for T in char short int long
#pragma for NAME,OP in any,| all,&
int $NAME($T x) { return x < 0; }
int $NAME(${T}3 x) { return $NAME(x.xy) $OP $NAME(x.z); }
#pragma for N in 2 4 8 16
int $NAME($T$N x) { return $NAME(x.lo $OP x.hi); }
#pragma end
#pragma end

#pragma for U in _ u
elementwise $U$T bitselect($U$T a, $U$T b, $U$T c) { return (a & ~c) | (b & c); }
#pragma end
#pragma end

// A scalar condition is true if it is not zero, and a vector's lane if its top bit is set.
#pragma for INTEGER,FLOAT in char,_ short,half int,float long,double
#pragma for T in $INTEGER u$INTEGER $FLOAT
#pragma for CONDITION in $INTEGER u$INTEGER
$T select($T a, $T b, $CONDITION c) { return c ? b : a; }
elementwise_as("select") $T __lane_select($T a, $T b, $CONDITION c) { return ($INTEGER)c < 0 ? b : a; }
#pragma end
#pragma end
#pragma end
